#include "fit/history/periods.h"

#define GROWTH 0.125 /* a period's length, over the time since the start or since -fit_until */
enum { SEEN_PERIODS = 40 };

/* Marks the rows at which a shut-in starts or ends, if it is long enough to be a period. */
static bool *MarkShutIns(FitJob *job, const FitHistory *history, double shortest)
{
  const FitSchedule *rows = &history->rows;
  bool *marks = FitAllocate(job, (size_t)rows->count, sizeof *marks);

  for (int w = 0; w < history->well_count; w++) {
    const double *pressure = rows->pressure + w * rows->count;

    for (int first = 0, end = 0; first < rows->count; first = ++end) {
      while (end < rows->count && pressure[end] == 0) end++;
      if (rows->time[end] - rows->time[first] >= shortest) marks[first] = marks[end] = true;
    }
  }
  return marks;
}

static void Cut(FitJob *job, const FitHistory *history, FitPeriods *periods)
{
  const FitSchedule *rows = &history->rows;
  const double until = rows->time[history->seen], usual = until / SEEN_PERIODS;
  const bool *marks = MarkShutIns(job, history, fmax(2.5 * FIT_DAY, usual / 5));
  double *time = FitAllocate(job, (size_t)rows->count, sizeof *time);
  int count = 0;

  periods->first_row = FitAllocate(job, (size_t)rows->count, sizeof *periods->first_row);
  for (int row = 1; row <= rows->count; row++) {
    const double start = time[count];
    const double length =
        start < until ? fmin(GROWTH * start, usual) : fmax(GROWTH * (start - until), usual);

    if (row < rows->count && row != history->seen && !marks[row] &&
        FitMiddle(rows, row) - start < length)
      continue;
    time[++count] = rows->time[row];
    periods->first_row[count] = row;
    if (row == history->seen) periods->seen = count;
  }
  periods->schedule = (FitSchedule){.count = count, .time = time};
  periods->usual_length = usual;
}

/* The rate follows the square of the pressure more nearly than the pressure. */
static void Gather(const FitHistory *history, int well, int period, FitPeriods *periods)
{
  const FitSchedule *rows = &history->rows;
  FitObservation seen = {.well = well, .period = period};
  double squares = 0, flowing = 0;

  for (int row = periods->first_row[period]; row < periods->first_row[period + 1]; row++) {
    const int at = well * rows->count + row;
    const double length = FitLength(rows, row);

    squares += length * PetscSqr(rows->pressure[at]);
    if (rows->pressure[at] > 0) flowing += length;
    if (!history->used[at]) continue;
    seen.gas += length * history->rate[at];
    seen.length += length;
    seen.time += length * FitMiddle(rows, row);
  }
  if (flowing > 0)
    periods->schedule.pressure[well * periods->schedule.count + period] = sqrt(squares / flowing);
  if (seen.length == 0) return;
  seen.time /= seen.length;
  periods->observations[periods->observation_count++] = seen;
}

void FitPeriodsBuild(FitJob *job, const FitHistory *history, FitPeriods *periods)
{
  size_t size;

  *periods = (FitPeriods){0};
  Cut(job, history, periods);
  size = (size_t)history->well_count * (size_t)periods->schedule.count;
  periods->schedule.pressure = FitAllocate(job, size, sizeof *periods->schedule.pressure);
  periods->observations = FitAllocate(job, size, sizeof *periods->observations);
  for (int w = 0; w < history->well_count; w++)
    for (int period = 0; period < periods->schedule.count; period++)
      Gather(history, w, period, periods);
}
