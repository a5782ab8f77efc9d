#include "adapt/readings.h"
#include "text/duration.h"

/* No mesh gives a vanishing value to a fraction of itself. So a value counts as at least this share
   of a typical one. */
#define OF_MEAN_RATE 0.01
#define OF_GREATEST_DRAWDOWN 0.02
#define OF_GREATEST_GAS 0.001
#define MOST_SENSITIVITY 6

static size_t CountSources(const ShaleCase *description)
{
  return description->well_count ? description->well_count : description->boundary_count;
}

static double TimeAt(const ShaleRun *run, PetscInt step)
{
  return ShaleStateRow(&run->state, step)[SHALE_ROW_TIME];
}

static double ValueAt(const ShaleRun *run, PetscInt step, size_t source, int quantity)
{
  const double *columns =
      ShaleStateRow(&run->state, step) + SHALE_ROW_SOURCES + source * SHALE_ROW_PER_SOURCE;

  if (quantity != SHALE_READ_DRAWDOWN)
    return columns[quantity == SHALE_READ_GAS ? SHALE_ROW_CUMULATIVE : SHALE_ROW_RATE];
  return run->description->well_count
             ? run->description->initial_pressure - columns[SHALE_ROW_PRESSURE]
             : 0;
}

/* Whether a rate q heads for zero within this time. Its time constant -q / q' then shrinks as time
   passes, whereas that of an exponential or a power law does not. */
static bool HeadsForZero(const ShaleRun *run, PetscInt step, size_t source, double within)
{
  double constants[2];

  if (step < 3) return false;
  for (int k = 0; k < 2; k++) {
    const double ratio = ValueAt(run, step - k - 1, source, SHALE_READ_RATE) /
                         ValueAt(run, step - k, source, SHALE_READ_RATE);

    if (!(ratio > 1)) return false;
    constants[k] = (TimeAt(run, step - k) - TimeAt(run, step - k - 1)) / log(ratio);
  }
  return constants[0] < within && constants[1] < 5 * constants[0] &&
         constants[1] - constants[0] > 0.15 * (TimeAt(run, step) - TimeAt(run, step - 2));
}

/* A value's own size. If it passes through zero between half and twice its time, counted from the
   well's last row of control and up to the next, that is its greatest size in this span. */
static double OwnScale(const ShaleRun *run, PetscInt step, size_t source, int quantity)
{
  const double now = TimeAt(run, step), value = ValueAt(run, step, source, quantity);
  double since = 0, until = INFINITY, greatest = fabs(value);
  bool passes = false;

  if (run->description->well_count) {
    const ShaleSchedule *schedule = &run->description->wells[source].schedule;

    for (size_t i = 0; i < schedule->count && isinf(until); i++)
      *(schedule->controls[i].time < now * (1 - 2e-9) ? &since : &until) =
          schedule->controls[i].time;
  }
  until = fmin(until, 2 * now - since) * (1 + 2e-9);
  for (PetscInt k = 1; k <= run->state.step && TimeAt(run, k) <= until; k++) {
    const double other = ValueAt(run, k, source, quantity);

    if (TimeAt(run, k) < (since + now) / 2) continue;
    greatest = fmax(greatest, fabs(other));
    passes = passes || other * value <= 0;
  }
  if (quantity == SHALE_READ_RATE && !passes && value != 0)
    passes = HeadsForZero(run, step, source, now - since);
  return passes ? greatest : fabs(value);
}

/* An error in the rock's conductance acts as a shift in time, so it moves a rate q by |t q'| /
   scale times as much as it moves cumulative gas. It moves the drawdown by (u_0 - u_w) / (u'(p_w)
   scale) times as much, for the pseudo-pressure u, and that is large at a low well pressure p_w. */
static void FindSensitivity(const ShaleRun *run, const ShaleTarget *target, PetscInt step,
                            size_t source, ShaleReading *reading)
{
  const ShaleLaws *laws = &run->model->laws;
  const double initial = run->description->initial_pressure;
  const double rate = reading->values[SHALE_READ_RATE],
               pressure = initial - reading->values[SHALE_READ_DRAWDOWN];
  const double size = TimeAt(run, step) - TimeAt(run, step - 1);
  ShaleWorst worst = {1, 0, SHALE_READ_GAS};

  if (size > 0 && rate * ValueAt(run, step - 1, source, SHALE_READ_RATE) > 0)
    ShaleWorstAdd(&worst,
                  1.1 * fabs(rate * log(rate / ValueAt(run, step - 1, source, SHALE_READ_RATE))) *
                      (target->time - target->since) / size / reading->scales[SHALE_READ_RATE],
                  0, SHALE_READ_RATE);
  if (reading->scales[SHALE_READ_DRAWDOWN] > 0 &&
      fabs(initial - ValueAt(run, step - 1, source, SHALE_READ_DRAWDOWN) - pressure) >
          1e-9 * fabs(pressure))
    ShaleWorstAdd(&worst,
                  fabs(ShaleLawsValue(laws, SHALE_LAW_PSEUDO_PRESSURE, initial) -
                       ShaleLawsValue(laws, SHALE_LAW_PSEUDO_PRESSURE, pressure)) /
                      (ShaleLawsSlope(laws, SHALE_LAW_PSEUDO_PRESSURE, pressure) *
                       reading->scales[SHALE_READ_DRAWDOWN]),
                  0, SHALE_READ_DRAWDOWN);
  reading->sensitivity = fmin(worst.error, MOST_SENSITIVITY);
  reading->quantity = worst.quantity;
}

static void TakeAt(const ShaleRun *run, const ShaleTarget *target, PetscInt step, size_t sources,
                   ShaleReading readings[])
{
  const ShaleCase *description = run->description;
  double greatest[SHALE_QUANTITIES] = {0};

  for (size_t s = 0; s < sources; s++)
    for (int q = 0; q < SHALE_QUANTITIES; q++) {
      readings[s].values[q] = ValueAt(run, step, s, q);
      readings[s].scales[q] = OwnScale(run, step, s, q);
      greatest[q] = fmax(greatest[q], fabs(readings[s].values[q]));
    }
  for (size_t s = 0; s < sources; s++) {
    double *scales = readings[s].scales;

    /* The last terms are for wells that have not opened yet, and read only round-off. */
    scales[SHALE_READ_GAS] =
        fmax(scales[SHALE_READ_GAS], OF_GREATEST_GAS * greatest[SHALE_READ_GAS]) +
        1e-13 * ShaleStepperLast(run->stepper)->totals.gas;
    scales[SHALE_READ_RATE] =
        fmax(scales[SHALE_READ_RATE], target->time > 0
                                          ? OF_MEAN_RATE * scales[SHALE_READ_GAS] / target->time
                                          : OF_GREATEST_GAS * greatest[SHALE_READ_RATE]);
    if (description->well_count)
      scales[SHALE_READ_DRAWDOWN] =
          fmax(scales[SHALE_READ_DRAWDOWN], OF_GREATEST_DRAWDOWN * greatest[SHALE_READ_DRAWDOWN]) +
          1e-7 * fabs(description->initial_pressure);
    FindSensitivity(run, target, step, s, &readings[s]);
  }
}

PetscErrorCode ShaleReadingsInit(const ShaleCase *description, const ShalePlan *plan,
                                 ShaleReadings *readings)
{
  PetscFunctionBeginUser;
  PetscCall(ShaleReadingsClear(readings));
  *readings = (ShaleReadings){.targets = plan->target_count, .sources = CountSources(description)};
  PetscCall(PetscCalloc1(readings->targets * readings->sources + 1, &readings->items));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleReadingsTake(const ShaleRun *run, ShaleReadings *readings)
{
  const ShalePlan *plan = ShaleStepperPlan(run->stepper);
  PetscInt step = 1;

  PetscFunctionBeginUser;
  PetscCall(ShaleReadingsInit(run->description, plan, readings));
  for (size_t k = 0; k < readings->targets; k++) {
    while (step < run->state.step && TimeAt(run, step) < plan->targets[k].time * (1 - 2e-9)) step++;
    TakeAt(run, &plan->targets[k], step, readings->sources,
           readings->items + k * readings->sources);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleReadingsClear(ShaleReadings *readings)
{
  return PetscFree(readings->items);
}

void ShaleReadingsChanges(const ShaleReadings *from, const ShaleReadings *to, double changes[])
{
  for (size_t r = 0; r < to->targets * to->sources; r++)
    for (int q = 0; q < SHALE_QUANTITIES; q++) {
      const double change = from->items[r].values[q] - to->items[r].values[q];

      *changes++ = change == 0 ? 0 : change / fmax(to->items[r].scales[q], 1e-3 * fabs(change));
    }
}

ShaleMessage ShaleWorstDescribe(const ShaleCase *description, const ShalePlan *plan,
                                ShaleWorst worst)
{
  static const char *const names[] = {"gas", "rate", "drawdown"};
  const size_t sources = CountSources(description);
  ShaleMessage text = {"no well"};
  double time;
  size_t s;

  if (!sources) return text;
  s = worst.reading % sources;
  time = plan->targets[worst.reading / sources].time;
  (void)snprintf(text.text, sizeof text.text, "the %s of %s %s%s%s", names[worst.quantity],
                 description->well_count ? "well" : "boundary",
                 description->well_count ? description->wells[s].place.name
                                         : description->boundaries[s].place.name,
                 time > 0 ? " at " : "", time > 0 ? ShaleSpellDuration(time, 3).text : "");
  return text;
}
