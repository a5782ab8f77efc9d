#include "twogrid/repair/near_null.h"

enum { FIRST_SWEEPS = 8, LATER_SWEEPS = 2, MOST_ROUNDS = 5, MOST_ITERATIONS = 12 };

static PetscErrorCode TakeAttached(Repair *repair, Mat matrix, NearNull *search)
{
  PetscReal least, largest;
  const Vec *vectors;
  MatNullSpace space;
  PetscInt count = 0;

  PetscFunctionBegin;
  PetscCall(MatGetNearNullSpace(matrix, &space));
  if (!space) PetscCall(MatGetNullSpace(matrix, &space));
  if (space) PetscCall(MatNullSpaceGetVecs(space, NULL, &count, &vectors));
  if (count != 1) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(VecMin(vectors[0], NULL, &least));
  PetscCall(VecMax(vectors[0], NULL, &largest));
  if (!(least * largest > 0) || least == largest) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(RepairMove(repair, SCATTER_FORWARD, vectors[0], search->v));
  PetscCall(VecScale(search->v, 1 / largest));
  PetscCall(VecPointwiseDivide(search->v, search->v, repair->symmetric.right));
  PetscCall(SymmetricRescale(&repair->symmetric, search->v));
  search->done = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Gauss-Seidel keeps v positive in an M-matrix. In any other, v >= f / b_ii is enforced. */
static PetscErrorCode SmoothAndRescale(Repair *repair, PetscInt sweeps, NearNull *search)
{
  PetscReal largest;

  PetscFunctionBegin;
  PetscCall(VecAbs(search->v));
  PetscCall(
      MatSOR(repair->matrix, search->f, 1, SOR_LOCAL_SYMMETRIC_SWEEP, 0, sweeps, 1, search->v));
  PetscCall(VecAbs(search->v));
  PetscCall(MatGetDiagonal(repair->matrix, repair->x));
  PetscCall(VecPointwiseDivide(repair->x, search->f, repair->x));
  PetscCall(VecPointwiseMax(search->v, search->v, repair->x));
  PetscCall(VecNorm(search->v, NORM_2, &largest));
  if (!isfinite(largest)) PetscCall(VecSet(search->v, 1));
  PetscCall(VecMax(search->v, NULL, &largest));
  PetscCall(VecScale(search->v, 1 / largest));
  PetscCall(SymmetricRescale(&repair->symmetric, search->v));
  PetscCall(VecPointwiseMult(search->f, search->f, search->v));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NearNullBegin(Repair *repair, Mat matrix, NearNull *search)
{
  PetscFunctionBegin;
  *search = (NearNull){0};
  PetscCall(MatCreateVecs(repair->matrix, &search->v, &search->f));
  PetscCall(TakeAttached(repair, matrix, search));
  repair->near_null = search->done ? ATTACHED : COMPUTED;
  if (search->done) PetscFunctionReturn(PETSC_SUCCESS);
  /* From a unit diagonal, the result does not depend on the caller's scaling. */
  PetscCall(MatGetDiagonal(repair->matrix, search->v));
  PetscCall(VecSqrtAbs(search->v));
  PetscCall(VecReciprocal(search->v));
  PetscCall(SymmetricRescale(&repair->symmetric, search->v));
  PetscCall(VecSet(search->v, 1));
  PetscCall(VecSet(search->f, 1e-6)); /* small beside this v, as it is beside the solution */
  PetscCall(SmoothAndRescale(repair, FIRST_SWEEPS, search));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ApplyLevels(PC pc, Vec b, Vec x)
{
  Level *fine;

  PetscFunctionBegin;
  PetscCall(PCShellGetContext(pc, &fine));
  PetscCall(LevelApply(fine, b, x));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NearNullImprove(Repair *repair, Level *fine, NearNull *search)
{
  KSPConvergedReason reason;
  KSP ksp;
  PC pc;

  PetscFunctionBegin;
  PetscCall(KSPCreate(PetscObjectComm((PetscObject)repair->matrix), &ksp));
  PetscCall(KSPSetOperators(ksp, repair->matrix, repair->matrix));
  PetscCall(KSPSetType(ksp, KSPCG));
  PetscCall(KSPSetNormType(ksp, KSP_NORM_NATURAL));
  PetscCall(KSPSetTolerances(ksp, 1e-3, 0, 1e30, MOST_ITERATIONS));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PCShellSetContext(pc, fine));
  PetscCall(PCShellSetApply(pc, ApplyLevels));
  PetscCall(KSPSolve(ksp, search->f, search->v));
  PetscCall(KSPGetConvergedReason(ksp, &reason));
  PetscCall(KSPDestroy(&ksp));
  search->done = (PetscBool)(reason > 0 || ++search->rounds == MOST_ROUNDS);
  PetscCall(SmoothAndRescale(repair, LATER_SWEEPS, search));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NearNullEnd(NearNull *search)
{
  PetscFunctionBegin;
  PetscCall(VecDestroy(&search->f));
  PetscCall(VecDestroy(&search->v));
  PetscFunctionReturn(PETSC_SUCCESS);
}
