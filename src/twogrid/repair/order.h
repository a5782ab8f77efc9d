/* A breadth-first (Cuthill-McKee) order for a matrix whose rows are scattered. Each rank keeps its
   number of rows. */
#pragma once
#include "twogrid/matrix/rows.h"

typedef struct {
  IS old;           /* for each new row, the caller's; NULL if the order is the caller's */
  PetscSF moves;    /* from the caller's rows to the new ones */
  PetscBool global; /* rows move between ranks */
} Order;

/* With `global`, the first rank orders all rows, unless the matrix is too large to gather. */
PETSC_INTERN PetscErrorCode OrderCreate(Mat matrix, PetscBool global, Order *order);

/* Takes `width` items for each of the caller's rows into the new order. The caller frees *moved. */
PETSC_INTERN PetscErrorCode OrderMove(const Order *order, MPI_Datatype type, PetscInt width,
                                      const void *items, void *moved);

/* A copy of the matrix with its rows, but not its columns, back in the caller's order. */
PETSC_INTERN PetscErrorCode OrderRestoreRows(const Order *order, Mat matrix, Mat *restored);
PETSC_INTERN PetscErrorCode OrderDestroy(Order *order);
