/* A partition of unity from cells: their indicator functions diffuse through the graph. */
#pragma once
#include "twogrid/basis/cells.h"
#include "twogrid/matrix/sparse.h"

enum { MOST_SHARES = 7 }; /* at one row */

typedef struct {
  PetscInt steps;
  PetscInt most;   /* shares at one row, in the end */
  PetscBool sinks; /* whether the functions fall off towards sinks, and so sum to less than one */
} Diffusion;

/* The steps in which a function diffuses about half a cell far. */
static inline PetscInt SharesSteps(double width)
{
  return (PetscInt)ceil(0.18 * width * width);
}

/* Local row i has a share weight[k] in cell column[k], for start[i] <= k < start[i + 1]. */
PETSC_INTERN PetscErrorCode SharesDiffuse(const Graph *graph, const Cells *cells,
                                          Diffusion diffusion, Sparse *shares);
