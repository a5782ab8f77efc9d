/* A matrix's entries a_ij, each beside its mirror image a_ji, on the union of their patterns. */
#pragma once
#include "twogrid/matrix/rows.h"

typedef struct {
  Rows rows; /* of a matrix with that pattern and a whole diagonal */
  PetscSF halo;
  PetscInt *start; /* entry k of RowsAt(rows, i) is pair start[i] + k */
  struct Pair {
    double forward, backward; /* a_ij and a_ji; both zero for j = i */
  } * pair;
  double *diagonal; /* for each local column */
} Pairs;

/* Creates *pattern, unless it is there from a matrix with the same pattern. */
PETSC_INTERN PetscErrorCode PairsOpen(Mat matrix, Mat *pattern, Pairs *pairs);
PETSC_INTERN PetscErrorCode PairsClose(Pairs *pairs);

/* Finds s > 0 for each local column, with a_ij / s_i = a_ji / s_j if there is such a scaling of the
   rows, and otherwise nearly so on the strong couplings. The diagonal must be positive. */
PETSC_INTERN PetscErrorCode PairsBalance(const Pairs *pairs, double s[]);
