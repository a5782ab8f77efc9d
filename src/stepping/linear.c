#include "stepping/linear.h"

#include <twogrid.h>

/* About what a new coarse operator costs, in iterations. */
#define RENEWAL_COST 12
/* Newton's iteration repeats, so each of its solves need not be exact. */
#define NEWTON_TOLERANCE 1e-3

static PetscErrorCode MultiplyWithWells(Mat shell, Vec x, Vec product)
{
  ShaleLinear *linear;
  const PetscReal *values;
  PetscReal *result;

  PetscFunctionBeginUser;
  PetscCall(MatShellGetContext(shell, &linear));
  PetscCall(MatMult(linear->matrix, x, product));
  PetscCall(VecGetArrayRead(x, &values));
  PetscCall(VecGetArray(product, &result));
  PetscCall(ShaleWellsReturnFlow(&linear->model->wells, values, result));
  PetscCall(VecRestoreArray(product, &result));
  PetscCall(VecRestoreArrayRead(x, &values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateSystem(ShaleLinear *linear)
{
  const ShaleCase *description = linear->model->description;
  const ShaleMesh *mesh = linear->model->mesh;
  bool rates = false;

  PetscFunctionBeginUser;
  PetscCall(ShaleModelCreateMatrix(linear->model, &linear->matrix));
  for (int w = 0; w < description->well_count; w++)
    for (size_t i = 0; i < description->wells[w].schedule.count; i++)
      rates = rates || description->wells[w].schedule.controls[i].kind == SHALE_CONTROL_RATE;
  if (!rates) {
    PetscCall(PetscObjectReference((PetscObject)linear->matrix));
    linear->system = linear->matrix;
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  ShaleRequire(!linear->exact, mesh->comm,
               "a well that holds a rate needs a Krylov method, not -ksp_type preonly or -scheme "
               "multiscale");
  PetscCall(MatCreateShell(mesh->comm, mesh->owned, mesh->owned, PETSC_DETERMINE, PETSC_DETERMINE,
                           linear, &linear->system));
  PetscCall(MatShellSetOperation(linear->system, MATOP_MULT, (void (*)(void))MultiplyWithWells));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* PETSc's own Cholesky is serial and slow, so -pc_type cholesky alone takes the best there is. */
static PetscErrorCode ChooseFactorization(ShaleLinear *linear)
{
  PetscBool cholesky, chosen, available;
  PetscMPIInt size;
  PC pc = linear->pc;
  KSP inner;

  PetscFunctionBeginUser;
  PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCCHOLESKY, &cholesky));
  PetscCall(PetscOptionsHasName(NULL, NULL, "-pc_factor_mat_solver_type", &chosen));
  if (!cholesky || chosen) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCallMPI(MPI_Comm_size(linear->model->mesh->comm, &size));
  PetscCall(MatGetFactorAvailable(linear->matrix, size > 1 ? MATSOLVERMUMPS : MATSOLVERCHOLMOD,
                                  MAT_FACTOR_CHOLESKY, &available));
  if (available)
    PetscCall(PCFactorSetMatSolverType(pc, size > 1 ? MATSOLVERMUMPS : MATSOLVERCHOLMOD));
  if (available) PetscFunctionReturn(PETSC_SUCCESS);
  if (size > 1) {
    PetscCall(PCSetType(pc, PCREDUNDANT));
    PetscCall(PCRedundantGetKSP(pc, &inner));
    PetscCall(KSPGetPC(inner, &pc));
    PetscCall(PCSetType(pc, PCCHOLESKY));
  }
  PetscCall(PCFactorSetMatOrderingType(pc, MATORDERINGND));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleLinearInit(ShaleModel *model, ShaleStatistics *statistics, ShaleLinear *linear)
{
  const ShaleMesh *mesh = model->mesh;
  const ShaleScheme scheme = model->description->time.scheme;
  PetscBool direct;

  PetscFunctionBeginUser;
  *linear = (ShaleLinear){.model = model, .statistics = statistics};
  PetscCall(KSPCreate(mesh->comm, &linear->ksp));
  PetscCall(KSPSetType(linear->ksp, KSPCG));
  PetscCall(KSPSetNormType(linear->ksp, KSP_NORM_UNPRECONDITIONED));
  /* At high contrast the residual grows by many decades before it falls. */
  PetscCall(KSPSetTolerances(linear->ksp,
                             scheme == SHALE_SCHEME_CONSERVATIVE ? NEWTON_TOLERANCE : 1e-9,
                             PETSC_CURRENT, 1e30, PETSC_CURRENT));
  PetscCall(KSPGetPC(linear->ksp, &linear->pc));
  PetscCall(TwoGridRegister());
  PetscCall(TwoGridAttach(linear->pc));
  PetscCall(KSPSetFromOptions(linear->ksp));
  PetscCall(PetscObjectTypeCompare((PetscObject)linear->ksp, KSPPREONLY, &direct));
  if (direct) PetscCall(KSPSetNormType(linear->ksp, KSP_NORM_NONE));
  linear->exact = direct || scheme == SHALE_SCHEME_MULTISCALE;
  PetscCall(TwoGridIsAttached(linear->pc, &linear->two_grid));
  ShaleRequire(linear->two_grid || scheme != SHALE_SCHEME_MULTISCALE, mesh->comm,
               "-scheme multiscale needs the two-grid; leave out -pc_type");
  PetscCall(TwoGridSetCoordinates(linear->pc, mesh->dim, mesh->owned, mesh->coordinates));
  PetscCall(TwoGridSetNaturalOrder(linear->pc, mesh->owned, mesh->natural, mesh->identity));
  PetscCall(TwoGridSetReuseBasis(linear->pc, PETSC_TRUE));
  PetscCall(CreateSystem(linear));
  PetscCall(ChooseFactorization(linear));
  PetscCall(MatCreateVecs(linear->matrix, &linear->work, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleLinearClear(ShaleLinear *linear)
{
  PetscFunctionBeginUser;
  PetscCall(KSPDestroy(&linear->ksp));
  PetscCall(MatDestroy(&linear->system));
  PetscCall(MatDestroy(&linear->matrix));
  PetscCall(VecDestroy(&linear->work));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleLinearOfferBasis(ShaleLinear *linear, const char *path)
{
  linear->basis_optional = true;
  return TwoGridLoadBasis(linear->pc, path);
}

/* The basis comes from the stiffness at its bound, so it serves every step size and pressure. */
static PetscErrorCode GiveStiffness(ShaleLinear *linear)
{
  Mat stiffness;

  PetscFunctionBeginUser;
  PetscCall(MatDuplicate(linear->matrix, MAT_SHARE_NONZERO_PATTERN, &stiffness));
  PetscCall(ShaleModelAssemble(
      linear->model, (ShaleLinearization){.slope = SHALE_SLOPE_BOUND, .stiffness_only = true},
      stiffness));
  PetscCall(TwoGridSetStiffness(linear->pc, stiffness));
  PetscCall(MatDestroy(&stiffness));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetUp(ShaleLinear *linear)
{
  PetscErrorCode refused;

  PetscFunctionBeginUser;
  if (linear->two_grid && !linear->built) PetscCall(GiveStiffness(linear));
  if (linear->basis_optional) {
    linear->basis_optional = false;
    PetscCall(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
    refused = PCSetUp(linear->pc);
    PetscCall(PetscPopErrorHandler());
    if (refused) {
      linear->basis_refused = true;
      PetscCall(PetscPrintf(linear->model->mesh->comm,
                            "The stored basis cannot be used; computing it again.\n"));
      PetscCall(TwoGridLoadBasis(linear->pc, NULL));
    }
  }
  PetscCall(KSPSetUp(linear->ksp));
  PetscCall(KSPSetUpOnBlocks(linear->ksp));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static bool IsDue(const ShaleLinear *linear, PetscReal per_step, PetscInt step)
{
  const PetscInt lag = linear->model->description->time.preconditioner_lag;

  if (!linear->built || linear->exact) return true;
  if (lag) return step - linear->built_step >= lag;
  return linear->excess > RENEWAL_COST || per_step > 4 * linear->built_per_step ||
         linear->built_per_step > 4 * per_step;
}

PetscErrorCode ShaleLinearUpdate(ShaleLinear *linear, ShaleLinearization how, PetscInt step,
                                 bool renew)
{
  ShaleSeconds *seconds = &linear->statistics->seconds;
  const double start = MPI_Wtime();
  double assembled;

  PetscFunctionBeginUser;
  PetscCall(ShaleModelAssemble(linear->model, how, linear->matrix));
  assembled = MPI_Wtime();
  seconds->assembly += assembled - start;
  renew = renew || IsDue(linear, how.per_step, step);
  PetscCall(KSPSetReusePreconditioner(linear->ksp, renew ? PETSC_FALSE : PETSC_TRUE));
  PetscCall(KSPSetOperators(linear->ksp, linear->system, linear->matrix));
  if (!renew) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(SetUp(linear));
  seconds->setup += MPI_Wtime() - assembled;
  linear->built = true;
  linear->residual_known = false;
  linear->built_step = step;
  linear->built_per_step = how.per_step;
  linear->pace = linear->excess = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Account(ShaleLinear *linear, Vec right, PetscReal size, Vec solution)
{
  ShaleStatistics *statistics = linear->statistics;
  const PetscReal iterations = (PetscReal)linear->iterations;
  PetscReal recursive, left;

  PetscFunctionBeginUser;
  statistics->linear_solves++;
  statistics->linear_iterations += iterations;
  statistics->linear_iterations_max = PetscMax(statistics->linear_iterations_max, iterations);
  if (size == 0 || linear->residual_known) PetscFunctionReturn(PETSC_SUCCESS);
  /* For the coarse model this product would be a seventh of each step. */
  linear->residual_known = linear->model->description->time.scheme == SHALE_SCHEME_MULTISCALE;
  PetscCall(MatResidual(linear->system, right, solution, linear->work));
  PetscCall(VecNorm(linear->work, NORM_2, &left));
  statistics->true_residual_max = PetscMax(statistics->true_residual_max, left / size);
  PetscCall(KSPGetResidualNorm(linear->ksp, &recursive));
  if (recursive > 0 && recursive < size) {
    const PetscReal decades = PetscLog10Real(size / recursive);

    if (linear->pace == 0) linear->pace = iterations / decades;
    linear->excess = PetscMax(0, linear->excess + iterations - linear->pace * decades);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleLinearSolve(ShaleLinear *linear, Vec right, Vec solution, ShaleMessage *failure)
{
  KSPConvergedReason reason = KSP_CONVERGED_ITS;
  PetscReal size;
  double start;

  PetscFunctionBeginUser;
  PetscCall(VecNorm(right, NORM_2, &size));
  if (!isfinite(size)) {
    ShaleFail(
        failure,
        "the residual is not a finite number (NaN); check the sizes and units of the parameters");
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  start = MPI_Wtime();
  if (linear->model->description->time.scheme == SHALE_SCHEME_MULTISCALE)
    PetscCall(TwoGridSolveCoarse(linear->pc, right, solution));
  else {
    PetscCall(KSPSolve(linear->ksp, right, solution));
    PetscCall(KSPGetConvergedReason(linear->ksp, &reason));
    PetscCall(KSPGetIterationNumber(linear->ksp, &linear->iterations));
  }
  linear->statistics->seconds.solve += MPI_Wtime() - start;
  if (reason > 0) PetscCall(Account(linear, right, size, solution));
  else if (reason == KSP_DIVERGED_NANORINF)
    ShaleFail(failure, "the linear solver met a number that is not finite (NaN); check the sizes "
                       "and units of the parameters");
  else
    ShaleFail(failure,
              "the linear solver did not converge (%s after %" PetscInt_FMT
              " iterations); raise %s",
              KSPConvergedReasons[reason], linear->iterations,
              linear->two_grid ? "-ksp_max_it or -twogrid_threshold"
                               : "-ksp_max_it or choose another -pc_type");
  PetscFunctionReturn(PETSC_SUCCESS);
}
