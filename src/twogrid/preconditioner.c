#include "twogrid/preconditioner.h"
#include "twogrid/guard.h"
#include "twogrid/setup.h"
#include "twogrid/view.h"
#include <petsc/private/pcimpl.h> /* no public call hooks PCReset, or asks for a new set-up */
#include <twogrid.h>

PetscErrorCode TwoGridForgetBasis(PC pc, TwoGrid *twogrid)
{
  PetscFunctionBegin;
  PetscCall(TwoGridDropDerived(twogrid));
  PetscCall(LevelClear(&twogrid->fine));
  PetscCall(BasisDestroy(&twogrid->fine.basis));
  pc->setupcalled = 0;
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
  PetscCall(PetscPushErrorHandler(AdviseOnMemory, &advising));
  const PetscErrorCode code = TwoGridSetUp(pc, twogrid, matrix);
  if (advising) PetscCall(PetscPopErrorHandler());
  PetscCall(code);
  /* Not an error, so that SNES or TS can try again with a shorter step. */
  PetscCall(PCSetFailedReason(pc, twogrid->failure ? PC_FACTOR_OTHER : PC_NOERROR));
  if (twogrid->failure)
    PetscCall(TwoGridWarn(pc, &twogrid->warned_of_failure,
                          "the set-up failed, as it needs a definite matrix like that of diffusion",
                          twogrid->failure));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ApplyEither(PC pc, PetscBool transposed, Vec b, Vec x)
{
  TwoGrid *twogrid;

  PetscFunctionBegin;
  PetscCall(TwoGridOf(pc, &twogrid));
  if (twogrid->failure) PetscCall(VecSet(x, INFINITY)); /* as PETSc's own do; KSP then stops */
  else PetscCall(TwoGridCycle(twogrid, transposed, b, x));
  twogrid->wear.cycles++;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Apply(PC pc, Vec b, Vec x)
{
  return ApplyEither(pc, PETSC_FALSE, b, x);
}

static PetscErrorCode ApplyTranspose(PC pc, Vec b, Vec x)
{
  return ApplyEither(pc, PETSC_TRUE, b, x);
}

static PetscErrorCode View(PC pc, PetscViewer viewer)
{
  TwoGrid *twogrid;
  PetscBool ascii;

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
  PetscCall(RepairView(&twogrid->repair, viewer));
  if (twogrid->doubtful)
    PetscCall(PetscViewerASCIIPrintf(viewer, "far from diffusion: the true residual is checked\n"));
  PetscCall(ViewLevels(&twogrid->fine, &twogrid->settings, viewer));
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
  PetscCall(RepairDestroy(&twogrid->repair));
  PetscCall(PetscFree(twogrid->moved_coordinates));
  PetscCall(PetscFree(twogrid->moved_naming.natural));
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
  PetscCall(PetscObjectCompose((PetscObject)pc, TWOGRID_KEY, NULL));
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
  PetscCall(PetscObjectCompose((PetscObject)pc, TWOGRID_KEY, (PetscObject)container));
  PetscCall(PetscContainerDestroy(&container));
  PetscCall(PCShellSetName(pc, "two-grid with a spectral coarse space"));
  PetscCall(PCShellSetSetUp(pc, SetUp));
  PetscCall(PCShellSetApply(pc, Apply));
  PetscCall(PCShellSetApplyTranspose(pc, ApplyTranspose));
  PetscCall(PCShellSetView(pc, View));
  PetscCall(PCShellSetDestroy(pc, Destroy));
  PetscCall(
      PetscObjectComposeFunction((PetscObject)pc, "PCSetCoordinates_C", TwoGridSetCoordinates));
  PetscCall(AddOptionsOnce(pc));
  pc->ops->reset = Reset;
  GuardInstall(pc);
  PetscFunctionReturn(PETSC_SUCCESS);
}
