/* The equations of one step, from p_n to p over the time tau. With G(p) the gas stored at each
   unknown and F(p) all that flows out of it, wells included, the model is

     dG/dt + F(p) = 0.

   The schemes differ in the first term. S(p) = G'(p) is the storage matrix, and S_lin is that with
   each law's greatest slope.

     imex, multiscale  S_lin (p - p_n) / tau + (S(p_n) - S_lin) (p_n - p_{n-1}) / tau_n
                         + F(p_n) + D_lin (p - p_n) = 0
     picard            S(p) (p - p_n) / tau + F(p) = 0
     conservative      per_step (G(p) - G(p_n) - carry (G(p_n) - G(p_{n-1}))) + F(p) = 0
     steady            F(p) = 0

   Each takes the left side at a trial pressure as the residual R, and solves

     (per_step S + D + wells) x = -R

   for a correction x. D is the symmetric part of F', and control.c gives per_step and carry.
   The planned steps of -accuracy add a term in p_{n-2}; see rules.c.
   imex solves once from the trial p_n, with the fixed S_lin and D_lin; multiscale does that in the
   coarse space. picard repeats with S and D at the last trial. conservative and steady repeat too,
   but x corrects the pseudo-pressure, in which F is nearly linear. */
#include "stepping/schemes.h"
#include "fem/ghosts.h"

/* Anderson acceleration starts only after this many of Newton's iterations. The last correction is
   never accelerated, because the rates of wells and boundaries are updated from it. */
#define PLAIN_ITERATIONS 3

ShaleSlope ShaleSchemeSlope(const ShaleScheme *scheme)
{
  static const ShaleSlope slopes[] = {[SHALE_ITERATION_NONE] = SHALE_SLOPE_BOUND,
                                      [SHALE_ITERATION_PICARD] = SHALE_SLOPE_LAGGED,
                                      [SHALE_ITERATION_NEWTON] = SHALE_SLOPE_PSEUDO};

  return slopes[scheme->iteration];
}

/* imex's explicit storage, (g'(p_n) - g'_max) (p_n - p_{n-1}) / tau_n for a term's law g. Returns
   false if that is zero: for a linear law, and just after a change of control. */
static bool LaggedChange(const ShaleStepper *stepper, const ShaleTerm *term, const PetscReal *now,
                         const PetscReal *before, PetscReal *change)
{
  const ShaleMesh *mesh = stepper->model->mesh;
  const PetscReal matrix = term->slopes[0][1], fracture = term->slopes[1][1];
  PetscReal per_step;

  if (!stepper->state->smooth_steps) return false;
  if (term->slopes[0][0] >= matrix * (1 - 1e-9) && term->slopes[1][0] >= fracture * (1 - 1e-9))
    return false;
  per_step = 1 / stepper->state->past_steps[0];
  ShaleModelSlopes(stepper->model, term, now, change);
  for (PetscInt i = 0; i < mesh->local; i++)
    change[i] = (change[i] - (ShaleIsFracture(mesh, i) ? fracture : matrix)) *
                (now[i] - before[i]) * per_step;
  return true;
}

/* The rate of change of a storage term's law, as the scheme differences it. levels are the trial,
   p_n and p_{n-1}. Returns false if the rate is zero. */
static bool FindChange(ShaleStepper *stepper, const ShaleStep *step, int t,
                       const ShaleView levels[3])
{
  const ShaleModel *model = stepper->model;
  const ShaleTerm *term = &model->storage[t];
  PetscReal *change = stepper->change[t];

  if (!term->present || step->per_step == 0) return false;
  switch (ShaleSchemeSlope(stepper->time->scheme)) {
  case SHALE_SLOPE_BOUND:
    return LaggedChange(stepper, term, levels[1].values, levels[2].values, change);
  case SHALE_SLOPE_LAGGED:
    ShaleModelSlopes(model, term, levels[0].values, change);
    for (PetscInt i = 0; i < model->mesh->local; i++)
      change[i] *= (levels[0].values[i] - levels[1].values[i]) * step->per_step;
    return true;
  default:
    ShaleModelValues(model, term, levels[0].values, change);
    for (PetscInt i = 0; i < model->mesh->local; i++)
      change[i] = (change[i] - stepper->known[t][i]) * step->per_step;
    return true;
  }
}

static PetscErrorCode FindResidual(ShaleStepper *stepper, const ShaleStep *step)
{
  const Vec vectors[3] = {stepper->trial, stepper->state->pressure[0], stepper->state->pressure[1]};
  ShaleSeconds *seconds = &stepper->state->statistics.seconds;
  const double start = MPI_Wtime();
  PetscReal *change[SHALE_STORAGE_TERMS];
  ShaleView levels[3];

  PetscFunctionBeginUser;
  PetscCall(PetscLogEventBegin(stepper->explicit_event, 0, 0, 0, 0));
  for (int k = 0; k < 3; k++) PetscCall(ShaleViewOpen(vectors[k], &levels[k]));
  for (int t = 0; t < SHALE_STORAGE_TERMS; t++)
    change[t] = FindChange(stepper, step, t, levels) ? stepper->change[t] : NULL;
  PetscCall(ShaleModelResidual(stepper->model, levels[0].values, change, stepper->residual));
  for (int k = 0; k < 3; k++) PetscCall(ShaleViewClose(&levels[k]));
  PetscCall(PetscLogEventEnd(stepper->explicit_event, 0, 0, 0, 0));
  seconds->explicit_part += MPI_Wtime() - start;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode UpdateOperator(ShaleStepper *stepper, const ShaleStep *step)
{
  const ShaleSlope slope = ShaleSchemeSlope(stepper->time->scheme);
  ShaleView trial;

  PetscFunctionBeginUser;
  if (slope == SHALE_SLOPE_BOUND && !stepper->wells_changed &&
      step->size == stepper->assembled_step)
    PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleViewOpen(stepper->trial, &trial));
  PetscCall(ShaleLinearUpdate(
      &stepper->linear,
      (ShaleLinearization){.slope = slope, .pressure = trial.values, .per_step = step->per_step},
      stepper->state->step, stepper->wells_changed));
  PetscCall(ShaleViewClose(&trial));
  stepper->assembled_step = step->size;
  stepper->wells_changed = false;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FindCorrection(ShaleStepper *stepper, const ShaleStep *step, bool renew,
                                     ShaleMessage *failure)
{
  ShaleView correction;

  PetscFunctionBeginUser;
  PetscCall(FindResidual(stepper, step));
  if (renew) PetscCall(UpdateOperator(stepper, step));
  PetscCall(VecScale(stepper->residual, -1));
  if (stepper->time->scheme->coarse_only)
    PetscCall(ShaleMultiscaleSolve(&stepper->multiscale, &stepper->linear, stepper->state,
                                   step->end, stepper->residual, stepper->correction, failure));
  else
    PetscCall(ShaleLinearSolve(&stepper->linear, stepper->residual, stepper->correction, failure));
  if (failure->text[0]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleGhostsUpdate(stepper->correction));
  PetscCall(ShaleViewOpen(stepper->correction, &correction));
  PetscCall(ShaleBoundariesCorrect(&stepper->model->boundaries, correction.values));
  PetscCall(ShaleWellsCorrect(&stepper->model->wells, correction.values));
  PetscCall(ShaleViewClose(&correction));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The change of pressure that goes with one of pseudo-pressure. For a small one, the inverse's
   series is right to about 1e-5 of it, and much cheaper than an iteration. */
static inline PetscReal PressureChange(const ShaleLaws *laws, PetscReal pressure, PetscReal change)
{
  double x;
  const double *c = ShaleLawsPiece(laws, SHALE_LAW_PSEUDO_PRESSURE, pressure, &x);
  const double per_slope = 1 / (c[1] + x * (2 * c[2] + x * 3 * c[3]));
  const double intervals = change * per_slope, bend = intervals * (c[2] + 3 * x * c[3]) * per_slope;

  if (fabs(intervals) < 4 && fabs(bend) < 3e-3) return intervals * (1 - bend) / laws->per_pressure;
  return ShaleLawsMove(laws, SHALE_LAW_PSEUDO_PRESSURE, pressure, change) - pressure;
}

/* Applies the correction, and leaves in it the change of pressure. */
static PetscErrorCode Correct(ShaleStepper *stepper)
{
  const ShaleModel *model = stepper->model;
  const bool pseudo = ShaleSchemeSlope(stepper->time->scheme) == SHALE_SLOPE_PSEUDO;
  ShaleView trial, correction;

  PetscFunctionBeginUser;
  PetscCall(ShaleViewOpen(stepper->trial, &trial));
  PetscCall(ShaleViewOpen(stepper->correction, &correction));
  for (PetscInt i = 0; pseudo && i < model->mesh->local; i++)
    correction.values[i] = PressureChange(&model->laws, trial.values[i], correction.values[i]);
  for (PetscInt i = 0; i < model->mesh->local; i++) trial.values[i] += correction.values[i];
  PetscCall(ShaleViewClose(&correction));
  PetscCall(ShaleViewClose(&trial));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The paper's measure for Picard: the change in L2 over the matrix, relative to the solution. */
static PetscErrorCode RelativeChange(const ShaleStepper *stepper, PetscReal *size)
{
  const ShaleModel *model = stepper->model;
  const PetscReal *pressure, *change;
  PetscReal sums[2] = {0};

  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(stepper->trial, &pressure));
  PetscCall(VecGetArrayRead(stepper->correction, &change));
  for (PetscInt i = 0; i < model->mesh->owned; i++) {
    sums[0] += model->volume[i] * change[i] * change[i];
    sums[1] += model->volume[i] * pressure[i] * pressure[i];
  }
  PetscCall(VecRestoreArrayRead(stepper->correction, &change));
  PetscCall(VecRestoreArrayRead(stepper->trial, &pressure));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPIU_REAL, MPI_SUM, model->mesh->comm));
  *size = sums[0] == 0 ? 0 : PetscSqrtReal(sums[0] / sums[1]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* An estimate of the error that is left, to compare with -nonlinear_tolerance. For Newton's
   iteration it is the next change to expect, |x_k| (|x_k| / |x_{k-1}|), over the range of pressure.
 */
static PetscErrorCode Remainder(const ShaleStepper *stepper, PetscReal *last_change,
                                PetscReal *remainder)
{
  const double *bounds = stepper->model->description->bounds;
  PetscReal change, largest;

  PetscFunctionBeginUser;
  *remainder = 0;
  if (stepper->time->scheme->iteration == SHALE_ITERATION_PICARD)
    PetscCall(RelativeChange(stepper, remainder));
  if (ShaleSchemeSlope(stepper->time->scheme) != SHALE_SLOPE_PSEUDO)
    PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(VecNorm(stepper->correction, NORM_INFINITY, &change));
  PetscCall(VecNorm(stepper->trial, NORM_INFINITY, &largest));
  if (change != 0)
    *remainder = change * PetscClipInterval(change / PetscMax(*last_change, change), 0.01, 1) /
                 PetscMax(bounds[1] - bounds[0], 1e-2 * largest);
  *last_change = change;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* For the conservative scheme, the past levels' part of the difference of each storage term's law
   g: known = g(p_n) + carry (g(p_n) - g(p_{n-1})) + older_carry (g(p_{n-1}) - g(p_{n-2})). */
static PetscErrorCode FindKnown(ShaleStepper *stepper, const ShaleStep *step)
{
  const ShaleModel *model = stepper->model;
  const PetscReal carries[SHALE_LEVELS] = {0, step->carry, step->older_carry};
  ShaleView past;

  PetscFunctionBeginUser;
  for (int t = 0; t < SHALE_STORAGE_TERMS; t++) {
    /* The changes and the potential are free until the first residual. */
    PetscReal *known = stepper->known[t], *newer = known, *older = stepper->change[t];

    for (int level = 0; model->storage[t].present && level < SHALE_LEVELS; level++) {
      if (level && carries[level] == 0) break;
      PetscCall(ShaleViewOpen(stepper->state->pressure[level], &past));
      ShaleModelValues(model, &model->storage[t], past.values, level ? older : known);
      PetscCall(ShaleViewClose(&past));
      if (!level) continue;
      for (PetscInt i = 0; i < model->mesh->local; i++)
        known[i] += carries[level] * (newer[i] - older[i]);
      newer = older;
      older = model->fluxes[SHALE_DARCY].potential;
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Makes the first trial. */
static PetscErrorCode Begin(ShaleStepper *stepper, const ShaleStep *step)
{
  const ShaleModel *model = stepper->model;
  const ShaleCase *description = model->description;
  const bool conservative = stepper->time->scheme->conservative;
  ShaleView trial, now;

  PetscFunctionBeginUser;
  PetscCall(ShaleControlPredict(stepper, conservative ? step : &(ShaleStep){0}, stepper->trial));
  if (!conservative) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleViewOpen(stepper->trial, &trial));
  PetscCall(ShaleViewOpen(stepper->state->pressure[0], &now));
  for (PetscInt i = 0; description->bounded_below && i < model->mesh->local; i++)
    trial.values[i] = PetscMax(trial.values[i], PetscMin(description->bounds[0], now.values[i]));
  PetscCall(ShaleViewClose(&now));
  PetscCall(ShaleViewClose(&trial));
  PetscCall(FindKnown(stepper, step));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSchemeResidual(ShaleStepper *stepper, const ShaleStep *step)
{
  const ShaleScheme *scheme = stepper->time->scheme;
  ShaleStepper at_start;
  ShaleView change;

  PetscFunctionBeginUser;
  if (scheme->conservative) PetscCall(FindKnown(stepper, step));
  if (scheme->iteration != SHALE_ITERATION_NONE) PetscFunctionReturn(FindResidual(stepper, step));
  at_start = *stepper;
  at_start.trial = stepper->correction;
  PetscCall(ShaleControlPredict(stepper, &(ShaleStep){0}, at_start.trial));
  PetscCall(FindResidual(&at_start, step));
  PetscCall(VecAYPX(stepper->correction, -1, stepper->trial));
  PetscCall(ShaleGhostsUpdate(stepper->correction));
  PetscCall(ShaleViewOpen(stepper->correction, &change));
  PetscCall(
      ShaleModelAddFixedProduct(stepper->model, step->per_step, change.values, stepper->residual));
  PetscCall(ShaleViewClose(&change));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Iterates with the wells in their present modes, unless one meets its limit on the way. */
static PetscErrorCode Iterate(ShaleStepper *stepper, const ShaleStep *step, bool may_switch,
                              ShaleMessage *failure)
{
  PetscReal last_change = 0, remainder = 0;

  PetscFunctionBeginUser;
  stepper->anderson.count = 0;
  for (PetscInt i = 0; i < stepper->time->nonlinear_iterations; i++) {
    /* With -accuracy a step mostly ends with its second correction. If the first was about as small
       as a solve's tolerance, a new matrix would gain nothing. */
    const bool renew = i != 1 || stepper->model->description->adaptation.accuracy == 0 ||
                       stepper->time->scheme->steady ||
                       remainder > 5 * stepper->time->linear_tolerance ||
                       !ShaleWellsAreOnLiftCurves(&stepper->model->wells);

    PetscCall(FindCorrection(stepper, step, renew, failure));
    if (failure->text[0]) PetscFunctionReturn(PETSC_SUCCESS);
    stepper->last.nonlinear_iterations++;
    stepper->wells_changed = may_switch && ShaleWellsMeetLimits(&stepper->model->wells);
    if (stepper->wells_changed) PetscFunctionReturn(PETSC_SUCCESS);
    PetscCall(Correct(stepper));
    PetscCall(Remainder(stepper, &last_change, &remainder));
    if (remainder <= stepper->time->nonlinear_tolerance &&
        ShaleWellsAreOnLiftCurves(&stepper->model->wells))
      PetscFunctionReturn(PETSC_SUCCESS);
    /* imex repeats its one solve only for a new tangent of a lift curve. */
    if (stepper->time->scheme->iteration == SHALE_ITERATION_NONE) PetscCall(Begin(stepper, step));
    if (i < PLAIN_ITERATIONS || stepper->time->scheme->iteration != SHALE_ITERATION_NEWTON)
      continue;
    PetscCall(ShaleAndersonMix(&stepper->anderson, stepper->trial, stepper->correction));
    PetscCall(ShaleGhostsUpdate(stepper->trial));
    if (stepper->anderson.count > 1) last_change = 0; /* mixing hides the rate of convergence */
  }
  ShaleFail(failure,
            "the nonlinear iteration did not converge (%.2g is left); take smaller steps, or raise "
            "-nonlinear_max_iterations",
            remainder);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSchemeSolve(ShaleStepper *stepper, const ShaleStep *step, ShaleMessage *failure)
{
  ShaleWells *wells = &stepper->model->wells;

  PetscFunctionBeginUser;
  PetscCall(Begin(stepper, step));
  /* A well that is exactly at its limit could switch for ever; either mode is then right. */
  for (int switches = 2 + 2 * wells->count;; switches--) {
    PetscCall(Iterate(stepper, step, switches > 0, failure));
    if (failure->text[0]) break;
    if (!stepper->wells_changed)
      stepper->wells_changed = switches > 0 && ShaleWellsLeaveLimits(wells);
    if (!stepper->wells_changed) break;
    if (ShaleSchemeSlope(stepper->time->scheme) == SHALE_SLOPE_BOUND)
      PetscCall(Begin(stepper, step));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
