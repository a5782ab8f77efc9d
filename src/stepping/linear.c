#include "stepping/linear.h"
#include "stepping/band.h"
#include "stepping/choice.h"

#include <twogrid.h>

/* About what a new coarse operator and a new basis cost, in iterations. */
#define RENEWAL_COST 12
#define BASIS_COST 200

/* With NULL for the value, whether the option has any. */
static bool IsGiven(const char *name, const char *value)
{
  PetscBool found = PETSC_FALSE;
  const char *text = NULL;

  (void)PetscOptionsFindPair(NULL, NULL, name, &text, &found);
  return found && (!value || (text && !strcmp(text, value)));
}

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

/* A factorization lacks the terms of wells that hold a rate, so CG adds them: one iteration each.
 */
static PetscErrorCode CreateSystem(ShaleLinear *linear)
{
  const ShaleCase *description = linear->model->description;
  const ShaleMesh *mesh = linear->model->mesh;
  bool rates = false, factors = IsGiven("-pc_type", PCCHOLESKY) || IsGiven("-pc_type", PCLU);

  PetscFunctionBeginUser;
  for (int w = 0; w < description->well_count; w++)
    for (size_t i = 0; i < description->wells[w].schedule.count; i++)
      rates = rates || description->wells[w].schedule.controls[i].kind == SHALE_CONTROL_RATE ||
              description->wells[w].schedule.controls[i].head_pressure > 0;
  if (!rates) {
    PetscCall(PetscObjectReference((PetscObject)linear->matrix));
    linear->system = linear->matrix;
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  ShaleRequire(!linear->exact || factors, mesh->comm,
               "a well that holds a rate or a wellhead pressure needs a Krylov method or -pc_type "
               "cholesky, not -ksp_type preonly alone or -scheme multiscale");
  if (linear->exact) PetscCall(KSPSetType(linear->ksp, KSPCG));
  if (linear->exact) PetscCall(KSPSetNormType(linear->ksp, KSP_NORM_UNPRECONDITIONED));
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

/* With linear->pc set, the KSP is made around that two-grid. */
static PetscErrorCode CreateSolver(ShaleLinear *linear)
{
  const ShaleMesh *mesh = linear->model->mesh;
  const ShaleScheme *scheme = linear->model->description->time.scheme;
  PetscBool direct;

  PetscFunctionBeginUser;
  PetscCall(KSPCreate(mesh->comm, &linear->ksp));
  PetscCall(KSPSetType(linear->ksp, KSPCG));
  PetscCall(KSPSetNormType(linear->ksp, KSP_NORM_UNPRECONDITIONED));
  /* At high contrast the residual grows by many decades before it falls. */
  PetscCall(KSPSetTolerances(linear->ksp, linear->model->description->time.linear_tolerance,
                             PETSC_CURRENT, 1e30, PETSC_CURRENT));
  if (linear->inherited) PetscCall(KSPSetPC(linear->ksp, linear->pc));
  PetscCall(KSPGetPC(linear->ksp, &linear->pc));
  PetscCall(TwoGridRegister());
  PetscCall(linear->factored ? TwoGridAttachCholesky(linear->pc) : TwoGridAttach(linear->pc));
  if (linear->factored) PetscCall(KSPSetType(linear->ksp, KSPPREONLY));
  PetscCall(KSPSetFromOptions(linear->ksp));
  PetscCall(PetscObjectTypeCompare((PetscObject)linear->ksp, KSPPREONLY, &direct));
  if (direct) PetscCall(KSPSetNormType(linear->ksp, KSP_NORM_NONE));
  PetscCall(TwoGridSetReuseBasis(linear->pc, PETSC_TRUE));
  PetscCall(TwoGridSetCoarseModel(linear->pc, (PetscBool)scheme->coarse_only));
  if (linear->inherited) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(TwoGridSetCoordinates(linear->pc, mesh->dim, mesh->owned, mesh->coordinates));
  PetscCall(TwoGridSetNaturalOrder(linear->pc, mesh->owned, mesh->natural, mesh->identity));
  PetscCall(ChooseFactorization(linear));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static bool IsPhysics(const ShaleSetting *setting)
{
  return setting->fixed;
}

static bool IsKrylovs(const ShaleSetting *setting)
{
  return ShaleSettingStartsWith(setting, "-ksp_|-scheme");
}

static bool IsPreconditioners(const ShaleSetting *setting)
{
  return !setting->option && !IsKrylovs(setting);
}

/* An outdated basis costs a preconditioner only iterations, but it changes the coarse model's
   results. One that the user loads is kept in any case. */
static PetscErrorCode Inherit(ShaleLinear *linear, const ShaleLinear *earlier)
{
  const ShaleCase *now = linear->model->description, *before = earlier->model->description;
  PetscBool loaded;
  bool outdated;

  PetscFunctionBeginUser;
  PetscCall(PetscObjectReference((PetscObject)earlier->matrix));
  linear->matrix = earlier->matrix;
  PetscCall(PetscOptionsHasName(NULL, NULL, "-twogrid_load_basis", &loaded));
  outdated = !loaded && (earlier->basis.outdated || now->bounds[0] != before->bounds[0] ||
                         now->bounds[1] != before->bounds[1] ||
                         !ShaleOptionsAgree(&now->options, &before->options, IsPhysics));
  if (!(earlier->built || earlier->inherited) || earlier->basis.offered ||
      earlier->factored != linear->factored || (outdated && now->time.scheme->coarse_only) ||
      now->time.scheme->coarse_only != before->time.scheme->coarse_only ||
      !ShaleOptionsAgree(&now->options, &before->options, IsPreconditioners))
    PetscFunctionReturn(PETSC_SUCCESS);
  if (ShaleOptionsAgree(&now->options, &before->options, IsKrylovs)) {
    PetscCall(PetscObjectReference((PetscObject)earlier->ksp));
    linear->ksp = earlier->ksp;
  } else if (!earlier->two_grid) PetscFunctionReturn(PETSC_SUCCESS);
  linear->inherited = true;
  linear->pc = earlier->pc;
  linear->basis = earlier->basis;
  linear->basis.outdated = outdated && earlier->basis.exists;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleLinearInit(ShaleModel *model, ShaleStatistics *statistics,
                               const ShaleLinear *earlier, ShaleLinear *linear)
{
  const bool coarse_only = model->description->time.scheme->coarse_only;

  PetscFunctionBeginUser;
  *linear = (ShaleLinear){.model = model, .statistics = statistics};
  PetscCall(ShalePreferFactorization(model, &linear->factored));
  if (earlier) PetscCall(Inherit(linear, earlier));
  else PetscCall(ShaleModelCreateMatrix(model, &linear->matrix));
  if (!linear->ksp) PetscCall(CreateSolver(linear));
  linear->exact = coarse_only || linear->factored || IsGiven("-ksp_type", KSPPREONLY);
  PetscCall(ShaleBandIsAttached(linear->pc, &linear->banded));
  PetscCall(TwoGridIsAttached(linear->pc, &linear->two_grid));
  ShaleRequire(linear->two_grid || !coarse_only, model->mesh->comm,
               "-scheme multiscale needs the two-grid; leave out -pc_type");
  PetscCall(CreateSystem(linear));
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
  linear->basis = (ShaleBasisUse){.offered = true};
  linear->inherited = false;
  return TwoGridLoadBasis(linear->pc, path);
}

PetscErrorCode ShaleLinearForget(ShaleLinear *linear)
{
  PetscBool loaded;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsHasName(NULL, NULL, "-twogrid_load_basis", &loaded));
  if (loaded)
    ShaleNote(linear->model->description->notices,
              "-twogrid_load_basis is not used: the basis is computed whenever a zone opens");
  linear->basis = (ShaleBasisUse){0};
  linear->built = linear->inherited = false;
  PetscCall(TwoGridLoadBasis(linear->pc, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The basis is computed from D_lin, the stiffness with the laws' greatest slopes, so it serves
   every step size and pressure. */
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

/* Once the matrix has its pattern: the last choice for -pc_type cholesky alone. */
static PetscErrorCode TryBand(ShaleLinear *linear)
{
  const ShaleOptions *options = &linear->model->description->options;
  bool alone = !linear->banded && IsGiven("-pc_type", PCCHOLESKY);
  PetscMPIInt size;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(linear->model->mesh->comm, &size));
  for (size_t i = 0; alone && i < options->count; i++)
    alone = !ShaleSettingStartsWith(&options->settings[i], "-pc_factor_|-mat_");
  if (alone && size == 1) PetscCall(ShaleBandTry(linear->pc, linear->matrix));
  PetscCall(ShaleBandIsAttached(linear->pc, &linear->banded));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetUp(ShaleLinear *linear)
{
  PetscErrorCode refused;

  PetscFunctionBeginUser;
  if (!linear->built && !linear->inherited) PetscCall(TryBand(linear));
  if (linear->two_grid && !linear->basis.exists) PetscCall(GiveStiffness(linear));
  if (linear->basis.offered) {
    linear->basis.offered = false;
    PetscCall(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
    refused = PCSetUp(linear->pc);
    PetscCall(PetscPopErrorHandler());
    if (refused) {
      linear->basis_refused = true;
      ShaleNote(linear->model->description->notices,
                "The stored basis cannot be used, and is computed again");
      PetscCall(TwoGridLoadBasis(linear->pc, NULL));
    }
  }
  PetscCall(KSPSetUp(linear->ksp));
  PetscCall(KSPSetUpOnBlocks(linear->ksp));
  linear->basis.exists = linear->two_grid;
  linear->fresh_rate = linear->wasted_iterations = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode RenewBasis(ShaleLinear *linear)
{
  const double start = MPI_Wtime();

  PetscFunctionBeginUser;
  linear->basis = (ShaleBasisUse){0};
  PetscCall(TwoGridLoadBasis(linear->pc, NULL));
  PetscCall(KSPSetReusePreconditioner(linear->ksp, PETSC_FALSE));
  PetscCall(SetUp(linear));
  linear->statistics->seconds.setup += MPI_Wtime() - start;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Whether the preconditioner should follow the new matrix: when the iterations wasted since its
   last set-up would have paid for another, or when the step has changed fourfold. */
static bool IsDue(const ShaleLinear *linear, PetscReal per_step, PetscInt step)
{
  const PetscInt lag = linear->model->description->time.preconditioner_lag;

  if (!linear->built || linear->exact) return true;
  if (lag) return step - linear->built_step >= lag;
  return linear->wasted_iterations > RENEWAL_COST || per_step > 4 * linear->built_per_step ||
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
  if (!linear->banded || step % 16 == 0) linear->residual_known = false;
  linear->built_step = step;
  linear->set_ups++;
  linear->built_per_step = how.per_step;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* decades is the number of factors of ten by which a solve reduced the residual. */
static void CountWaste(ShaleLinear *linear, PetscReal iterations, PetscReal decades)
{
  ShaleBasisUse *basis = &linear->basis;

  if (linear->fresh_rate == 0) linear->fresh_rate = iterations / decades;
  linear->wasted_iterations =
      PetscMax(0, linear->wasted_iterations + iterations - linear->fresh_rate * decades);
  if (!basis->outdated) {
    basis->iterations += iterations;
    basis->decades += decades;
  } else if (basis->decades > 0)
    basis->wasted_iterations = PetscMax(0, basis->wasted_iterations + iterations - 1 -
                                               1.5 * decades * basis->iterations / basis->decades);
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
  /* For a factorization, this product would be a seventh of each step. */
  linear->residual_known = linear->factored || (linear->banded && linear->exact);
  PetscCall(MatResidual(linear->system, right, solution, linear->work));
  PetscCall(VecNorm(linear->work, NORM_2, &left));
  statistics->true_residual_max = PetscMax(statistics->true_residual_max, left / size);
  PetscCall(KSPGetResidualNorm(linear->ksp, &recursive));
  if (recursive > 0 && recursive < size)
    CountWaste(linear, iterations, PetscLog10Real(size / recursive));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A solve with an outdated basis is given up once a new basis would have been cheaper. */
static PetscErrorCode TryOutdatedBasis(ShaleLinear *linear, Vec right, Vec solution,
                                       KSPConvergedReason *reason)
{
  PetscBool strict;
  PetscInt limit;

  PetscFunctionBeginUser;
  PetscCall(KSPGetTolerances(linear->ksp, NULL, NULL, NULL, &limit));
  PetscCall(KSPGetErrorIfNotConverged(linear->ksp, &strict));
  PetscCall(KSPSetErrorIfNotConverged(linear->ksp, PETSC_FALSE));
  PetscCall(KSPSetTolerances(linear->ksp, PETSC_CURRENT, PETSC_CURRENT, PETSC_CURRENT,
                             PetscMin(limit, BASIS_COST)));
  PetscCall(KSPSolve(linear->ksp, right, solution));
  PetscCall(KSPGetConvergedReason(linear->ksp, reason));
  PetscCall(KSPSetTolerances(linear->ksp, PETSC_CURRENT, PETSC_CURRENT, PETSC_CURRENT, limit));
  PetscCall(KSPSetErrorIfNotConverged(linear->ksp, strict));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Iterate(ShaleLinear *linear, Vec right, Vec solution,
                              KSPConvergedReason *reason)
{
  PetscFunctionBeginUser;
  *reason = KSP_CONVERGED_ITERATING;
  if (linear->basis.outdated && linear->basis.wasted_iterations <= BASIS_COST)
    PetscCall(TryOutdatedBasis(linear, right, solution, reason));
  if (*reason <= 0) {
    if (linear->basis.outdated) PetscCall(RenewBasis(linear));
    PetscCall(KSPSolve(linear->ksp, right, solution));
    PetscCall(KSPGetConvergedReason(linear->ksp, reason));
  }
  PetscCall(KSPGetIterationNumber(linear->ksp, &linear->iterations));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleLinearMeasure(Vec right, PetscReal *size, ShaleMessage *failure)
{
  PetscFunctionBeginUser;
  PetscCall(VecNorm(right, NORM_2, size));
  if (!isfinite(*size))
    ShaleFail(
        failure,
        "the residual is not a finite number (NaN); check the sizes and units of the parameters");
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleLinearSolve(ShaleLinear *linear, Vec right, Vec solution, ShaleMessage *failure)
{
  ShaleSeconds *seconds = &linear->statistics->seconds;
  KSPConvergedReason reason = KSP_CONVERGED_ITS;
  PetscReal size;
  double start;

  PetscFunctionBeginUser;
  PetscCall(ShaleLinearMeasure(right, &size, failure));
  if (!isfinite(size)) PetscFunctionReturn(PETSC_SUCCESS);
  start = MPI_Wtime() - seconds->setup; /* a new basis counts as set-up */
  if (linear->banded && linear->exact && !ShaleWellsHaveReturnFlow(&linear->model->wells)) {
    PetscCall(PCApply(linear->pc, right, solution));
    linear->iterations = 1;
  } else PetscCall(Iterate(linear, right, solution, &reason));
  seconds->solve += MPI_Wtime() - seconds->setup - start;
  if (reason > 0) PetscCall(Account(linear, right, size, solution));
  else if (reason == KSP_DIVERGED_NANORINF)
    ShaleFail(failure, "the linear solver met a number that is not finite (NaN); check the sizes "
                       "and units of the parameters");
  else if (reason == KSP_DIVERGED_PC_FAILED)
    ShaleFail(failure, "the preconditioner could not be set up for this step's matrix; check the "
                       "sizes and units of the parameters, or choose another -pc_type");
  else
    ShaleFail(failure,
              "the linear solver did not converge (%s after %" PetscInt_FMT
              " iterations); raise -ksp_max_it or choose another -pc_type",
              KSPConvergedReasons[reason], linear->iterations);
  PetscFunctionReturn(PETSC_SUCCESS);
}
