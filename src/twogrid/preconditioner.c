#include "twogrid/preconditioner.h"
#include "twogrid/matrix/check.h"
#include "twogrid/view.h"
#include <petsc/private/pcimpl.h> /* no public call hooks PCReset, or asks for a new set-up */
#include <twogrid.h>

static const char key[] = "TwoGrid";

/* Not the shell's context, which PETSc hands out only while the type is named "shell". */
PetscErrorCode TwoGridOf(PC pc, TwoGrid **twogrid)
{
  PetscContainer container;

  PetscFunctionBegin;
  *twogrid = NULL;
  PetscCall(PetscObjectQuery((PetscObject)pc, key, (PetscObject *)&container));
  if (container) PetscCall(PetscContainerGetPointer(container, (void **)twogrid));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TwoGridForgetBasis(PC pc, TwoGrid *twogrid)
{
  PetscFunctionBegin;
  PetscCall(LevelClear(&twogrid->fine));
  PetscCall(BasisDestroy(&twogrid->fine.basis));
  pc->setupcalled = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Programs written for other preconditioners give a point for each block of rows. */
static PetscErrorCode RepeatPoints(TwoGrid *twogrid, PetscInt block_size)
{
  const PetscInt dim = twogrid->dim, rows = twogrid->points * block_size;
  PetscReal *repeated;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(rows * dim, &repeated));
  for (PetscInt k = 0; k < rows * dim; k++)
    repeated[k] = twogrid->coordinates[k / dim / block_size * dim + k % dim];
  PetscCall(PetscFree(twogrid->coordinates));
  twogrid->coordinates = repeated;
  twogrid->points = rows;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Warn(PC pc, PetscBool *warned, const char what[], const char why[])
{
  PetscFunctionBegin;
  if (!*warned)
    PetscCall(PetscFPrintf(PetscObjectComm((PetscObject)pc), PETSC_STDERR,
                           "twogrid: warning: %s: %s\n", what, why));
  *warned = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WarnOfSystems(PC pc, TwoGrid *twogrid, Mat matrix)
{
  PetscInt block_size, vectors = 0;
  MatNullSpace near;

  PetscFunctionBegin;
  PetscCall(MatGetBlockSize(matrix, &block_size));
  PetscCall(MatGetNearNullSpace(matrix, &near));
  if (near) PetscCall(MatNullSpaceGetVecs(near, NULL, &vectors, NULL));
  if (block_size > 1 || vectors > 1)
    PetscCall(Warn(pc, &twogrid->warned_of_blocks, "this matrix is a system, such as elasticity",
                   "the two-grid is made for scalar diffusion, ignores the near null space and may "
                   "converge slowly; try -pc_type gamg"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckInputs(TwoGrid *twogrid, Mat matrix)
{
  MPI_Comm comm = PetscObjectComm((PetscObject)matrix);
  PetscInt rows, stiffness_rows, block_size;

  PetscFunctionBegin;
  PetscCall(MatGetLocalSize(matrix, &rows, NULL));
  PetscCall(MatGetBlockSize(matrix, &block_size));
  if (twogrid->dim && block_size > 1 && twogrid->points * block_size == rows)
    PetscCall(RepeatPoints(twogrid, block_size));
  RequireAll(comm, !twogrid->dim || twogrid->points == rows,
             "the two-grid needs one point for each row of the matrix, and got another number");
  RequireAll(comm, !twogrid->naming.natural || twogrid->naming.rows == rows,
             "the natural order given to the two-grid does not have one number for each row");
  if (!twogrid->stiffness) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(CheckFormat(twogrid->stiffness, "stiffness"));
  PetscCall(MatGetLocalSize(twogrid->stiffness, &stiffness_rows, NULL));
  RequireAll(comm, stiffness_rows == rows,
             "the stiffness given to the two-grid does not have the operator's layout");
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A basis from a file is meant to be kept. */
static PetscErrorCode CanKeepBasis(const TwoGrid *twogrid, Mat matrix, int *keep)
{
  const Settings *settings = &twogrid->settings;
  PetscInt rows, basis_rows = -1;

  PetscFunctionBegin;
  PetscCall(MatGetLocalSize(matrix, &rows, NULL));
  if (twogrid->fine.basis.prolongation)
    PetscCall(MatGetLocalSize(twogrid->fine.basis.prolongation, &basis_rows, NULL));
  *keep = rows == basis_rows && (settings->reuse_basis || settings->load_path[0]);
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, keep, 1, MPI_INT, MPI_MIN, PetscObjectComm((PetscObject)matrix)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Build(PC pc, TwoGrid *twogrid, Mat matrix)
{
  const Settings *settings = &twogrid->settings;
  const Given given = {matrix, twogrid->stiffness, twogrid->dim, twogrid->coordinates};
  Level *fine = &twogrid->fine;
  PetscObjectState pattern_state;
  PetscObjectId id;
  int keep;

  PetscFunctionBegin;
  PetscCall(CanKeepBasis(twogrid, matrix, &keep));
  PetscCall(PetscObjectGetId((PetscObject)matrix, &id));
  PetscCall(MatGetNonzeroState(matrix, &pattern_state));
  if (!keep || id != twogrid->operator_id || pattern_state != twogrid->pattern_state)
    PetscCall(LevelClear(fine));
  twogrid->operator_id = 0;
  if (!keep) PetscCall(BasisDestroy(&fine->basis));
  if (!keep && settings->load_path[0])
    PetscCall(BasisLoad(matrix, &twogrid->naming, settings->load_path, &fine->basis));
  PetscCall(LevelSetUp(fine, pc, settings, given, &twogrid->failure));
  twogrid->basis_setups += !keep && !settings->load_path[0];
  twogrid->coarse_setups++;
  if (twogrid->failure) {
    if (!keep) PetscCall(BasisDestroy(&fine->basis));
    PetscCall(LevelClear(fine));
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  twogrid->operator_id = id;
  twogrid->pattern_state = pattern_state;
  PetscCall(MatDestroy(&twogrid->stiffness));
  if (!keep && settings->save_path[0])
    PetscCall(BasisSave(&fine->basis, &twogrid->naming, settings->save_path));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Replaces the message of a failed allocation, which says only how large it was. */
static PetscErrorCode AdviseOnMemory(MPI_Comm comm, int line, const char *function,
                                     const char *file, PetscErrorCode code, PetscErrorType type,
                                     const char *text, void *context)
{
  static const char advice[] =
      "the two-grid ran out of memory; use more nodes, or drop any -twogrid_* option that enlarges "
      "the coarse problem, such as a high -twogrid_threshold, extra modes or -twogrid_levels 2";

  (void)PetscPopErrorHandler();
  *(PetscBool *)context = PETSC_FALSE;
  if (CompatIsOutOfMemory(code, function))
    return PetscError(comm, line, function, file, PETSC_ERR_MEM, type, "%s", advice);
  return PetscError(comm, line, function, file, code, type, "%s", text);
}

static PetscErrorCode SetUp(PC pc)
{
  PetscBool advising = PETSC_TRUE;
  TwoGrid *twogrid;
  Mat matrix;

  PetscFunctionBegin;
  PetscCall(TwoGridOf(pc, &twogrid));
  PetscCall(PCGetOperators(pc, NULL, &matrix));
  PetscCall(CheckFormat(matrix, "operator"));
  PetscCall(CheckInputs(twogrid, matrix));
  PetscCall(WarnOfSystems(pc, twogrid, matrix));
  twogrid->failure = NULL;
  PetscCall(PetscPushErrorHandler(AdviseOnMemory, &advising));
  PetscErrorCode code = CheckValues(matrix, &twogrid->failure);
  if (!code && !twogrid->failure) code = Build(pc, twogrid, matrix);
  if (advising) PetscCall(PetscPopErrorHandler());
  PetscCall(code);
  /* Not an error, so that SNES or TS can try again with a shorter step. */
  PetscCall(PCSetFailedReason(pc, twogrid->failure ? PC_FACTOR_OTHER : PC_NOERROR));
  if (twogrid->failure)
    PetscCall(Warn(pc, &twogrid->warned_of_failure,
                   "the set-up failed, as it needs a positive definite matrix", twogrid->failure));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Apply(PC pc, Vec b, Vec x)
{
  TwoGrid *twogrid;

  PetscFunctionBegin;
  PetscCall(TwoGridOf(pc, &twogrid));
  if (twogrid->failure) PetscCall(VecSet(x, INFINITY)); /* as PETSc's own do; KSP then stops */
  else PetscCall(LevelApply(&twogrid->fine, b, x));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode View(PC pc, PetscViewer viewer)
{
  TwoGrid *twogrid;
  PetscBool ascii;
  Mat matrix;

  PetscFunctionBegin;
  PetscCall(TwoGridOf(pc, &twogrid));
  PetscCall(PetscObjectTypeCompare((PetscObject)viewer, PETSCVIEWERASCII, &ascii));
  if (!ascii) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscViewerASCIIPrintf(viewer, "preset: %s\n", PresetNames[twogrid->settings.preset]));
  if (twogrid->failure) PetscCall(PetscViewerASCIIPrintf(viewer, "failed: %s\n", twogrid->failure));
  if (!twogrid->fine.basis.prolongation) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscViewerASCIIPrintf(
      viewer, "set-ups: %" PetscInt_FMT " of the basis, %" PetscInt_FMT " of the coarse operator\n",
      twogrid->basis_setups, twogrid->coarse_setups));
  PetscCall(PCGetOperators(pc, NULL, &matrix));
  PetscCall(ViewLevels(&twogrid->fine, matrix, &twogrid->settings, viewer));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The handler stays with the PC, also once that is of another type. */
static PetscErrorCode SetFromOptions(PetscObject pc, CompatOptionItems items, void *context)
{
  TwoGrid *twogrid;

  PetscFunctionBegin;
  (void)context;
  PetscCall(TwoGridOf((PC)pc, &twogrid));
  if (twogrid) PetscCall(SettingsRead(&twogrid->settings, (PC)pc, items));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddOptionsOnce(PC pc)
{
  static const char mark[] = "TwoGridOptions_C";
  PetscErrorCode (*added)(PetscObject, CompatOptionItems, void *);

  PetscFunctionBegin;
  PetscCall(PetscObjectQueryFunction((PetscObject)pc, mark, &added));
  if (added) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscObjectAddOptionsHandler((PetscObject)pc, SetFromOptions, NULL, NULL));
  PetscCall(PetscObjectComposeFunction((PetscObject)pc, mark, SetFromOptions));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Reset(PC pc)
{
  TwoGrid *twogrid;

  PetscFunctionBegin;
  PetscCall(TwoGridOf(pc, &twogrid));
  PetscCall(TwoGridForgetBasis(pc, twogrid));
  PetscCall(MatDestroy(&twogrid->stiffness));
  PetscCall(PetscFree(twogrid->coordinates));
  PetscCall(PetscFree(twogrid->naming.natural));
  twogrid->naming = (Naming){0};
  twogrid->dim = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Destroy(PC pc)
{
  TwoGrid *twogrid;

  PetscFunctionBegin;
  PetscCall(TwoGridOf(pc, &twogrid));
  PetscCall(Reset(pc));
  PetscCall(PetscFree(twogrid));
  PetscCall(PetscObjectCompose((PetscObject)pc, key, NULL));
  PetscCall(PetscObjectComposeFunction((PetscObject)pc, "PCSetCoordinates_C", NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TwoGridInstall(PC pc)
{
  PetscContainer container;
  TwoGrid *twogrid;

  PetscFunctionBegin;
  PetscCall(EventsRegister());
  PetscCall(PCSetType(pc, PCNONE)); /* ends another shell that pc may hold */
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PetscNew(&twogrid));
  SettingsUsePreset(&twogrid->settings, PRESET_FAST);
  PetscCall(PetscContainerCreate(PetscObjectComm((PetscObject)pc), &container));
  PetscCall(PetscContainerSetPointer(container, twogrid));
  PetscCall(PetscObjectCompose((PetscObject)pc, key, (PetscObject)container));
  PetscCall(PetscContainerDestroy(&container));
  PetscCall(PCShellSetName(pc, "two-grid with a spectral coarse space"));
  PetscCall(PCShellSetSetUp(pc, SetUp));
  PetscCall(PCShellSetApply(pc, Apply));
  PetscCall(PCShellSetApplyTranspose(pc, Apply));
  PetscCall(PCShellSetView(pc, View));
  PetscCall(PCShellSetDestroy(pc, Destroy));
  PetscCall(
      PetscObjectComposeFunction((PetscObject)pc, "PCSetCoordinates_C", TwoGridSetCoordinates));
  PetscCall(AddOptionsOnce(pc));
  pc->ops->reset = Reset;
  PetscFunctionReturn(PETSC_SUCCESS);
}
