#include "fit/history/clean.h"
#include "fit/quantile.h"

#define CLEAN_UP (15 * FIT_DAY)
#define LONGEST_MONTH (32 * FIT_DAY)
#define PRESSURE_SPIKE 0.2 /* of the initial pressure */
#define PARTIAL_SHARE 0.6  /* of the neighbours' rate */
#define RATE_SPIKE 3       /* times the neighbours' rate */
enum { NEIGHBOURS = 3 };   /* on each side */

const char *const FitStateNames[FIT_STATES] = {[FIT_SHUT] = "shut in",
                                               [FIT_NO_GAS] = "blank or negative gas",
                                               [FIT_CLEAN_UP] = "clean-up",
                                               [FIT_NO_PRESSURE] = "blank pressure",
                                               [FIT_ABSURD_PRESSURE] = "absurd pressure",
                                               [FIT_PARTIAL] =
                                                   "partial day, far below its neighbours",
                                               [FIT_SPIKE] = "rate far above its neighbours"};

/* A running median follows a step or a steady decline, but not a spike. */
static double LocalMedian(const double values[], int count, int at)
{
  const int first = PetscMax(0, at - NEIGHBOURS), end = PetscMin(count, at + NEIGHBOURS + 1);
  double window[2 * NEIGHBOURS + 1];

  memcpy(window, values + first, (size_t)(end - first) * sizeof *window);
  return FitMedian(end - first, window);
}

static void JudgePressures(FitJob *job, double initial, FitSeries *series)
{
  double *sound = FitAllocate(job, (size_t)series->count, sizeof *sound);
  FitRecord *const end = series->records + series->count;
  int count = 0, at = 0, above = 0;

  for (FitRecord *record = series->records; record < end; record++) {
    if (record->rate == 0) record->state = FIT_SHUT;
    else if (isnan(record->pressure)) record->state = FIT_NO_PRESSURE;
    else if (record->pressure <= 1.05 * FIT_ATMOSPHERE || record->pressure >= initial)
      record->state = FIT_ABSURD_PRESSURE;
    else sound[count++] = record->pressure;
    above += record->state == FIT_ABSURD_PRESSURE && record->pressure >= initial;
  }
  for (FitRecord *record = series->records; record < end; record++) {
    if (record->state != FIT_USED) continue;
    const double usual = LocalMedian(sound, count, at++);

    if (at > NEIGHBOURS &&
        (fabs(record->pressure - usual) > PRESSURE_SPIKE * initial || record->pressure < usual / 2))
      record->state = FIT_ABSURD_PRESSURE;
  }
  if (above > 10 && above > 0.03 * count)
    ShaleWarn(&job->notices, "pressure_above_initial",
              "The well flows on %d rows at or above the initial pressure, %.0f psi; check "
              "-initial_pressure",
              above, initial / FIT_PSI);
}

/* Linear in time between the sound ones. Returns how many flowing rows have their own. */
static int FillPressures(FitSeries *series)
{
  FitRecord *records = series->records;
  int before = -1, sound = 0;

  for (int i = 0; i <= series->count; i++) {
    if (i < series->count ? records[i].state != FIT_USED : before < 0) continue;
    const FitRecord *a = &records[before < 0 ? i : before];
    const FitRecord *b = &records[i < series->count ? i : before];

    for (int k = before + 1; k < i; k++)
      records[k].pressure =
          a->pressure + (a == b ? 0
                                : (b->pressure - a->pressure) * (records[k].start - a->start) /
                                      (b->start - a->start));
    sound += i < series->count;
    before = i;
  }
  return sound;
}

/* Where most pressures are blank, as with a monthly reading, their rows are the history. */
static bool FindPressures(FitJob *job, FitCleaning cleaning, FitSeries *series)
{
  FitRecord *const end = series->records + series->count;
  int flowing = 0, given = 0, sound;

  for (const FitRecord *record = series->records; record < end; record++) {
    flowing += record->rate != 0;
    given += record->rate != 0 && record->pressure > 0;
  }
  if (!given && flowing && !(cleaning.constant_pressure < cleaning.initial_pressure))
    return ShaleFail(&job->message,
                     "%s has no bottom-hole pressures; state one below the initial pressure with "
                     "-flowing_pressure, or give -history_columns 'pressure=NAME (UNIT)'",
                     job->path);
  if (given && FitText(job, "-flowing_pressure"))
    ShaleWarn(&job->notices, "option_unused",
              "-flowing_pressure has no effect on a history that has pressures; see "
              "-future_pressure");
  if (!given)
    ShaleNote(&job->notices, "The history has no pressures; the well is taken to flow at %.0f psi",
              cleaning.constant_pressure / FIT_PSI);
  for (FitRecord *record = series->records; !given && record < end; record++) {
    record->pressure = cleaning.constant_pressure;
    record->state = record->rate == 0 ? FIT_SHUT : FIT_USED;
  }
  series->pressure_stated = !given;
  if (given) JudgePressures(job, cleaning.initial_pressure, series);
  sound = FillPressures(series);
  if (flowing && !sound)
    return ShaleFail(&job->message,
                     "%s has no flowing pressure between 1 atm and the initial pressure, %.0f psi; "
                     "check -initial_pressure and the column's unit",
                     job->path, cleaning.initial_pressure / FIT_PSI);
  if (sound >= 0.7 * flowing) return true;
  ShaleWarn(&job->notices, "pressures_missing",
            "Only %d of %d flowing rows have a sound pressure; the others are fitted with "
            "interpolated ones",
            sound, flowing);
  for (FitRecord *record = series->records; record < end; record++)
    if (record->state != FIT_SHUT) record->state = FIT_USED;
  return true;
}

static void JudgeRates(FitJob *job, double until, FitSeries *series)
{
  double *rates = FitAllocate(job, (size_t)series->count, sizeof *rates);
  double from = FitNumber(job, "-fit_from"), gas = 0, oil = 0, full = 0, lost = 0;
  const bool chosen = isnan(from);
  FitRecord *end = series->records;
  int count = 0, at = 0;

  for (; end < series->records + series->count && end->end <= until; end++) {
    if (isnan(end->rate)) end->state = FIT_NO_GAS;
    if (!(end->rate > 0)) continue;
    if (isnan(from))
      from = end->start +
             fmin(CLEAN_UP, (fmin(until, series->records[series->count - 1].end) - end->start) / 8);
    rates[count++] = end->rate / FitShareOn(end);
    gas += end->rate * (end->end - end->start);
    oil += fmax(0, end->oil);
  }
  for (FitRecord *record = series->records; record < end; record++) {
    if (!(record->rate > 0)) continue;
    const double usual = FitShareOn(record) * LocalMedian(rates, count, at++);
    const double length = record->end - record->start;

    /* A first month holds the clean-up, and the well seldom flowed for all of it. */
    if (record->start + length / 2 < from ||
        (chosen && record->start < from && length < LONGEST_MONTH))
      record->state = FIT_CLEAN_UP;
    else if (record->state != FIT_USED) continue;
    else if (record->rate < PARTIAL_SHARE * usual) record->state = FIT_PARTIAL;
    else if (record->rate > RATE_SPIKE * usual) record->state = FIT_SPIKE;
    if (2 * at <= count || record->state == FIT_CLEAN_UP) continue;
    full += length * usual;
    if (record->state == FIT_PARTIAL) lost += length * (usual - record->rate);
  }
  series->partial_loss = lost > 0 ? lost / full : 0;
  if (oil > FIT_DRY_GAS_YIELD * gas / (1e3 * FIT_MSCF))
    ShaleWarn(&job->notices, "not_dry_gas",
              "This is not dry gas: the well makes %.3g barrels of oil or condensate per MMscf. "
              "The model has one phase, and leaves out what liquid does to the flow",
              oil / gas * 1e3 * FIT_MSCF);
}

bool FitClean(FitJob *job, FitCleaning cleaning, FitSeries *series)
{
  if (!FindPressures(job, cleaning, series)) return false;
  JudgeRates(job, cleaning.until, series);
  return true;
}
