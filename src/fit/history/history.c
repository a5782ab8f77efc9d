#include "fit/history/history.h"
#include "fit/history/clean.h"
#include "fit/history/wellhead.h"
#include "fit/quantile.h"

#define CLOSE 1e-9
#define FUTURE_ROW 0.04 /* a future row's length, over the time before it */
#define LAST_MONTH (30 * FIT_DAY)
enum { MOST_FUTURE_ROWS = 1000, FEWEST_ROWS = 5 };

/* All times at which any well's row starts or ends, and then the future's. */
static void ListTimes(FitJob *job, const FitRecords *records, FitHistory *history)
{
  const double end = FitNumber(job, "-time_end");
  size_t total = 1 + MOST_FUTURE_ROWS;
  int count = 1, last = 0;
  double *time;

  for (int w = 0; w < records->count; w++) total += (size_t)records->wells[w].count + 1;
  time = history->rows.time = FitAllocate(job, total, sizeof *time);
  for (const FitSeries *series = records->wells; series < records->wells + records->count;
       series++) {
    time[count++] = series->records[0].start;
    for (int i = 0; i < series->count; i++) time[count++] = series->records[i].end;
  }
  PetscCallAbort(PETSC_COMM_SELF, PetscSortReal(count, time));
  for (int i = 1; i < count; i++)
    if (time[i] > time[last] * (1 + 1e3 * CLOSE)) time[++last] = time[i];
  history->observed = last;
  if (end < time[last] * (1 - CLOSE))
    ShaleWarn(&job->notices, "time_end_moved",
              "-time_end lies before the history's end, so the forecast goes on to day %.6g",
              time[last] / FIT_DAY);
  for (; time[last] < end * (1 - CLOSE) && last < history->observed + MOST_FUTURE_ROWS; last++) {
    const double length = FIT_DAY * ceil(fmin(FUTURE_ROW * time[last] / FIT_DAY, 180));

    time[last + 1] = time[last] + 1.2 * length < end ? time[last] + length : end;
  }
  history->rows.count = last;
}

/* The median over the last month in which the well flowed. */
static double LastPressure(FitJob *job, const FitSeries *series)
{
  double *pressures = FitAllocate(job, (size_t)series->count, sizeof *pressures), time = 0;
  int count = 0;

  for (int i = series->count; i-- > 0 && time < LAST_MONTH;) {
    if (series->records[i].state == FIT_SHUT) continue;
    pressures[count++] = series->records[i].pressure;
    time += series->records[i].end - series->records[i].start;
  }
  return count ? FitMedian(count, pressures) : 0;
}

/* A well is shut before its first record, and flows at the future pressure after its last. */
static void PlaceWell(FitJob *job, const FitSeries *series, int well, FitHistory *history)
{
  const FitRecord *record = series->records, *const end = record + series->count;
  const double stated = FitNumber(job, "-future_pressure");
  const double future = isnan(stated) ? LastPressure(job, series) : stated;

  history->future_pressure += future / history->well_count;
  if (isnan(stated) && history->rows.count > history->observed)
    ShaleNote(&job->notices,
              "After its history, %s flows at its last month's %.0f psi; -future_pressure sets "
              "another",
              history->well_count > 1 ? history->names[well] : "the well", future / FIT_PSI);
  for (int row = 0; row < history->rows.count; row++) {
    const double middle = FitMiddle(&history->rows, row);
    const int at = well * history->rows.count + row;

    while (record < end && record->end < middle) record++;
    if (record < end && middle < record->start) continue;
    history->rate[at] = record < end ? record->rate : NAN;
    history->rows.pressure[at] = record == end               ? future
                                 : record->state == FIT_SHUT ? 0
                                                             : record->pressure;
    history->used[at] = record < end && record->state == FIT_USED && row < history->seen;
  }
}

static bool CleanWell(FitJob *job, FitCleaning cleaning, const char *name, FitSeries *series,
                      FitHistory *history)
{
  cleaning.constant_pressure = FitNumber(job, "-flowing_pressure");
  if (isnan(cleaning.constant_pressure))
    cleaning.constant_pressure = FitNumber(job, FitFormat(job, "-well_%s_pressure", name));
  if (!FitClean(job, cleaning, series)) return false;
  for (int i = 0; i < series->count && series->records[i].end <= cleaning.until; i++)
    history->left_out[series->records[i].state]++;
  return true;
}

bool FitHistoryBuild(FitJob *job, FitRecords *records, const char **names, double initial_pressure,
                     FitHistory *history)
{
  const FitCleaning cleaning = {.initial_pressure = initial_pressure,
                                .until =
                                    fmin(FitNumber(job, "-fit_until") * (1 + CLOSE), INFINITY)};
  size_t size;

  *history =
      (FitHistory){.well_count = records->count, .names = names, .dropped = records->dropped};
  if (FitNumber(job, "-future_pressure") >= initial_pressure)
    return ShaleFail(&job->message, "-future_pressure must be below the initial pressure, %.0f psi",
                     initial_pressure / FIT_PSI);
  for (int w = 0; w < records->count; w++)
    if ((records->at_wellhead &&
         !FitWellheadConvert(job, names[w], cleaning.until, &records->wells[w])) ||
        !CleanWell(job, cleaning, names[w], &records->wells[w], history))
      return false;
  if (history->left_out[FIT_USED] < FEWEST_ROWS)
    return ShaleFail(&job->message,
                     "%s has only %d rows to fit, and %d are needed; check -fit_from and "
                     "-fit_until, whose plain numbers are seconds",
                     job->path, history->left_out[FIT_USED], FEWEST_ROWS);
  ListTimes(job, records, history);
  while (history->seen < history->observed &&
         history->rows.time[history->seen + 1] <= cleaning.until)
    history->seen++;
  size = (size_t)history->well_count * (size_t)history->rows.count;
  history->rate = FitAllocate(job, size, sizeof *history->rate);
  history->used = FitAllocate(job, size, sizeof *history->used);
  history->rows.pressure = FitAllocate(job, size, sizeof *history->rows.pressure);
  for (int w = 0; w < records->count; w++) PlaceWell(job, &records->wells[w], w, history);
  return true;
}

double FitHistoryGas(const FitHistory *history, int first, int end)
{
  double gas = 0;

  for (int w = 0; w < history->well_count; w++)
    for (int row = first; row < end; row++)
      gas += fmax(0, history->rate[w * history->rows.count + row]) * FitLength(&history->rows, row);
  return gas;
}
