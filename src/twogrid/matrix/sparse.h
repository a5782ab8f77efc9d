/* A rank's rows of a sparse matrix while it is being made, with global columns. */
#pragma once
#include "twogrid/support.h"

typedef struct {
  PetscInt rows, *start, *column;
  PetscScalar *value;
} Sparse;

/* With room for so many entries, and start[0] = 0. */
PETSC_INTERN PetscErrorCode SparseCreate(PetscInt rows, PetscInt entries, Sparse *sparse);
PETSC_INTERN PetscErrorCode SparseDestroy(Sparse *sparse);
PETSC_INTERN PetscErrorCode SparseSortRows(Sparse *sparse);

/* Makes an AIJ matrix, which takes over the arrays. A row's columns may be in any order. */
PETSC_INTERN PetscErrorCode SparseToMatrix(MPI_Comm comm, PetscInt owned_columns, Sparse *sparse,
                                           Mat *matrix);
