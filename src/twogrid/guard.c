#include "twogrid/guard.h"
#include <petsc/private/kspimpl.h> /* no public call swaps the test and keeps its context */
#include <petsc/private/pcimpl.h>

/* Diffusion needs a fraction of this many iterations. */
enum { SLOW = 60 };

/* Iterates e <- e - M^-1 A e from a smooth e with noise on it. The corrections leave out any null
   space of A, but for round-off, which goes with their mean. The first should be about as large as
   e, and the third far smaller. */
PetscErrorCode GuardProbe(const TwoGrid *twogrid, Mat matrix, double *misfit)
{
  PetscReal start, mean, size[3];
  MatNullSpace null;
  Vec error, residual, correction;
  PetscInt first, end;
  double *e;

  PetscFunctionBegin;
  PetscCall(MatCreateVecs(matrix, &error, &residual));
  PetscCall(VecDuplicate(error, &correction));
  PetscCall(MatGetNullSpace(matrix, &null));
  PetscCall(VecGetOwnershipRange(error, &first, &end));
  PetscCall(VecGetArrayWrite(error, &e));
  for (PetscInt i = first; i < end; i++) e[i - first] = 1 + Noise((uint64_t)i);
  PetscCall(VecRestoreArrayWrite(error, &e));
  PetscCall(VecNorm(error, NORM_2, &start));
  for (int k = 0; k < 3; k++) {
    PetscCall(MatMult(matrix, error, residual));
    PetscCall(TwoGridCycle(twogrid, PETSC_FALSE, residual, correction));
    PetscCall(VecAXPY(error, -1, correction));
    if (null) PetscCall(MatNullSpaceRemove(null, correction));
    PetscCall(VecMean(correction, &mean));
    PetscCall(VecShift(correction, -mean));
    PetscCall(VecNorm(correction, NORM_2, &size[k]));
  }
  *misfit = PetscMax(0.03 * start / size[0], size[0] / (30 * start));
  *misfit = isfinite(size[2]) ? PetscMax(*misfit, 2 * size[2] / size[0]) : INFINITY;
  PetscCall(VecDestroy(&error));
  PetscCall(VecDestroy(&residual));
  PetscCall(VecDestroy(&correction));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GuardDoubt(PC pc, TwoGrid *twogrid)
{
  twogrid->doubtful = PETSC_TRUE;
  return TwoGridWarn(pc, &twogrid->warned_of_kind, "this matrix is far from diffusion",
                     "the solve may be slow, and will converge only once its true residual is "
                     "small; try -pc_type hypre or gamg");
}

/* Whether |b - A x| / |b| is below 10 rtol, or as small as round-off lets it be. For a matrix that
   is not in doubt, sqrt(rtol) will do. */
static PetscErrorCode IsSolved(KSP ksp, const TwoGrid *twogrid, PetscBool *solved)
{
  const Repair *repair = &twogrid->repair;
  PetscReal left, right, size, entries;
  Vec x, residual;
  Mat system, matrix;

  PetscFunctionBegin;
  PetscCall(KSPGetOperators(ksp, &system, &matrix));
  PetscCall(VecDuplicate(ksp->vec_rhs, &x));
  PetscCall(VecDuplicate(ksp->vec_rhs, &residual));
  PetscCall(KSPBuildSolution(ksp, x, NULL));
  PetscCall((ksp->transpose_solve ? MatMultTranspose : MatMult)(system, x, residual));
  PetscCall(VecAXPY(residual, -1, ksp->vec_rhs));
  PetscCall(VecNorm(residual, NORM_2, &left));
  PetscCall(VecNorm(ksp->vec_rhs, NORM_2, &right));
  const PetscReal share = PetscMax(10 * ksp->rtol, twogrid->doubtful ? 0 : sqrt(ksp->rtol));
  *solved = (PetscBool)(right == 0 || left <= PetscMax(share * right, 10 * ksp->abstol));
  if (!*solved && left <= 1e-4 * right) {
    PetscCall(VecNorm(x, NORM_2, &size));
    PetscCall(MatNorm(repair->converted ? repair->converted : matrix, NORM_INFINITY, &entries));
    *solved = (PetscBool)(left <= 1e-14 * entries * size);
  }
  PetscCall(VecDestroy(&x));
  PetscCall(VecDestroy(&residual));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Test(KSP ksp, PetscInt iteration, PetscReal norm, KSPConvergedReason *reason,
                           void *context)
{
  PetscBool solved = PETSC_FALSE;
  TwoGrid *twogrid;

  PetscFunctionBegin;
  PetscCall(KSPConvergedDefault(ksp, iteration, norm, reason, context));
  PetscCall(TwoGridOf(ksp->pc, &twogrid));
  if (!twogrid || twogrid->failure) PetscFunctionReturn(PETSC_SUCCESS);
  /* A basis that the caller has chosen, or that is old, may be slow on any matrix. */
  if (iteration == SLOW && !SettingsUsePatches(&twogrid->settings) && !twogrid->from_stiffness &&
      !twogrid->settings.load_path[0] &&
      (!twogrid->wear.fewest || !twogrid->repair.survey.symmetric))
    PetscCall(GuardDoubt(ksp->pc, twogrid));
  const int checked = twogrid->doubtful || (!twogrid->repair.survey.symmetric &&
                                            ksp->normtype == KSP_NORM_PRECONDITIONED);
  if (!checked || *reason <= 0 || *reason == KSP_CONVERGED_ITS) PetscFunctionReturn(PETSC_SUCCESS);
  /* A recent PETSc builds the current solution only while the KSP has no reason to stop. */
  const KSPConvergedReason claimed = *reason;
  *reason = KSP_CONVERGED_ITERATING;
  PetscCall(IsSolved(ksp, twogrid, &solved));
  if (solved) *reason = claimed;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode BeginSolve(PC pc, KSP ksp, Vec b, Vec x)
{
  (void)b, (void)x;
  if (ksp->pc == pc && ksp->converged == KSPConvergedDefault) ksp->converged = Test;
  return PETSC_SUCCESS;
}

static PetscErrorCode EndSolve(PC pc, KSP ksp, Vec b, Vec x)
{
  (void)pc, (void)b, (void)x;
  if (ksp->converged == Test) ksp->converged = KSPConvergedDefault;
  return PETSC_SUCCESS;
}

void GuardInstall(PC pc)
{
  pc->ops->presolve = BeginSolve;
  pc->ops->postsolve = EndSolve;
}
