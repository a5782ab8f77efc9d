#include "adapt/readings.h"

/* No mesh gives a vanishing value to a fraction of itself. So a value counts as at least this share
   of a typical one. */
#define OF_MEAN_RATE 0.01
#define OF_GREATEST_DRAWDOWN 0.02
#define OF_GREATEST_GAS 0.001

static const double *Columns(const ShaleState *state, PetscInt step, size_t source)
{
  return ShaleStateRow(state, step) + SHALE_ROW_SOURCES + source * SHALE_ROW_PER_SOURCE;
}

/* An error in the rock's conductance acts as a shift in time, so a rate that falls steeply feels it
   more than one that falls as t^-1/2. A low well pressure magnifies an error in the potential. */
static double Sensitivity(const ShaleRun *run, const ShaleTarget *target, PetscInt step,
                          size_t source, const ShaleReading *reading)
{
  const ShaleState *state = &run->state;
  const ShaleLaws *laws = &run->model->laws;
  const double initial = run->description->initial_pressure;
  const double *now = Columns(state, step, source), *before = Columns(state, step - 1, source);
  const double pressure = now[SHALE_ROW_PRESSURE];
  const double size =
      ShaleStateRow(state, step)[SHALE_ROW_TIME] - ShaleStateRow(state, step - 1)[SHALE_ROW_TIME];
  double sensitivity = 1;

  if (size > 0 && now[SHALE_ROW_RATE] * before[SHALE_ROW_RATE] > 0)
    sensitivity = fmax(1, 1.1 * fabs(log(now[SHALE_ROW_RATE] / before[SHALE_ROW_RATE])) *
                              (target->time - target->since) / size * fabs(now[SHALE_ROW_RATE]) /
                              reading->scales[SHALE_READ_RATE]);
  if (reading->scales[SHALE_READ_DRAWDOWN] > 0 &&
      fabs(pressure / before[SHALE_ROW_PRESSURE] - 1) > 1e-9)
    sensitivity =
        fmax(sensitivity, fabs(ShaleLawsValue(laws, SHALE_LAW_PSEUDO_PRESSURE, initial) -
                               ShaleLawsValue(laws, SHALE_LAW_PSEUDO_PRESSURE, pressure)) /
                              (ShaleLawsSlope(laws, SHALE_LAW_PSEUDO_PRESSURE, pressure) *
                               reading->scales[SHALE_READ_DRAWDOWN]));
  return fmin(sensitivity, 6);
}

static void TakeAt(const ShaleRun *run, const ShaleTarget *target, PetscInt step, size_t sources,
                   ShaleReading readings[])
{
  const ShaleCase *description = run->description;
  double greatest[SHALE_QUANTITIES] = {0};

  for (size_t s = 0; s < sources; s++) {
    const double *columns = Columns(&run->state, step, s);
    double *values = readings[s].values;

    values[SHALE_READ_GAS] = columns[SHALE_ROW_CUMULATIVE];
    values[SHALE_READ_RATE] = columns[SHALE_ROW_RATE];
    if (description->well_count)
      values[SHALE_READ_DRAWDOWN] = description->initial_pressure - columns[SHALE_ROW_PRESSURE];
    for (int q = 0; q < SHALE_QUANTITIES; q++) greatest[q] = fmax(greatest[q], fabs(values[q]));
  }
  for (size_t s = 0; s < sources; s++) {
    const double *values = readings[s].values;
    double *scales = readings[s].scales;

    /* The last terms are for wells that have not opened yet, and read only round-off. */
    scales[SHALE_READ_GAS] =
        fmax(fabs(values[SHALE_READ_GAS]), OF_GREATEST_GAS * greatest[SHALE_READ_GAS]) +
        1e-13 * ShaleStepperLast(run->stepper)->totals.gas;
    scales[SHALE_READ_RATE] =
        fmax(fabs(values[SHALE_READ_RATE]),
             target->time > 0 ? OF_MEAN_RATE * scales[SHALE_READ_GAS] / target->time
                              : OF_GREATEST_GAS * greatest[SHALE_READ_RATE]);
    if (description->well_count)
      scales[SHALE_READ_DRAWDOWN] = fmax(fabs(values[SHALE_READ_DRAWDOWN]),
                                         OF_GREATEST_DRAWDOWN * greatest[SHALE_READ_DRAWDOWN]) +
                                    1e-7 * fabs(description->initial_pressure);
    readings[s].sensitivity = Sensitivity(run, target, step, s, &readings[s]);
  }
}

PetscErrorCode ShaleReadingsTake(const ShaleRun *run, ShaleReadings *readings)
{
  const ShaleCase *description = run->description;
  const ShaleState *state = &run->state;
  const size_t sources = description->well_count ? description->well_count : state->source_count;
  PetscInt step = 1;

  PetscFunctionBeginUser;
  PetscCall(ShaleReadingsClear(readings));
  *readings =
      (ShaleReadings){.targets = ShaleStepperPlan(run->stepper)->target_count, .sources = sources};
  PetscCall(PetscCalloc1(readings->targets * sources + 1, &readings->items));
  for (size_t k = 0; k < readings->targets; k++) {
    const ShaleTarget *target = &ShaleStepperPlan(run->stepper)->targets[k];

    while (step < state->step &&
           ShaleStateRow(state, step)[SHALE_ROW_TIME] < target->time * (1 - 2e-9))
      step++;
    TakeAt(run, target, step, sources, readings->items + k * sources);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleReadingsClear(ShaleReadings *readings)
{
  return PetscFree(readings->items);
}
