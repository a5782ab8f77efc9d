/* The public functions. */
#include "twogrid/batch/cg.h"
#include "twogrid/preconditioner.h"
#include "twogrid/view.h"
#include <twogrid.h>

PetscErrorCode TwoGridIsAttached(PC pc, PetscBool *attached)
{
  TwoGrid *twogrid;

  PetscFunctionBegin;
  PetscCall(TwoGridOf(pc, &twogrid));
  *attached = (PetscBool)(twogrid != NULL);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TwoGridAttach(PC pc)
{
  PetscBool attached;

  PetscFunctionBegin;
  PetscCall(TwoGridIsAttached(pc, &attached));
  if (!attached) PetscCall(TwoGridInstall(pc));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The shell takes the name, so that reading -pc_type twogrid again does not replace it. */
static PetscErrorCode Create(PC pc)
{
  PetscFunctionBegin;
  PetscCall(TwoGridInstall(pc));
  PetscCall(PetscObjectChangeTypeName((PetscObject)pc, "twogrid"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TwoGridRegister(void)
{
  PetscFunctionBegin;
  PetscCall(PCRegister("twogrid", Create));
  PetscCall(KSPRegister("batchcg", BatchCgCreate));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* PETSc calls this when it loads libtwogrid.so. */
PETSC_EXTERN PetscErrorCode PetscDLLibraryRegister_twogrid(void);
PetscErrorCode PetscDLLibraryRegister_twogrid(void)
{
  return TwoGridRegister();
}

PetscErrorCode TwoGridSetCoordinates(PC pc, PetscInt dim, PetscInt rows,
                                     const PetscReal coordinates[])
{
  MPI_Comm comm = PetscObjectComm((PetscObject)pc);
  TwoGrid *twogrid;
  int finite = 1;

  PetscFunctionBegin;
  PetscCall(TwoGridOf(pc, &twogrid));
  if (!twogrid) PetscFunctionReturn(PETSC_SUCCESS);
  RequireAll(comm, dim >= 1 && dim <= 3, "the two-grid takes coordinates in 1, 2 or 3 dimensions");
  for (PetscInt k = 0; k < dim * rows; k++) finite &= isfinite(coordinates[k]) != 0;
  RequireAll(comm, finite, "the coordinates given to the two-grid are not all finite");
  PetscCall(PetscFree(twogrid->coordinates));
  PetscCall(PetscMalloc1(dim * rows, &twogrid->coordinates));
  PetscCall(PetscArraycpy(twogrid->coordinates, coordinates, dim * rows));
  twogrid->dim = dim;
  twogrid->points = rows;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TwoGridSetStiffness(PC pc, Mat stiffness)
{
  TwoGrid *twogrid;

  PetscFunctionBegin;
  PetscCall(TwoGridOf(pc, &twogrid));
  if (!twogrid) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscObjectReference((PetscObject)stiffness));
  PetscCall(MatDestroy(&twogrid->stiffness));
  twogrid->stiffness = stiffness;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TwoGridSetReuseBasis(PC pc, PetscBool reuse)
{
  TwoGrid *twogrid;

  PetscFunctionBegin;
  PetscCall(TwoGridOf(pc, &twogrid));
  if (twogrid) twogrid->settings.reuse_basis = reuse;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TwoGridSetCoarseModel(PC pc, PetscBool model)
{
  TwoGrid *twogrid;

  PetscFunctionBegin;
  PetscCall(TwoGridOf(pc, &twogrid));
  if (twogrid) twogrid->settings.coarse_model = model;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TwoGridSetNaturalOrder(PC pc, PetscInt rows, const PetscInt natural[],
                                      uint64_t identity)
{
  TwoGrid *twogrid;

  PetscFunctionBegin;
  PetscCall(TwoGridOf(pc, &twogrid));
  if (!twogrid) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscFree(twogrid->naming.natural));
  twogrid->naming = (Naming){.rows = rows, .identity = identity};
  PetscCall(PetscMalloc1(rows + 1, &twogrid->naming.natural));
  PetscCall(PetscArraycpy(twogrid->naming.natural, natural, rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TwoGridLoadBasis(PC pc, const char path[])
{
  TwoGrid *twogrid;

  PetscFunctionBegin;
  PetscCall(TwoGridOf(pc, &twogrid));
  if (!twogrid) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(TwoGridForgetBasis(pc, twogrid));
  PetscCall(PetscStrncpy(twogrid->settings.load_path, path ? path : "", PETSC_MAX_PATH_LEN));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode GetReady(PC pc, const char purpose[], TwoGrid **twogrid)
{
  PetscFunctionBegin;
  PetscCall(TwoGridOf(pc, twogrid));
  PetscCheck(*twogrid, PetscObjectComm((PetscObject)pc), PETSC_ERR_USER_INPUT,
             "%s needs the two-grid, but the preconditioner is another; drop -pc_type", purpose);
  if (!(*twogrid)->fine.basis.prolongation) PetscCall(PCSetUp(pc));
  PetscCheck((*twogrid)->fine.basis.prolongation, PetscObjectComm((PetscObject)pc),
             PETSC_ERR_USER_INPUT, "%s needs the two-grid, whose set-up failed: %s", purpose,
             (*twogrid)->failure);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TwoGridSaveBasis(PC pc, const char path[])
{
  TwoGrid *twogrid;

  PetscFunctionBegin;
  PetscCall(GetReady(pc, "saving a basis", &twogrid));
  PetscCall(BasisSave(&twogrid->fine.basis, TwoGridNaming(twogrid), path));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TwoGridSaveReport(PC pc, const char path[])
{
  TwoGrid *twogrid;

  PetscFunctionBegin;
  PetscCall(GetReady(pc, "a report of the modes", &twogrid));
  PetscCall(BasisReport(&twogrid->fine.basis, TwoGridNaming(twogrid), twogrid->dim,
                        TwoGridPoints(twogrid), path));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TwoGridSolveCoarse(PC pc, Vec b, Vec x)
{
  TwoGrid *twogrid;

  PetscFunctionBegin;
  PetscCall(GetReady(pc, "the coarse model", &twogrid));
  PetscCall(PCSetUp(pc));
  const Repair *repair = &twogrid->repair;
  if (!twogrid->failure && RepairHasVectors(repair)) {
    PetscCall(RepairEnter(repair, PETSC_FALSE, b));
    PetscCall(LevelSolveCoarse(&twogrid->fine, pc, repair->b, repair->x, &twogrid->failure));
    PetscCall(RepairLeave(repair, PETSC_FALSE, x));
  } else if (!twogrid->failure)
    PetscCall(LevelSolveCoarse(&twogrid->fine, pc, b, x, &twogrid->failure));
  PetscCheck(!twogrid->failure, PetscObjectComm((PetscObject)pc), PETSC_ERR_USER_INPUT,
             "the coarse model cannot be solved: %s", twogrid->failure);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TwoGridGetProlongation(PC pc, Mat *prolongation)
{
  TwoGrid *twogrid;

  PetscFunctionBegin;
  PetscCall(GetReady(pc, "the prolongation", &twogrid));
  *prolongation = twogrid->fine.basis.prolongation;
  if (!RepairHasVectors(&twogrid->repair)) PetscFunctionReturn(PETSC_SUCCESS);
  if (!twogrid->prolongation)
    PetscCall(RepairProlongation(&twogrid->repair, *prolongation, &twogrid->prolongation));
  *prolongation = twogrid->prolongation;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TwoGridGetInfo(PC pc, TwoGridInfo *info)
{
  TwoGrid *twogrid;

  PetscFunctionBegin;
  PetscCall(TwoGridOf(pc, &twogrid));
  *info = (TwoGridInfo){0};
  if (!twogrid) PetscFunctionReturn(PETSC_SUCCESS);
  const Basis *basis = &twogrid->fine.basis;
  info->patches = basis->patches;
  if (basis->prolongation) PetscCall(MatGetSize(basis->prolongation, NULL, &info->coarse_size));
  info->basis_setups = twogrid->basis_setups;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TwoGridGetLevels(PC pc, TwoGridLevels *levels)
{
  TwoGrid *twogrid;

  PetscFunctionBegin;
  PetscCall(TwoGridOf(pc, &twogrid));
  *levels = (TwoGridLevels){0};
  if (!twogrid || !twogrid->fine.coarse) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(MeasureLevels(&twogrid->fine, levels));
  PetscFunctionReturn(PETSC_SUCCESS);
}
