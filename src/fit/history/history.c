#include "fit/history/history.h"
#include "fit/history/clean.h"
#include "fit/history/wellhead.h"

#define CLOSE 1e-9
#define FUTURE_ROW 0.04 /* a future row's length, over the time before it */
#define LEAST_DOWNTIME 0.01
enum { MOST_FUTURE_ROWS = 1000, FEWEST_ROWS = 5 };

/* The first time after this one at which a well's plan changes its control, or else the end. */
static double NextChange(const FitHistory *history, double time, double end)
{
  for (const FitFuture *future = history->futures; future < history->futures + history->well_count;
       future++)
    for (int i = 0; i < future->plan_count && future->plan[i].time < end; i++)
      if (future->plan[i].time > time * (1 + 1e3 * CLOSE)) end = future->plan[i].time;
  return end;
}

/* All times at which any well's row starts or ends, and then the future's. */
static void ListTimes(FitJob *job, const FitRecords *records, FitHistory *history)
{
  const double end = FitNumber(job, "-time_end");
  size_t total = 1 + MOST_FUTURE_ROWS;
  int count = 1, last = 0;
  double *time;

  for (int w = 0; w < records->count; w++)
    total += (size_t)records->wells[w].count + 1 + (size_t)history->futures[w].plan_count;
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
  for (; time[last] < end * (1 - CLOSE) && (size_t)last + 1 < total; last++) {
    const double length = FIT_DAY * ceil(fmin(FUTURE_ROW * time[last] / FIT_DAY, 180));
    const double next = NextChange(history, time[last], end);

    time[last + 1] = time[last] + 1.2 * length < next ? time[last] + length : next;
  }
  history->rows.count = last;
}

/* A well is shut before its first record. In the clean-up and on partial days something other than
   the rock held it back, so there the model may produce no more than the well did. */
static void PlaceWell(FitJob *job, int well, FitHistory *history)
{
  const FitSeries *series = &history->series[well];
  const FitFuture *future = &history->futures[well];
  const FitRecord *record = series->records, *const end = record + series->count;
  FitSchedule *rows = &history->rows;

  for (int row = 0; row < rows->count; row++) {
    const double middle = FitMiddle(rows, row);
    const int at = well * rows->count + row;

    while (record < end && record->end < middle) record++;
    if (record < end && middle < record->start) continue;
    history->rate[at] = record < end ? record->rate : NAN;
    history->gas[at] = fmax(0, history->rate[at]) * FitLength(rows, row);
    if (record == end) rows->pressure[at] = FitFutureControl(future, middle, &rows->limits[at]);
    if (record == end || record->state == FIT_SHUT) continue;
    rows->pressure[at] = record->pressure;
    if (FitShareOn(record) < 1 - LEAST_DOWNTIME) rows->limits[at].downtime = 1 - FitShareOn(record);
    if (record->state == FIT_CLEAN_UP || record->state == FIT_PARTIAL)
      rows->limits[at].rate = record->rate / (1 - rows->limits[at].downtime);
    history->used[at] = record->state == FIT_USED && row < history->seen;
  }
  history->future_pressure += rows->pressure[(well + 1) * rows->count - 1] / history->well_count;
  if (rows->count == history->observed) return;
  ShaleNote(&job->notices, "%s", future->text);
  history->future_text =
      well ? FitFormat(job, "%s. %s", history->future_text, future->text) : future->text;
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

  *history = (FitHistory){.well_count = records->count,
                          .names = names,
                          .dropped = records->dropped,
                          .series = records->wells,
                          .futures = FitAllocate(job, (size_t)records->count, sizeof(FitFuture))};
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
  if (!FitFuturesFind(job, records->count, records->wells, names, initial_pressure,
                      history->futures))
    return false;
  ListTimes(job, records, history);
  while (history->seen < history->observed &&
         history->rows.time[history->seen + 1] <= cleaning.until)
    history->seen++;
  size = (size_t)history->well_count * (size_t)history->rows.count;
  history->rate = FitAllocate(job, size, sizeof *history->rate);
  history->gas = FitAllocate(job, size, sizeof *history->gas);
  history->rows.limits = FitAllocate(job, size, sizeof *history->rows.limits);
  history->used = FitAllocate(job, size, sizeof *history->used);
  history->rows.pressure = FitAllocate(job, size, sizeof *history->rows.pressure);
  for (int w = 0; w < records->count; w++) PlaceWell(job, w, history);
  return true;
}

double FitHistoryGas(const FitHistory *history, int first, int end)
{
  double gas = 0;

  for (int w = 0; w < history->well_count; w++)
    for (int row = first; row < end; row++) gas += history->gas[w * history->rows.count + row];
  return gas;
}
