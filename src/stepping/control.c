#include "stepping/control.h"
#include "fem/ghosts.h"

#define CLOSE 1e-9   /* times that differ by less than this fraction count as equal */
#define MAX_GROWTH 2 /* of a step; the second-order formula is stable up to 1 + sqrt(2) */
#define QUIET 3e-5   /* a step counts as moving at least this fraction of the movable gas */

/* Step sizes are rounded down to powers of 2^(1/4). Runs on different rank counts differ by
   round-off, and this makes them take the same steps. */
static PetscReal RoundSize(PetscReal size)
{
  return exp2(floor(4 * log2(size) + 1e-6) / 4);
}

static PetscReal NextReport(const ShaleTimeCase *time, PetscReal now)
{
  PetscReal next = INFINITY;

  for (int r = 0; r < time->report_count; r++)
    if (time->reports[r] > now * (1 + CLOSE)) next = PetscMin(next, time->reports[r]);
  return next;
}

/* The next time to land on. Of two that count as equal, the one listed first is taken: the time
   that the run is to reach, the end, a change of control, a report, or the end of an equal or a
   planned step. */
static PetscReal NextStop(const ShaleStepper *stepper)
{
  const ShaleTimeCase *time = stepper->time;
  const PetscReal now = stepper->state->time,
                  change = ShaleWellsNextChange(&stepper->model->wells, now);
  const PetscReal count = (PetscReal)time->steps;
  const PetscReal stops[] = {
      now < time->end * (1 - CLOSE) ? time->end : INFINITY, change, NextReport(time, now),
      count > 0 ? time->end * (floor(now / time->end * count + 1e-6) + 1) / count
                : ShalePlanNext(&stepper->plan, now)};
  PetscReal stop = stepper->until;

  for (int k = 0; k < 4; k++)
    if (stops[k] < stop * (1 - CLOSE)) stop = stops[k];
  return stop;
}

static bool AreStepsGiven(const ShaleStepper *stepper)
{
  return stepper->time->steps || stepper->plan.count;
}

void ShaleControlBegin(ShaleStepper *stepper, bool changed)
{
  ShaleState *state = stepper->state;
  const PetscReal stop = NextStop(stepper);
  /* The first steps have no error estimate, so they must be too small to matter. */
  const PetscReal first = PetscMax(PetscMax(stepper->time->first_step, 1e-8 * state->time),
                                   stepper->rows.usual_length / 1000);
  bool at_rates = true;

  for (int w = 0; w < stepper->model->wells.count; w++)
    at_rates = at_rates && state->sources[w].mode != SHALE_WELL_AT_PRESSURE &&
               stepper->model->wells.wells[w].mode != SHALE_WELL_AT_PRESSURE;
  stepper->row = ShaleRowsPlan(&stepper->rows, stepper->time, state->time, stop, at_rates);
  if (changed) state->smooth_steps = 0;
  if (stepper->row.first > 0) state->next_step = stepper->row.first;
  else if (changed && AreStepsGiven(stepper)) state->next_step = PETSC_MAX_REAL;
  else if (changed) state->next_step = PetscMin(first, RoundSize((stop - state->time) / 100));
}

/* With the step tau and r = tau / tau_n, the backward differences of order 1 and 2 are

     du/dt = (u - u_n) / tau,
     du/dt = (1 + 2r) / ((1 + r) tau) (u - u_n - r^2 / (1 + 2r) (u_n - u_{n-1})).

   The prediction is Lagrange's polynomial through the past pressures. Pressure has a kink in time
   where a control changes, so neither formula uses that level or an older one. Only after
   a gentle change the difference does use that level. */
static void SetFormula(const ShaleStepper *stepper, ShaleStep *step)
{
  const ShaleState *state = stepper->state;
  const PetscReal times[SHALE_LEVELS] = {0, -state->past_steps[0],
                                         -state->past_steps[0] - state->past_steps[1]};
  const PetscReal ratio = state->smooth_steps ? step->size / state->past_steps[0] : 0;
  const bool smooth = ratio <= (stepper->plan.count ? 3 : 1.2) * MAX_GROWTH;

  step->per_step = 1 / step->size;
  if (stepper->time->order == 2 && state->smooth_steps >= (stepper->row.gentle ? 1 : 2) && smooth) {
    step->per_step *= (1 + 2 * ratio) / (1 + ratio);
    step->carry = ratio * ratio / (1 + 2 * ratio);
  }
  step->degree =
      smooth ? (int)PetscClipInterval(state->smooth_steps - 1, 0, stepper->time->order) : 0;
  for (int a = 0; a <= step->degree; a++) {
    step->weights[a] = 1;
    for (int b = 0; b <= step->degree; b++)
      if (b != a) step->weights[a] *= (step->size - times[b]) / (times[a] - times[b]);
  }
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

ShaleStep ShaleControlPlan(const ShaleStepper *stepper)
{
  const ShaleTimeCase *time = stepper->time;
  const PetscReal now = stepper->state->time, stop = NextStop(stepper), left = stop - now;
  const PetscReal wish = PetscMin(stepper->state->next_step,
                                  AreStepsGiven(stepper) ? PETSC_MAX_REAL : time->largest_step);
  ShaleStep step = {.size = left, .end = stop};

  if (time->scheme->steady) return (ShaleStep){.weights = {1}};
  if (wish < left * (1 - CLOSE)) {
    step.size = PetscMin(wish, left / 2);
    step.end = now + step.size;
  } else if (time->steps && PetscIsCloseAtTol(left, time->end / (PetscReal)time->steps, 1e-7, 0))
    step.size = time->end / (PetscReal)time->steps;
  step.at_report = NextReport(time, now) <= step.end * (1 + CLOSE);
  SetFormula(stepper, &step);
  if (stepper->plan.count) UseRootOfTime(stepper, &step);
  return step;
}

PetscErrorCode ShaleControlPredict(const ShaleStepper *stepper, const ShaleStep *step,
                                   Vec prediction)
{
  const PetscInt local = stepper->model->mesh->local;
  ShaleView target, newest, past;

  PetscFunctionBeginUser;
  PetscCall(ShaleViewOpen(prediction, &target));
  PetscCall(ShaleViewOpen(stepper->state->pressure[0], &newest));
  PetscCall(PetscArraycpy(target.values, newest.values, local));
  for (int level = 1; level <= step->degree; level++) {
    PetscCall(ShaleViewOpen(stepper->state->pressure[level], &past));
    for (PetscInt i = 0; i < local; i++)
      target.values[i] += step->weights[level] * (past.values[i] - newest.values[i]);
    PetscCall(ShaleViewClose(&past));
  }
  PetscCall(ShaleViewClose(&newest));
  PetscCall(ShaleViewClose(&target));
  PetscFunctionReturn(PETSC_SUCCESS);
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

PetscErrorCode ShaleControlJudge(ShaleStepper *stepper, const ShaleStep *step, bool *accepted)
{
  const ShaleTimeCase *time = stepper->time;
  ShaleState *state = stepper->state;
  PetscReal error, factor = 1;

  PetscFunctionBeginUser;
  *accepted = true;
  if (time->scheme->steady) PetscFunctionReturn(PETSC_SUCCESS);
  if (AreStepsGiven(stepper)) { /* only a step that was retried is smaller than the rest */
    state->next_step = PetscMin(MAX_GROWTH * state->next_step, PETSC_MAX_REAL);
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  if (stepper->row.growth > 0) {
    state->next_step = stepper->row.growth * step->size;
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  if (step->degree == time->order) {
    PetscCall(Estimate(stepper, step, &error));
    *accepted = error <= 2 * time->tolerance;
    factor = PetscClipInterval(PetscPowReal(time->tolerance / (error + 1e-300), 1.0 / step->degree),
                               0.2, MAX_GROWTH);
  }
  state->next_step = RoundSize(factor * step->size);
  PetscFunctionReturn(PETSC_SUCCESS);
}
