/* The matrix as a network of conductances, from which cells and the partition of unity are made.

   Row i has conductances w_ij >= 0 to its neighbours, their sum D_i, and a sink s_i:
     (A x)_i ~ sum_j w_ij (x_i - x_j) + s_i x_i.
   Two tied rows count as one, the leader. */
#pragma once
#include "twogrid/basis/problem.h"

typedef struct {
  const Rows *rows;
  PetscSF halo;
  PetscInt *start;
  int32_t *column; /* local; never a follower on this rank */
  float *weight;   /* w_ij / D_i */
  float *sink;     /* s_i / D_i */
  PetscInt *leader;
  /* For each local column. */
  double *diagonal;  /* D_i, or zero if the smoother solves the row alone */
  double *strongest; /* the largest w_ij */
} Graph;

PETSC_INTERN PetscErrorCode GraphCreate(const Problem *problem, Graph *graph);
PETSC_INTERN PetscErrorCode GraphDestroy(Graph *graph);

/* Whether row i takes part in its own name. */
static inline int GraphHas(const Graph *graph, PetscInt i)
{
  return graph->start[i + 1] > graph->start[i];
}
