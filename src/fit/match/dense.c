#include "fit/match/dense.h"

#include <petscblaslapack.h>

PetscErrorCode FitFactor(int size, double matrix[])
{
  PetscBLASInt n = size, info;

  PetscFunctionBeginUser;
  PetscCallBLAS("LAPACKpotrf", LAPACKpotrf_("L", &n, matrix, &n, &info));
  PetscCheck(!info, PETSC_COMM_SELF, PETSC_ERR_LIB, "a covariance is not positive definite");
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitSolveFactor(int size, const double factor[], bool transposed, int columns,
                              double b[])
{
  const PetscBLASInt n = size, count = columns;
  const PetscScalar one = 1;

  PetscFunctionBeginUser;
  PetscCallBLAS("BLAStrsm", BLAStrsm_("L", "L", transposed ? "T" : "N", "N", &n, &count, &one,
                                      factor, &n, b, &n));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitSolve(int size, const double factor[], int columns, double b[])
{
  PetscFunctionBeginUser;
  PetscCall(FitSolveFactor(size, factor, false, columns, b));
  PetscCall(FitSolveFactor(size, factor, true, columns, b));
  PetscFunctionReturn(PETSC_SUCCESS);
}
