#include "stepping/control.h"
#include "fem/ghosts.h"
#include "fem/opening.h"

#define CLOSE 1e-9 /* times that differ by less than this fraction count as equal */

static PetscReal NextReport(const ShaleTimeCase *time, PetscReal now)
{
  PetscReal next = INFINITY;

  for (int r = 0; r < time->report_count; r++)
    if (time->reports[r] > now * (1 + CLOSE)) next = PetscMin(next, time->reports[r]);
  return next;
}

/* The next time to land on. Of two that count as equal, the one listed first is taken: the time
   that the run is to reach, the end, a change of control or an opening, a report, or the end of a
   step that the rule fixes. */
static PetscReal NextStop(const ShaleStepper *stepper)
{
  const ShaleTimeCase *time = stepper->time;
  const PetscReal now = stepper->state->time,
                  change = fmin(ShaleWellsNextChange(&stepper->model->wells, now),
                                ShaleNextOpening(&stepper->model->description->rock, now));
  const PetscReal stops[] = {now < time->end * (1 - CLOSE) ? time->end : INFINITY, change,
                             NextReport(time, now),
                             stepper->rule->next_end ? stepper->rule->next_end(stepper) : INFINITY};
  PetscReal stop = stepper->until;

  for (int k = 0; k < 4; k++)
    if (stops[k] < stop * (1 - CLOSE)) stop = stops[k];
  return stop;
}

void ShaleControlBegin(ShaleStepper *stepper, bool changed)
{
  if (changed) stepper->state->smooth_steps = 0;
  stepper->rule->begin(stepper, changed, NextStop(stepper));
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
  const bool smooth = ratio <= stepper->rule->greatest_ratio;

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

ShaleStep ShaleControlPlan(const ShaleStepper *stepper)
{
  const ShaleTimeCase *time = stepper->time;
  const ShaleStepRule *rule = stepper->rule;
  const PetscReal now = stepper->state->time, stop = NextStop(stepper), left = stop - now;
  const PetscReal wish =
      PetscMin(stepper->state->next_step, rule->next_end ? PETSC_MAX_REAL : time->largest_step);
  ShaleStep step = {.size = left, .end = stop};

  if (time->scheme->steady) return (ShaleStep){.weights = {1}};
  if (wish < left * (1 - CLOSE)) {
    step.size = PetscMin(wish, left / 2);
    step.end = now + step.size;
  } else if (rule->exact_size) step.size = rule->exact_size(stepper, left);
  step.at_report = NextReport(time, now) <= step.end * (1 + CLOSE);
  SetFormula(stepper, &step);
  if (rule->amend_formula) rule->amend_formula(stepper, &step);
  return step;
}

PetscErrorCode ShaleControlJudge(ShaleStepper *stepper, const ShaleStep *step, bool *accepted)
{
  PetscFunctionBeginUser;
  *accepted = true;
  if (!stepper->time->scheme->steady) PetscCall(stepper->rule->judge(stepper, step, accepted));
  PetscFunctionReturn(PETSC_SUCCESS);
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
