#include "twogrid/coarse/exact.h"

/* Genuine pivots of the scaled operator go down to 1e-12. This much on its diagonal outweighs the
   factorisation's round-off, and is what keeps the pivot of a dependent column positive. */
static const double own_shift = 1e-14;
/* Other solvers cannot pass over such a column, and need it safely positive. */
static const double foreign_shift = 2e-13;

static PetscErrorCode SetUpDirect(PC pc)
{
  Exact *exact;

  PetscFunctionBegin;
  PetscCall(PCShellGetContext(pc, &exact));
  for (int attempt = 0; attempt < 2; attempt++) {
    const Pivoting pivoting = {.least = 4 * own_shift, .single = (PetscBool)!exact->doubles};
    if (pivoting.single != exact->direct.pivoting.single) PetscCall(DirectDestroy(&exact->direct));
    if (!exact->direct.x) PetscCall(DirectAnalyse(exact->matrix, pivoting, &exact->direct));
    PetscCall(DirectFactor(&exact->direct, exact->matrix));
    /* Rounding the factor to single precision changes a pivot by some 1e-14. */
    if (exact->doubles || exact->direct.pivoting.lowest >= 1e-13) break;
    exact->doubles = PETSC_TRUE;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ApplyDirect(PC pc, Vec b, Vec x)
{
  Exact *exact;

  PetscFunctionBegin;
  PetscCall(PCShellGetContext(pc, &exact));
  PetscCall(DirectSolveVector(&exact->direct, b, x));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ChooseBySize(Exact *exact, PC pc)
{
  PetscInt interface, size;
  PetscMPIInt ranks;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_size(PetscObjectComm((PetscObject)pc), &ranks));
  PetscCall(MatGetSize(exact->matrix, &size, NULL));
  PetscCall(DirectInterfaceSize(exact->matrix, &interface));
  if (interface <= LARGEST_INTERFACE && size / ranks <= 2000000) {
    PetscCall(PCSetType(pc, PCSHELL));
    PetscCall(PCShellSetName(pc, "nested Cholesky"));
    PetscCall(PCShellSetContext(pc, exact));
    PetscCall(PCShellSetSetUp(pc, SetUpDirect));
    PetscCall(PCShellSetApply(pc, ApplyDirect));
  } else if (PetscDefined(HAVE_MUMPS) && size <= 20000000) {
    PetscCall(PCSetType(pc, PCCHOLESKY));
    PetscCall(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
  } else PetscCall(PCSetType(pc, PCGAMG));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateSolver(Exact *exact, PC parent)
{
  PC pc;

  PetscFunctionBegin;
  PetscCall(MatCreateVecs(exact->matrix, &exact->scale, NULL));
  PetscCall(CreateInnerSolver(parent, "twogrid_coarse_", &exact->ksp));
  PetscCall(KSPSetType(exact->ksp, KSPPREONLY));
  PetscCall(KSPGetPC(exact->ksp, &pc));
  PetscCall(ChooseBySize(exact, pc));
  PetscCall(KSPSetOperators(exact->ksp, exact->matrix, exact->matrix));
  PetscCall(KSPSetFromOptions(exact->ksp));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ScaleToUnitDiagonal(Exact *exact)
{
  PetscScalar *scale;
  PetscBool own;
  PetscInt n;
  PC pc;

  PetscFunctionBegin;
  PetscCall(MatGetDiagonal(exact->matrix, exact->scale));
  PetscCall(VecGetLocalSize(exact->scale, &n));
  PetscCall(VecGetArray(exact->scale, &scale));
  for (PetscInt i = 0; i < n; i++) scale[i] = scale[i] != 0 ? 1 / sqrt(fabs(scale[i])) : 0;
  PetscCall(VecRestoreArray(exact->scale, &scale));
  PetscCall(MatDiagonalScale(exact->matrix, exact->scale, exact->scale));
  PetscCall(KSPGetPC(exact->ksp, &pc));
  PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCSHELL, &own));
  PetscCall(MatShift(exact->matrix, own ? own_shift : foreign_shift));
  PetscCall(MatSetOption(exact->matrix, MAT_SPD, PETSC_TRUE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TryToFactor(Exact *exact, int *factored)
{
  PCFailedReason reason;
  PC pc;

  PetscFunctionBegin;
  PetscCall(KSPGetPC(exact->ksp, &pc));
  PetscCall(PCSetFailedReason(pc, PC_NOERROR));
  PetscCall(KSPSetOperators(exact->ksp, exact->matrix, exact->matrix));
  PetscCall(KSPSetUp(exact->ksp));
  PetscCall(PCGetFailedReason(pc, &reason));
  *factored = reason == PC_NOERROR && exact->direct.pivoting.lowest > -1e-8;
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, factored, 1, MPI_INT, MPI_MIN, PetscObjectComm((PetscObject)pc)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A negative pivot that a larger shift cures was round-off, magnified by nearly dependent columns.
 */
static PetscErrorCode Factor(Exact *exact, const char **failure)
{
  const double shifts[] = {1e-12, 1e-10, 1e-7};
  int factored;

  PetscFunctionBegin;
  PetscCall(TryToFactor(exact, &factored));
  for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(shifts) && !factored; k++) {
    PetscCall(PetscInfo(exact->ksp, "Shifting the coarse operator by %g\n", shifts[k]));
    PetscCall(MatShift(exact->matrix, shifts[k]));
    PetscCall(TryToFactor(exact, &factored));
  }
  if (!factored)
    *failure = exact->direct.x ? "the matrix is indefinite"
                               : "the coarse solver failed; the matrix may be indefinite, or the "
                                 "-twogrid_coarse_pc_* options do not suit it";
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ExactSetUp(Exact *exact, PC parent, Mat matrix, PetscBool allow_single,
                          const char **failure)
{
  PetscFunctionBegin;
  PetscCall(EventBegin(EVENT_COARSE_FACTOR));
  if (exact->matrix) PetscCall(MatCopy(matrix, exact->matrix, SAME_NONZERO_PATTERN));
  else PetscCall(MatDuplicate(matrix, MAT_COPY_VALUES, &exact->matrix));
  if (!exact->ksp) PetscCall(CreateSolver(exact, parent));
  PetscCall(ScaleToUnitDiagonal(exact));
  exact->doubles |= !allow_single;
  PetscCall(Factor(exact, failure));
  exact->single = exact->direct.pivoting.single;
  exact->current = (PetscBool) !*failure;
  PetscCall(EventEnd(EVENT_COARSE_FACTOR));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ExactSolve(const Exact *exact, Vec b, Vec x)
{
  PetscFunctionBegin;
  PetscCall(VecPointwiseMult(b, b, exact->scale));
  PetscCall(KSPSolve(exact->ksp, b, x));
  PetscCall(VecPointwiseMult(x, x, exact->scale));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ExactDestroy(Exact *exact)
{
  PetscFunctionBegin;
  PetscCall(KSPDestroy(&exact->ksp));
  PetscCall(DirectDestroy(&exact->direct));
  PetscCall(MatDestroy(&exact->matrix));
  PetscCall(VecDestroy(&exact->scale));
  *exact = (Exact){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
