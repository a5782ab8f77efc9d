#include "twogrid/coarse/coarse.h"

/* Genuine pivots of the scaled operator go down to 1e-12. This much on its diagonal outweighs the
   factorisation's round-off, and is what keeps the pivot of a dependent column positive. */
static const double own_shift = 1e-14;
/* Other solvers cannot pass over such a column, and need it safely positive. */
static const double foreign_shift = 2e-13;

PetscErrorCode CreateInnerSolver(PC parent, const char prefix[], KSP *ksp)
{
  const char *outer;
  PetscOptions options;

  PetscFunctionBegin;
  PetscCall(KSPCreate(PetscObjectComm((PetscObject)parent), ksp));
  PetscCall(PetscObjectGetOptions((PetscObject)parent, &options));
  PetscCall(PetscObjectSetOptions((PetscObject)*ksp, options));
  PetscCall(PetscObjectIncrementTabLevel((PetscObject)*ksp, (PetscObject)parent, 1));
  PetscCall(PCGetOptionsPrefix(parent, &outer));
  PetscCall(KSPSetOptionsPrefix(*ksp, outer));
  PetscCall(KSPAppendOptionsPrefix(*ksp, prefix));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetUpDirect(PC pc)
{
  Coarse *coarse;

  PetscFunctionBegin;
  PetscCall(PCShellGetContext(pc, &coarse));
  const Pivoting pivoting = {.least = 4 * own_shift, .single = coarse->single};
  if (!coarse->direct.x) PetscCall(DirectAnalyse(coarse->matrix, pivoting, &coarse->direct));
  PetscCall(DirectFactor(&coarse->direct, coarse->matrix));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ApplyDirect(PC pc, Vec b, Vec x)
{
  const PetscScalar *in;
  PetscScalar *out;
  Coarse *coarse;

  PetscFunctionBegin;
  PetscCall(PCShellGetContext(pc, &coarse));
  PetscCall(VecGetArrayRead(b, &in));
  PetscCall(VecGetArrayWrite(x, &out));
  PetscCall(DirectSolve(&coarse->direct, in, out));
  PetscCall(VecRestoreArrayRead(b, &in));
  PetscCall(VecRestoreArrayWrite(x, &out));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ChooseBySize(Coarse *coarse, PC pc)
{
  PetscInt interface, size;
  PetscMPIInt ranks;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_size(PetscObjectComm((PetscObject)pc), &ranks));
  PetscCall(MatGetSize(coarse->matrix, &size, NULL));
  PetscCall(DirectInterfaceSize(coarse->matrix, &interface));
  if (interface <= LARGEST_INTERFACE && size / ranks <= 2000000) {
    PetscCall(PCSetType(pc, PCSHELL));
    PetscCall(PCShellSetName(pc, "nested Cholesky"));
    PetscCall(PCShellSetContext(pc, coarse));
    PetscCall(PCShellSetSetUp(pc, SetUpDirect));
    PetscCall(PCShellSetApply(pc, ApplyDirect));
  } else if (PetscDefined(HAVE_MUMPS) && size <= 20000000) {
    PetscCall(PCSetType(pc, PCCHOLESKY));
    PetscCall(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
  } else PetscCall(PCSetType(pc, PCGAMG));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateSolver(Coarse *coarse, PC parent)
{
  PC pc;

  PetscFunctionBegin;
  PetscCall(MatCreateVecs(coarse->matrix, &coarse->x, &coarse->b));
  PetscCall(VecDuplicate(coarse->x, &coarse->scale));
  PetscCall(CreateInnerSolver(parent, "twogrid_coarse_", &coarse->ksp));
  PetscCall(KSPSetType(coarse->ksp, KSPPREONLY));
  PetscCall(KSPGetPC(coarse->ksp, &pc));
  PetscCall(ChooseBySize(coarse, pc));
  PetscCall(KSPSetOperators(coarse->ksp, coarse->matrix, coarse->matrix));
  PetscCall(KSPSetFromOptions(coarse->ksp));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ScaleToUnitDiagonal(Coarse *coarse)
{
  PetscScalar *scale;
  PetscBool own;
  PetscInt n;
  PC pc;

  PetscFunctionBegin;
  PetscCall(MatGetDiagonal(coarse->matrix, coarse->scale));
  PetscCall(VecGetLocalSize(coarse->scale, &n));
  PetscCall(VecGetArray(coarse->scale, &scale));
  for (PetscInt i = 0; i < n; i++) scale[i] = scale[i] != 0 ? 1 / sqrt(fabs(scale[i])) : 0;
  PetscCall(VecRestoreArray(coarse->scale, &scale));
  PetscCall(MatDiagonalScale(coarse->matrix, coarse->scale, coarse->scale));
  PetscCall(KSPGetPC(coarse->ksp, &pc));
  PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCSHELL, &own));
  PetscCall(MatShift(coarse->matrix, own ? own_shift : foreign_shift));
  PetscCall(MatSetOption(coarse->matrix, MAT_SPD, PETSC_TRUE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TryToFactor(Coarse *coarse, int *factored)
{
  PCFailedReason reason;
  PC pc;

  PetscFunctionBegin;
  PetscCall(KSPGetPC(coarse->ksp, &pc));
  PetscCall(PCSetFailedReason(pc, PC_NOERROR));
  PetscCall(KSPSetOperators(coarse->ksp, coarse->matrix, coarse->matrix));
  PetscCall(KSPSetUp(coarse->ksp));
  PetscCall(PCGetFailedReason(pc, &reason));
  *factored = reason == PC_NOERROR && coarse->direct.pivoting.lowest > -1e-8;
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, factored, 1, MPI_INT, MPI_MIN, PetscObjectComm((PetscObject)pc)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A negative pivot that a larger shift cures was round-off, magnified by nearly dependent columns.
 */
static PetscErrorCode Factor(Coarse *coarse)
{
  const double shifts[] = {1e-12, 1e-10, 1e-7};
  MPI_Comm comm = PetscObjectComm((PetscObject)coarse->ksp);
  int factored;

  PetscFunctionBegin;
  PetscCall(TryToFactor(coarse, &factored));
  for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(shifts) && !factored; k++) {
    PetscCall(PetscInfo(coarse->ksp, "Shifting the coarse operator by %g\n", shifts[k]));
    PetscCall(MatShift(coarse->matrix, shifts[k]));
    PetscCall(TryToFactor(coarse, &factored));
  }
  PetscCheck(factored || coarse->direct.x, comm, PETSC_ERR_USER_INPUT,
             "the two-grid's coarse solver failed; the matrix may not be positive definite, or "
             "the -twogrid_coarse_pc_* options do not suit it");
  PetscCheck(factored, comm, PETSC_ERR_USER_INPUT,
             "the matrix is indefinite; the two-grid needs a symmetric positive definite one");
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CoarseSetUp(Coarse *coarse, PC parent, Mat matrix, Mat prolongation)
{
  PetscInt size;

  PetscFunctionBegin;
  PetscCall(MatGetSize(prolongation, NULL, &size));
  if (!size) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(EventBegin(EVENT_GALERKIN));
  PetscCall(GalerkinMultiply(&coarse->galerkin, matrix, prolongation, &coarse->matrix));
  PetscCall(EventEnd(EVENT_GALERKIN));
  PetscCall(EventBegin(EVENT_COARSE_FACTOR));
  if (!coarse->ksp) PetscCall(CreateSolver(coarse, parent));
  PetscCall(ScaleToUnitDiagonal(coarse));
  PetscCall(Factor(coarse));
  PetscCall(EventEnd(EVENT_COARSE_FACTOR));
  /* Rounding the factor changes a pivot by some 1e-14. */
  if (coarse->direct.pivoting.lowest < 1e-13) PetscCall(CoarseUseDoubles(coarse));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CoarseUseDoubles(Coarse *coarse)
{
  Pivoting pivoting = coarse->direct.pivoting;

  PetscFunctionBegin;
  if (!pivoting.single) PetscFunctionReturn(PETSC_SUCCESS);
  pivoting.single = PETSC_FALSE;
  PetscCall(EventBegin(EVENT_COARSE_FACTOR));
  PetscCall(DirectDestroy(&coarse->direct));
  PetscCall(DirectAnalyse(coarse->matrix, pivoting, &coarse->direct));
  PetscCall(DirectFactor(&coarse->direct, coarse->matrix));
  PetscCall(EventEnd(EVENT_COARSE_FACTOR));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CoarseSolve(const Coarse *coarse)
{
  PetscFunctionBegin;
  PetscCall(EventBegin(EVENT_COARSE_SOLVE));
  PetscCall(VecPointwiseMult(coarse->b, coarse->b, coarse->scale));
  PetscCall(KSPSolve(coarse->ksp, coarse->b, coarse->x));
  PetscCall(VecPointwiseMult(coarse->x, coarse->x, coarse->scale));
  PetscCall(EventEnd(EVENT_COARSE_SOLVE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CoarseCorrect(const Coarse *coarse, Mat prolongation, Vec b, Vec x)
{
  PetscFunctionBegin;
  if (!coarse->ksp) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(MatMultTranspose(prolongation, b, coarse->b));
  PetscCall(CoarseSolve(coarse));
  PetscCall(MatMultAdd(prolongation, coarse->x, x, x));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CoarseDestroy(Coarse *coarse)
{
  PetscFunctionBegin;
  PetscCall(KSPDestroy(&coarse->ksp));
  PetscCall(DirectDestroy(&coarse->direct));
  PetscCall(GalerkinDestroy(&coarse->galerkin));
  PetscCall(MatDestroy(&coarse->matrix));
  PetscCall(VecDestroy(&coarse->scale));
  PetscCall(VecDestroy(&coarse->b));
  PetscCall(VecDestroy(&coarse->x));
  PetscFunctionReturn(PETSC_SUCCESS);
}
