#include "twogrid/preconditioner.h"
#include "twogrid/matrix/check.h"
#include <petsc/private/pcimpl.h> /* PCSHELL has no hook for options or for a reset */
#include <twogrid.h>

static const char key[] = "TwoGrid";

/* Not the shell's context, which PETSc hands out only while the type is named "shell". */
PetscErrorCode TwoGridOf(PC pc, TwoGrid **twogrid)
{
  PetscContainer container;

  PetscFunctionBegin;
  PetscValidHeaderSpecific(pc, PC_CLASSID, 1);
  *twogrid = NULL;
  PetscCall(PetscObjectQuery((PetscObject)pc, key, (PetscObject *)&container));
  if (container) PetscCall(PetscContainerGetPointer(container, (void **)twogrid));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode DestroyCycle(TwoGrid *twogrid)
{
  PetscFunctionBegin;
  PetscCall(FusedDestroy(&twogrid->fused));
  PetscCall(PlainDestroy(&twogrid->plain));
  PetscCall(CoarseDestroy(&twogrid->coarse));
  twogrid->operator_id = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TwoGridForgetBasis(PC pc, TwoGrid *twogrid)
{
  PetscFunctionBegin;
  PetscCall(DestroyCycle(twogrid));
  PetscCall(BasisDestroy(&twogrid->basis));
  pc->setupcalled = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckInputs(const TwoGrid *twogrid, Mat matrix)
{
  MPI_Comm comm = PetscObjectComm((PetscObject)matrix);
  PetscInt rows, stiffness_rows;

  PetscFunctionBegin;
  PetscCall(MatGetLocalSize(matrix, &rows, NULL));
  RequireAll(comm, !twogrid->dim || twogrid->coordinate_rows == rows,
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

static PetscErrorCode MakeBasis(PC pc, TwoGrid *twogrid, Mat matrix)
{
  Settings *settings = &twogrid->settings;
  Problem problem;

  PetscFunctionBegin;
  PetscCall(DestroyCycle(twogrid));
  PetscCall(BasisDestroy(&twogrid->basis));
  if (settings->load_path[0])
    PetscCall(BasisLoad(matrix, &twogrid->naming, settings->load_path, &twogrid->basis));
  else {
    PetscCall(ProblemOpen(matrix, twogrid->stiffness, &problem));
    problem.dim = twogrid->dim;
    problem.coordinates = twogrid->coordinates;
    const PetscErrorCode code = BasisCompute(pc, &problem, settings, &twogrid->basis);
    PetscCall(ProblemClose(&problem));
    PetscCall(code);
    twogrid->basis_setups++;
  }
  if (settings->save_path[0])
    PetscCall(BasisSave(&twogrid->basis, &twogrid->naming, settings->save_path));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A basis from a file is meant to be kept. */
static PetscErrorCode CanKeepBasis(const TwoGrid *twogrid, Mat matrix, int *keep)
{
  const Settings *settings = &twogrid->settings;
  PetscInt rows, basis_rows = -1;

  PetscFunctionBegin;
  PetscCall(MatGetLocalSize(matrix, &rows, NULL));
  if (twogrid->basis.prolongation)
    PetscCall(MatGetLocalSize(twogrid->basis.prolongation, &basis_rows, NULL));
  *keep = rows == basis_rows && (settings->reuse_basis || settings->load_path[0]);
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, keep, 1, MPI_INT, MPI_MIN, PetscObjectComm((PetscObject)matrix)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetUpCycle(PC pc, TwoGrid *twogrid, Mat matrix)
{
  const Settings *settings = &twogrid->settings;
  Mat prolongation = twogrid->basis.prolongation;
  PetscBool fuse = PETSC_FALSE;

  PetscFunctionBegin;
  twogrid->coarse.single =
      (PetscBool)(settings->cycle == CYCLE_FUSED && settings->precision != PRECISION_DOUBLE);
  PetscCall(CoarseSetUp(&twogrid->coarse, pc, matrix, prolongation));
  twogrid->coarse_setups++;
  PetscCall(EventBegin(EVENT_SMOOTHER_SETUP));
  if (!twogrid->operator_id && settings->cycle == CYCLE_FUSED) PetscCall(FusedSuits(matrix, &fuse));
  if (fuse)
    PetscCall(FusedCreate(settings, matrix, twogrid->stiffness, prolongation, &twogrid->fused));
  if (twogrid->fused.halo)
    PetscCall(FusedSetUp(&twogrid->fused, matrix, prolongation, &twogrid->coarse));
  else PetscCall(PlainSetUp(&twogrid->plain, pc, settings, matrix));
  PetscCall(EventEnd(EVENT_SMOOTHER_SETUP));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetUp(PC pc)
{
  PetscObjectState pattern_state;
  PetscObjectId id;
  TwoGrid *twogrid;
  Mat matrix;
  int keep;

  PetscFunctionBegin;
  PetscCall(TwoGridOf(pc, &twogrid));
  PetscCall(PCGetOperators(pc, NULL, &matrix));
  PetscCall(CheckFormat(matrix, "operator"));
  PetscCall(CheckInputs(twogrid, matrix));
  PetscCall(CheckValues(matrix));
  PetscCall(CanKeepBasis(twogrid, matrix, &keep));
  if (!keep) PetscCall(MakeBasis(pc, twogrid, matrix));
  PetscCall(PetscObjectGetId((PetscObject)matrix, &id));
  PetscCall(MatGetNonzeroState(matrix, &pattern_state));
  if (id != twogrid->operator_id || pattern_state != twogrid->pattern_state)
    PetscCall(DestroyCycle(twogrid));
  PetscCall(SetUpCycle(pc, twogrid, matrix));
  twogrid->operator_id = id;
  twogrid->pattern_state = pattern_state;
  PetscCall(MatDestroy(&twogrid->stiffness));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Apply(PC pc, Vec b, Vec x)
{
  TwoGrid *twogrid;

  PetscFunctionBegin;
  PetscCall(TwoGridOf(pc, &twogrid));
  if (twogrid->fused.kernels) PetscCall(FusedApply(&twogrid->fused, &twogrid->coarse, b, x));
  else PetscCall(PlainApply(&twogrid->plain, &twogrid->coarse, twogrid->basis.prolongation, b, x));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetFromOptions(PC pc, CompatOptionItems items)
{
  TwoGrid *twogrid;

  PetscFunctionBegin;
  PetscCall(TwoGridOf(pc, &twogrid));
  PetscCall(SettingsRead(&twogrid->settings, pc, items));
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

/* Programs written for other preconditioners may give a point for each block of rows. */
static PetscErrorCode SetCoordinates(PC pc, PetscInt dim, PetscInt rows, PetscReal coordinates[])
{
  PetscInt block_size = 1;

  PetscFunctionBegin;
  if (pc->pmat) PetscCall(MatGetBlockSize(pc->pmat, &block_size));
  if (block_size == 1) PetscCall(TwoGridSetCoordinates(pc, dim, rows, coordinates));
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
  PetscCall(PCShellSetView(pc, TwoGridView));
  PetscCall(PCShellSetDestroy(pc, Destroy));
  PetscCall(PetscObjectComposeFunction((PetscObject)pc, "PCSetCoordinates_C", SetCoordinates));
  pc->ops->setfromoptions = SetFromOptions;
  pc->ops->reset = Reset;
  PetscFunctionReturn(PETSC_SUCCESS);
}
