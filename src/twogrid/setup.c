#include "twogrid/setup.h"
#include "twogrid/guard.h"
#include "twogrid/repair/near_null.h"

/* About what a new basis costs, in cycles. */
static const double basis_cost = 12;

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
  PetscCall(MatGetLocalSize(twogrid->stiffness, &stiffness_rows, NULL));
  RequireAll(comm, stiffness_rows == rows,
             "the stiffness given to the two-grid does not have the operator's layout");
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WarnOfSystems(PC pc, TwoGrid *twogrid, Mat matrix)
{
  PetscInt vectors = 0;
  MatNullSpace near;

  PetscFunctionBegin;
  PetscCall(MatGetNearNullSpace(matrix, &near));
  if (near) PetscCall(MatNullSpaceGetVecs(near, NULL, &vectors, NULL));
  if (twogrid->repair.survey.system || vectors > 1)
    PetscCall(TwoGridWarn(
        pc, &twogrid->warned_of_kind, "this matrix is a system, such as elasticity",
        "the two-grid is made for scalar diffusion, ignores the near null space and may "
        "converge slowly; try -pc_type gamg"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Whether the cycles beyond the fewest seen with this basis would have paid for a new one. */
static PetscBool IsWorn(Wear *wear)
{
  if (wear->cycles) {
    wear->fewest = wear->fewest ? PetscMin(wear->fewest, wear->cycles) : wear->cycles;
    wear->wasted =
        PetscMax(0, wear->wasted + (double)wear->cycles - 1.2 * (double)wear->fewest - 1);
  }
  wear->cycles = 0;
  return (PetscBool)(wear->wasted > basis_cost);
}

/* A basis from a file or from the stiffness cannot be made again from the operator, and that of a
   coarse model must not change. Any other is kept only while it is good. */
static PetscErrorCode CanKeepBasis(TwoGrid *twogrid, Mat matrix, int *keep)
{
  const Settings *settings = &twogrid->settings;
  const int lasting = twogrid->from_stiffness || settings->coarse_model;
  PetscInt rows, basis_rows = -1;

  PetscFunctionBegin;
  PetscCall(MatGetLocalSize(matrix, &rows, NULL));
  if (twogrid->fine.basis.prolongation)
    PetscCall(MatGetLocalSize(twogrid->fine.basis.prolongation, &basis_rows, NULL));
  const int good = !IsWorn(&twogrid->wear) || lasting;
  *keep = rows == basis_rows && ((settings->reuse_basis && good) || settings->load_path[0]);
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, keep, 1, MPI_INT, MPI_MIN, PetscObjectComm((PetscObject)matrix)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A saved basis names its rows as the caller does, whatever their order here. */
static PetscErrorCode MoveNamesAndPoints(TwoGrid *twogrid)
{
  const Order *order = &twogrid->repair.order;
  Naming *moved = &twogrid->moved_naming;
  PetscInt first, end, *numbers;

  PetscFunctionBegin;
  PetscCall(PetscFree(twogrid->moved_coordinates));
  PetscCall(PetscFree(moved->natural));
  if (!order->old) PetscFunctionReturn(PETSC_SUCCESS);
  if (twogrid->dim)
    PetscCall(OrderMove(order, MPIU_REAL, twogrid->dim, twogrid->coordinates,
                        &twogrid->moved_coordinates));
  PetscCall(MatGetOwnershipRange(twogrid->repair.matrix, &first, &end));
  PetscCall(PetscMalloc1(end - first + 1, &numbers));
  for (PetscInt i = 0; i < end - first; i++)
    numbers[i] = twogrid->naming.natural ? twogrid->naming.natural[i] : first + i;
  *moved = (Naming){.rows = end - first, .identity = twogrid->naming.identity};
  PetscCall(OrderMove(order, MPIU_INT, 1, numbers, &moved->natural));
  PetscCall(PetscFree(numbers));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The levels, on the repaired matrix as it is now. */
static PetscErrorCode Build(PC pc, TwoGrid *twogrid, int keep)
{
  const Settings *settings = &twogrid->settings;
  Given given = {twogrid->repair.matrix, NULL, twogrid->dim, TwoGridPoints(twogrid)};
  Level *fine = &twogrid->fine;
  PetscObjectState pattern_state;
  PetscObjectId id;

  PetscFunctionBegin;
  PetscCall(PetscObjectGetId((PetscObject)given.matrix, &id));
  PetscCall(MatGetNonzeroState(given.matrix, &pattern_state));
  if (!keep || id != twogrid->operator_id || pattern_state != twogrid->pattern_state)
    PetscCall(LevelClear(fine));
  twogrid->operator_id = 0;
  twogrid->failure = NULL;
  if (!keep) PetscCall(BasisDestroy(&fine->basis));
  if (!keep && settings->load_path[0])
    PetscCall(BasisLoad(given.matrix, TwoGridNaming(twogrid), settings->load_path, &fine->basis));
  if (twogrid->stiffness)
    PetscCall(RepairAlike(&twogrid->repair, twogrid->stiffness, &given.stiffness));
  const PetscErrorCode code = LevelSetUp(fine, pc, settings, given, &twogrid->failure);
  PetscCall(MatDestroy(&given.stiffness));
  PetscCall(code);
  if (twogrid->failure) {
    if (!keep) PetscCall(BasisDestroy(&fine->basis));
    PetscCall(LevelClear(fine));
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  twogrid->operator_id = id;
  twogrid->pattern_state = pattern_state;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The same for a matrix whose vector of low energy is not the constant: each hierarchy gives a
   better vector, and each vector a better hierarchy. */
static PetscErrorCode BuildScaled(PC pc, TwoGrid *twogrid, Mat matrix, int keep)
{
  Repair *repair = &twogrid->repair;
  NearNull search;

  PetscFunctionBegin;
  PetscCall(NearNullBegin(repair, matrix, &search));
  PetscErrorCode code = Build(pc, twogrid, keep && twogrid->settings.load_path[0]);
  while (!code && !search.done && !twogrid->failure) {
    PetscCall(NearNullImprove(repair, &twogrid->fine, &search));
    code = Build(pc, twogrid, twogrid->settings.load_path[0] != 0);
  }
  PetscCall(NearNullEnd(&search));
  PetscCall(code);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode RepairAndBuild(PC pc, TwoGrid *twogrid, Mat matrix, int *keep)
{
  Repair *repair = &twogrid->repair;
  Survey survey = repair->survey;
  const PetscBool sound = (PetscBool)(survey.symmetric && survey.positive);
  /* Whoever gives a stiffness vouches for the constant. */
  const int may_scale = !twogrid->from_stiffness && !twogrid->cautious && !survey.system &&
                        (!*keep || repair->near_null != CONSTANT);

  PetscFunctionBegin;
  PetscCall(RepairSymmetry(repair, matrix, (PetscBool)(!sound || (survey.scaled && may_scale)),
                           twogrid->cautious));
  if (!sound && may_scale) PetscCall(SurveyMatrix(repair->matrix, &survey));
  if (survey.scaled && may_scale) {
    PetscCall(BuildScaled(pc, twogrid, matrix, *keep));
    *keep = *keep && twogrid->settings.load_path[0];
  } else PetscCall(Build(pc, twogrid, *keep));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Retry(PC pc, TwoGrid *twogrid, Mat matrix, PetscBool cautious, double *misfit)
{
  int keep = 0;

  PetscFunctionBegin;
  twogrid->cautious = cautious;
  PetscCall(RepairAndBuild(pc, twogrid, matrix, &keep));
  *misfit = INFINITY;
  if (!twogrid->failure) PetscCall(GuardProbe(twogrid, matrix, misfit));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A scaling, or a row sum that stays negative, can make things worse where convection dominates. So
   a repair that does not fit is made once more, cautiously, and the better one is used. */
static PetscErrorCode BuildAndJudge(PC pc, TwoGrid *twogrid, Mat matrix, int *keep)
{
  double misfit = INFINITY;

  PetscFunctionBegin;
  if (!*keep) twogrid->cautious = twogrid->doubtful = PETSC_FALSE;
  PetscCall(RepairAndBuild(pc, twogrid, matrix, keep));
  if (twogrid->repair.symmetric.asymmetry[0] < ROUNDING_ASYMMETRY || (*keep && !twogrid->failure))
    PetscFunctionReturn(PETSC_SUCCESS);
  if (!twogrid->failure) PetscCall(GuardProbe(twogrid, matrix, &misfit));
  if (misfit < 1) PetscFunctionReturn(PETSC_SUCCESS);
  const double first = misfit;
  *keep = 0;
  PetscCall(Retry(pc, twogrid, matrix, PETSC_TRUE, &misfit));
  if (first < misfit) PetscCall(Retry(pc, twogrid, matrix, PETSC_FALSE, &misfit));
  if (!(misfit < 1) && !twogrid->failure) PetscCall(GuardDoubt(pc, twogrid));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TwoGridSetUp(PC pc, TwoGrid *twogrid, Mat matrix)
{
  const Settings *settings = &twogrid->settings;
  int keep;

  PetscFunctionBegin;
  PetscCall(TwoGridDropDerived(twogrid));
  PetscCall(RepairBegin(&twogrid->repair, matrix));
  PetscCall(CheckInputs(twogrid, matrix));
  twogrid->failure = twogrid->repair.survey.failure;
  if (twogrid->failure) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(WarnOfSystems(pc, twogrid, matrix));
  PetscCall(CanKeepBasis(twogrid, matrix, &keep));
  PetscCall(RepairOrder(&twogrid->repair, (PetscBool)!keep));
  PetscCall(MoveNamesAndPoints(twogrid));
  if (!keep) twogrid->from_stiffness = (PetscBool)(twogrid->stiffness != NULL);
  PetscCall(BuildAndJudge(pc, twogrid, matrix, &keep));
  if (!keep) twogrid->wear = (Wear){0};
  twogrid->basis_setups += !keep && !settings->load_path[0];
  twogrid->coarse_setups++;
  if (twogrid->failure) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(MatDestroy(&twogrid->stiffness));
  if (!keep && settings->save_path[0])
    PetscCall(BasisSave(&twogrid->fine.basis, TwoGridNaming(twogrid), settings->save_path));
  PetscFunctionReturn(PETSC_SUCCESS);
}
