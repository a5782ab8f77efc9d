/* The symmetric matrix B that stands in for A:  A^-1 ~ R B^-1 L (I + H).
   L and R are diagonal. H moves the values of held rows to their neighbours' right-hand sides. */
#pragma once
#include "twogrid/support.h"

typedef struct {
  Mat matrix, held; /* B, and H or NULL */
  Vec left, right;
  /* What was found. */
  PetscInt held_rows, empty_rows, negative_rows;
  double *balance;      /* the s of pairs.h */
  PetscBool by_columns; /* it scales the columns, whose sums B keeps; or else the rows */
  /* The root of the mean over the rows of sum_j (a_ij - a_ji)^2 / (a_ii a_jj): without the held
     rows, before and after the scaling. */
  double asymmetry[2];
} Symmetric;

/* Fills in new values. A new pattern needs SymmetricDestroy first. A `cautious` B is not scaled,
   and has no negative row sum. */
PETSC_INTERN PetscErrorCode SymmetricUpdate(Mat matrix, PetscBool cautious, Symmetric *symmetric);

/* B becomes V B V, for the diagonal V. */
PETSC_INTERN PetscErrorCode SymmetricRescale(Symmetric *symmetric, Vec v);
PETSC_INTERN PetscErrorCode SymmetricDestroy(Symmetric *symmetric);

/* An asymmetry below this is rounding, as in a Jacobian from differences. */
#define ROUNDING_ASYMMETRY 3e-6
