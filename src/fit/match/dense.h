/* Small dense matrices, stored by columns as LAPACK has them. */
#pragma once
#include "compat.h"

#include <stdbool.h>

/* Replaces the lower triangle of a symmetric positive definite matrix by its Cholesky factor L. */
PetscErrorCode FitFactor(int size, double matrix[]);
/* Replaces each column b by the solution of L x = b, or with transposed of L^T x = b. */
PetscErrorCode FitSolveFactor(int size, const double factor[], bool transposed, int columns,
                              double b[]);
/* The same for L L^T x = b. */
PetscErrorCode FitSolve(int size, const double factor[], int columns, double b[]);

static inline double FitDot(int size, const double a[], const double b[])
{
  double sum = 0;

  for (int i = 0; i < size; i++) sum += a[i] * b[i];
  return sum;
}
