/* Overlapping patches omega_i and their partition of unity chi_i. */
#pragma once
#include "twogrid/basis/problem.h"
#include "twogrid/settings.h"

/* A direction with no cell has one node. */
typedef struct {
  PetscInt dim; /* 0 if the patches come from the graph */
  PetscInt cells[3];
  PetscReal low[3], high[3];
} Grid;

/* Local row i lies in patch[start[i]..start[i+1]), where chi is weight[...] > 0. */
typedef struct {
  PetscInt patches; /* on all ranks; some may be empty */
  PetscInt *start, *patch;
  PetscReal *weight;
  PetscReal width; /* of a coarse cell, in mesh spacings */
  Grid grid;
} Cover;

/* Leaves the cover empty if a grid was not asked for and would balance the patches badly. */
PETSC_INTERN PetscErrorCode CoverFromGrid(const Problem *problem, const Settings *settings,
                                          PetscReal width, Cover *cover);
PETSC_INTERN PetscErrorCode CoverCreate(const Problem *problem, const Settings *settings,
                                        Cover *cover);
PETSC_INTERN PetscErrorCode CoverDestroy(Cover *cover);

/* Gives each patch to the rank that holds most of its rows, then evens out the cost. The list
   names a patch once for each of its local rows. The caller frees *owner. */
PETSC_INTERN PetscErrorCode AssignPatches(MPI_Comm comm, PetscInt patches, PetscInt length,
                                          const PetscInt list[], PetscInt **owner);
