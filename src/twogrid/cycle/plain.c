#include "twogrid/cycle/plain.h"

PetscErrorCode PlainSetUp(Plain *plain, PC parent, const Settings *settings, Mat matrix)
{
  PC pc;

  PetscFunctionBegin;
  if (!plain->smoother) {
    PetscCall(CreateInnerSolver(parent, "twogrid_smoother_", &plain->smoother));
    PetscCall(KSPSetOperators(plain->smoother, matrix, matrix));
    PetscCall(KSPSetType(plain->smoother, KSPRICHARDSON));
    PetscCall(KSPSetNormType(plain->smoother, KSP_NORM_NONE));
    PetscCall(KSPSetConvergenceTest(plain->smoother, KSPConvergedSkip, NULL, NULL));
    PetscCall(KSPSetTolerances(plain->smoother, PETSC_CURRENT, PETSC_CURRENT, PETSC_CURRENT,
                               settings->sweeps));
    PetscCall(KSPGetPC(plain->smoother, &pc));
    PetscCall(PCSetType(pc, PCSOR));
    PetscCall(PCSORSetSymmetric(pc, SOR_LOCAL_SYMMETRIC_SWEEP));
    PetscCall(PCSORSetOmega(pc, settings->relaxation));
    PetscCall(KSPSetFromOptions(plain->smoother));
    PetscCall(MatCreateVecs(matrix, NULL, &plain->residual));
  }
  PetscCall(KSPSetUp(plain->smoother));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PlainDown(const Plain *plain, Mat prolongation, Vec b, Vec x, Vec coarse_b)
{
  Mat matrix;

  PetscFunctionBegin;
  PetscCall(KSPGetOperators(plain->smoother, &matrix, NULL));
  PetscCall(KSPSetInitialGuessNonzero(plain->smoother, PETSC_FALSE));
  PetscCall(KSPSolve(plain->smoother, b, x));
  PetscCall(MatResidual(matrix, b, x, plain->residual));
  PetscCall(MatMultTranspose(prolongation, plain->residual, coarse_b));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PlainUp(const Plain *plain, Mat prolongation, Vec coarse_x, Vec b, Vec x)
{
  PetscFunctionBegin;
  PetscCall(MatMultAdd(prolongation, coarse_x, x, x));
  PetscCall(KSPSetInitialGuessNonzero(plain->smoother, PETSC_TRUE));
  PetscCall(KSPSolve(plain->smoother, b, x));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PlainDestroy(Plain *plain)
{
  PetscFunctionBegin;
  PetscCall(KSPDestroy(&plain->smoother));
  PetscCall(VecDestroy(&plain->residual));
  PetscFunctionReturn(PETSC_SUCCESS);
}
