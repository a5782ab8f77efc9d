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

/* A plan's steps take the same formulas in s = sqrt(t - t_c), where t_c is the last change of
   control, with du/dt = (du/ds) / (2 s). They are then exact for gas that grows as s, in linear
   flow, and as s^2, at a constant rate. That leaves a tenth of the error in the rate. */
static void UseRootOfTime(const ShaleStepper *stepper, ShaleStep *step)
{
  const ShaleState *state = stepper->state;
  const PetscReal now = state->time - ShalePlanLastChange(&stepper->plan, state->time);
  const PetscReal last = now - state->past_steps[0], end = sqrt(now + step->size);
  const PetscReal roots[SHALE_LEVELS] = {sqrt(fmax(now, 0)), sqrt(fmax(last, 0)),
                                         sqrt(fmax(last - state->past_steps[1], 0))};
  PetscReal ratio;

  if (step->carry == 0 || last < 1e-6 * now || now <= 0) return;
  ratio = (end - roots[0]) / (roots[0] - roots[1]);
  step->per_step = (1 + 2 * ratio) / ((1 + ratio) * (end - roots[0]) * 2 * end);
  step->carry = ratio * ratio / (1 + 2 * ratio);
  for (int a = 0; a <= step->degree; a++) {
    step->weights[a] = 1;
    for (int b = 0; b <= step->degree; b++)
      if (b != a) step->weights[a] *= (end - roots[b]) / (roots[a] - roots[b]);
  }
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
                                      .judge = JudgeGiven,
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
