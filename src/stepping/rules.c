#include "stepping/rules.h"

#define MAX_GROWTH 2 /* of a step; the second-order formula is stable up to 1 + sqrt(2) */
#define QUIET 3e-5   /* a step counts as moving at least this fraction of the movable gas */

/* Equal and planned steps run from one stop to the next. Only a step that was retried is shorter,
   and the following ones grow back. */
static void BeginGiven(ShaleStepper *stepper, bool changed, PetscReal stop)
{
  (void)stop;
  if (changed) stepper->state->next_step = PETSC_MAX_REAL;
}

static PetscErrorCode JudgeGiven(ShaleStepper *stepper, const ShaleStep *step, bool *accepted)
{
  PetscFunctionBeginUser;
  (void)step;
  *accepted = true;
  stepper->state->next_step = PetscMin(MAX_GROWTH * stepper->state->next_step, PETSC_MAX_REAL);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal NextEqualEnd(const ShaleStepper *stepper)
{
  const PetscReal end = stepper->time->end, count = (PetscReal)stepper->time->steps;

  return end * (floor(stepper->state->time / end * count + 1e-6) + 1) / count;
}

/* Sizes that are equal to the last bit let the fixed operator be kept. */
static PetscReal EqualSize(const ShaleStepper *stepper, PetscReal size)
{
  const PetscReal equal = stepper->time->end / (PetscReal)stepper->time->steps;

  return PetscIsCloseAtTol(size, equal, 1e-7, 0) ? equal : size;
}

static PetscReal NextPlannedEnd(const ShaleStepper *stepper)
{
  return ShalePlanNext(&stepper->plan, stepper->state->time);
}

/* Lagrange's weight of the a-th of count points, at x. */
static PetscReal Lagrange(int count, const PetscReal points[], int a, PetscReal x)
{
  PetscReal weight = 1;

  for (int b = 0; b < count; b++)
    if (b != a) weight *= (x - points[b]) / (points[a] - points[b]);
  return weight;
}

/* A plan's steps take backward differences in s = sqrt(t - t_c), where t_c is the last change of
   control, with du/dt = (du/ds) / (2 s). They are exact for gas that grows as s, in linear flow,
   and as s^2, at a constant rate. With k past levels s_a and their Lagrange polynomials L_a,

     du/ds = sum_a (u - L_a(s) u_a) / (s - s_a).

   k is 3 once there are so many levels since t_c, unless their spacing is very uneven. */
static void UseRootOfTime(const ShaleStepper *stepper, ShaleStep *step)
{
  const ShaleState *state = stepper->state;
  const PetscReal now = state->time - ShalePlanLastChange(&stepper->plan, state->time);
  const PetscReal last = now - state->past_steps[0], end = sqrt(now + step->size);
  const PetscReal roots[SHALE_LEVELS] = {sqrt(fmax(now, 0)), sqrt(fmax(last, 0)),
                                         sqrt(fmax(last - state->past_steps[1], 0))};
  const bool third = stepper->plan.third_order && step->degree == 2 &&
                     state->past_steps[0] <= stepper->rule->greatest_ratio * state->past_steps[1];
  PetscReal own = 0, past[SHALE_LEVELS] = {0};

  if (step->carry == 0 || last < 1e-6 * now || now <= 0) return;
  for (int a = 0; a < 2 + third; a++) {
    own += 1 / (end - roots[a]);
    past[a] = Lagrange(2 + third, roots, a, end) / (end - roots[a]);
  }
  step->per_step = own / (2 * end);
  step->carry = past[0] / own - 1;
  step->older_carry = -past[2] / own;
  for (int a = 0; a <= step->degree; a++)
    step->weights[a] = Lagrange(step->degree + 1, roots, a, end);
}

/* Where the rock empties within a step or two, a formula of higher order takes more gas than there
   is. The step is then taken again, starting over at first order. */
static PetscErrorCode JudgePlanned(ShaleStepper *stepper, const ShaleStep *step, bool *accepted)
{
  const ShaleCase *description = stepper->model->description;
  const PetscReal *bounds = description->bounds, mean = stepper->last.totals.mean_pressure;
  const PetscReal slack = 1e-6 * (bounds[1] - bounds[0]);

  PetscFunctionBeginUser;
  *accepted = step->carry == 0 || !((description->bounded_below && mean < bounds[0] - slack) ||
                                    (description->bounded_above && mean > bounds[1] + slack));
  if (*accepted) PetscCall(JudgeGiven(stepper, step, accepted));
  else stepper->state->smooth_steps = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Step sizes are rounded down to powers of 2^(1/4). Runs on different rank counts differ by
   round-off, and this makes them take the same steps. */
static PetscReal RoundSize(PetscReal size)
{
  return exp2(floor(4 * log2(size) + 1e-6) / 4);
}

/* The first steps after a change have no error estimate, so they must be too small to matter. */
static void BeginControlled(ShaleStepper *stepper, bool changed, PetscReal stop)
{
  ShaleState *state = stepper->state;
  const PetscReal first = PetscMax(PetscMax(stepper->time->first_step, 1e-8 * state->time),
                                   stepper->rows.usual_length / 1000);

  if (changed) state->next_step = PetscMin(first, RoundSize((stop - state->time) / 100));
}

/* S_lin - S(p) at an unknown: the storage that the fixed operator has too much, and that the
   explicit side takes back one step late. That delay is an error of its own. */
static PetscReal LaggedStorage(const ShaleStepper *stepper, PetscInt unknown, PetscReal slope)
{
  const ShaleModel *model = stepper->model;
  PetscReal bound = 0;

  if (stepper->time->scheme->iteration != SHALE_ITERATION_NONE) return 0;
  for (const ShaleTerm *term = model->storage; term < model->storage + SHALE_STORAGE_TERMS; term++)
    if (term->present)
      bound += term->capacity[unknown] * term->slopes[ShaleIsFracture(model->mesh, unknown)][1];
  return PetscMax(0, bound - slope);
}

/* The step's error in gas over the gas that it moved, by Milne's device:

     error = sum_i (C S_i + S_lagged,i) |p_i - predicted_i| / sum_i S_i |p_i - p_n,i|.

   S_i is the slope of the gas stored at unknown i. C = 1 / (per_step span), where span is the time
   from the oldest level of the prediction to the step's end. */
static PetscErrorCode Estimate(ShaleStepper *stepper, const ShaleStep *step, PetscReal *error)
{
  const ShaleModel *model = stepper->model;
  const ShaleState *state = stepper->state;
  const PetscReal span =
      step->size + state->past_steps[0] + (step->degree == 2) * state->past_steps[1];
  const PetscReal range = state->statistics.highest_pressure - state->statistics.lowest_pressure;
  const PetscReal *trial, *predicted, *before;
  PetscReal sums[2] = {0}, slope;

  PetscFunctionBeginUser;
  PetscCall(ShaleControlPredict(stepper, step, stepper->correction));
  PetscCall(VecGetArrayRead(stepper->trial, &trial));
  PetscCall(VecGetArrayRead(stepper->correction, &predicted));
  PetscCall(VecGetArrayRead(state->pressure[0], &before));
  for (PetscInt i = 0; i < model->mesh->owned; i++) {
    ShaleModelGasAt(model, i, trial[i], &slope);
    sums[0] += (slope / (step->per_step * span) + LaggedStorage(stepper, i, slope)) *
               PetscAbsReal(trial[i] - predicted[i]);
    sums[1] += slope * (PetscAbsReal(trial[i] - before[i]) + QUIET * range +
                        1e-10 * PetscAbsReal(before[i]));
  }
  PetscCall(VecRestoreArrayRead(state->pressure[0], &before));
  PetscCall(VecRestoreArrayRead(stepper->correction, &predicted));
  PetscCall(VecRestoreArrayRead(stepper->trial, &trial));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPIU_REAL, MPI_SUM, model->mesh->comm));
  *error = sums[0] > 0 ? sums[0] / sums[1] : 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The elementary controller: tau_next = tau (tolerance / error)^(1 / order). */
static PetscErrorCode JudgeControlled(ShaleStepper *stepper, const ShaleStep *step, bool *accepted)
{
  const ShaleTimeCase *time = stepper->time;
  PetscReal error, factor = 1;

  PetscFunctionBeginUser;
  if (step->degree == time->order) {
    PetscCall(Estimate(stepper, step, &error));
    *accepted = error <= 2 * time->tolerance;
    factor = PetscClipInterval(PetscPowReal(time->tolerance / (error + 1e-300), 1.0 / step->degree),
                               0.2, MAX_GROWTH);
  }
  stepper->state->next_step = RoundSize(factor * step->size);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A short row takes the steps that rows.c gives it, and a long one is under error control. */
static void BeginRow(ShaleStepper *stepper, bool changed, PetscReal stop)
{
  ShaleState *state = stepper->state;
  bool at_rates = true;

  for (int w = 0; w < stepper->model->wells.count; w++)
    at_rates = at_rates && state->sources[w].mode != SHALE_WELL_AT_PRESSURE &&
               stepper->model->wells.wells[w].mode != SHALE_WELL_AT_PRESSURE;
  stepper->row = ShaleRowsPlan(&stepper->rows, stepper->time, state->time, stop, at_rates);
  if (stepper->row.first > 0) state->next_step = stepper->row.first;
  else BeginControlled(stepper, changed, stop);
}

static PetscErrorCode JudgeRow(ShaleStepper *stepper, const ShaleStep *step, bool *accepted)
{
  PetscFunctionBeginUser;
  if (stepper->row.growth > 0) stepper->state->next_step = stepper->row.growth * step->size;
  else PetscCall(JudgeControlled(stepper, step, accepted));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static const ShaleStepRule EQUAL = {.next_end = NextEqualEnd,
                                    .begin = BeginGiven,
                                    .exact_size = EqualSize,
                                    .judge = JudgeGiven,
                                    .greatest_ratio = 1.2 * MAX_GROWTH};
static const ShaleStepRule PLANNED = {.next_end = NextPlannedEnd,
                                      .begin = BeginGiven,
                                      .amend_formula = UseRootOfTime,
                                      .judge = JudgePlanned,
                                      .greatest_ratio = 3 * MAX_GROWTH};
static const ShaleStepRule BY_ROWS = {
    .begin = BeginRow, .judge = JudgeRow, .greatest_ratio = 1.2 * MAX_GROWTH};
static const ShaleStepRule CONTROLLED = {
    .begin = BeginControlled, .judge = JudgeControlled, .greatest_ratio = 1.2 * MAX_GROWTH};

const ShaleStepRule *ShaleStepRuleOf(const ShaleStepper *stepper)
{
  return stepper->time->steps  ? &EQUAL
         : stepper->plan.count ? &PLANNED
         : stepper->rows.count ? &BY_ROWS
                               : &CONTROLLED;
}
