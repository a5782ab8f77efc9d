#include "fit/history/periods.h"

/* A period's length, over the time since the start, since a shut-in, and since -fit_until. */
#define GROWTH 0.125
#define SURGE_GROWTH 0.7
#define FUTURE_GROWTH 0.25
#define LARGE_CHANGE 0.15
enum { SEEN_PERIODS = 40 };

static bool Differ(double a, double b)
{
  return fabs(a - b) > LARGE_CHANGE * fmax(a, b);
}

/* Marks the rows at which a shut-in starts or ends, if it is long enough to be a period, the end of
   the clean-up, and those at which the plan for the future has changed much. */
static bool *MarkChanges(FitJob *job, const FitHistory *history, double shortest)
{
  const FitSchedule *rows = &history->rows;
  bool *marks = FitAllocate(job, (size_t)rows->count + 1, sizeof *marks);

  for (int w = 0; w < history->well_count; w++) {
    const double *pressure = rows->pressure + w * rows->count,
                 plan_start = history->futures[w].plan_start;
    const FitLimits *limits = rows->limits + w * rows->count;

    for (int first = 0, end = 0; first < rows->count; first = ++end) {
      while (end < rows->count && pressure[end] == 0) end++;
      if (rows->time[end] - rows->time[first] >= shortest) marks[first] = marks[end] = true;
    }
    marks[FitHistoryFirstUsed(history, w)] = true;
    for (int row = history->observed, last = row - 1; row < rows->count; row++)
      if (FitMiddle(rows, row) > plan_start &&
          (FitMiddle(rows, last) < plan_start || Differ(pressure[row], pressure[last]) ||
           Differ(limits[row].rate, limits[last].rate) ||
           Differ(limits[row].head_pressure, limits[last].head_pressure)))
        marks[last = row] = true;
  }
  marks[history->seen] = marks[history->observed] = marks[rows->count] = true;
  return marks;
}

static bool Reopens(const FitHistory *history, int row)
{
  for (int at = row; at < history->well_count * history->rows.count; at += history->rows.count)
    if (history->rows.pressure[at - 1] == 0 && history->rows.pressure[at] > 0) return true;
  return false;
}

static void Cut(FitJob *job, const FitHistory *history, FitPeriods *periods)
{
  const FitSchedule *rows = &history->rows;
  const double until = rows->time[history->seen], usual = until / SEEN_PERIODS;
  const bool *marks = MarkChanges(job, history, fmax(2.5 * FIT_DAY, usual / 5));
  double *time = FitAllocate(job, (size_t)rows->count + 1, sizeof *time), opened = 0;
  int count = 0;

  periods->first_row = FitAllocate(job, (size_t)rows->count + 1, sizeof *periods->first_row);
  for (int row = 1; row <= rows->count; row++) {
    const double start = time[count], surge = fmax(7 * FIT_DAY, SURGE_GROWTH * (start - opened));
    const double length = start < until ? fmin(fmin(GROWTH * start, usual), surge)
                                        : fmax(FUTURE_GROWTH * (start - until), usual);

    if (!marks[row] && FitMiddle(rows, row) - start < length) continue;
    time[++count] = rows->time[row];
    periods->first_row[count] = row;
    if (row == history->seen) periods->seen = count;
    if (row < history->seen && marks[row] && Reopens(history, row)) opened = rows->time[row];
  }
  periods->schedule = (FitSchedule){.count = count, .time = time};
  periods->usual_length = usual;
}

/* The rate follows the square of the pressure more nearly than the pressure. A period has a limit
   if all its flowing rows have one. It has no downtime, which its observation allows for. */
static void Gather(const FitHistory *history, int well, int period, FitPeriods *periods)
{
  const FitSchedule *rows = &history->rows;
  const int own = well * periods->schedule.count + period;
  FitObservation seen = {.well = well, .period = period};
  double squares = 0, flowing = 0, most = 0, head = 0;

  for (int row = periods->first_row[period]; row < periods->first_row[period + 1]; row++) {
    const int at = well * rows->count + row;
    const FitLimits *limits = &rows->limits[at];
    const double length = FitLength(rows, row), on = length * (1 - limits->downtime);

    if (rows->pressure[at] == 0) continue;
    squares += length * PetscSqr(rows->pressure[at]);
    flowing += length;
    most += limits->rate > 0 ? on * limits->rate : NAN;
    head += limits->head_pressure > 0 ? length * limits->head_pressure : NAN;
    if (!history->used[at]) continue;
    seen.gas += length * history->rate[at];
    seen.length += length;
    seen.on += on;
    seen.time += length * FitMiddle(rows, row);
  }
  if (flowing == 0) return;
  periods->schedule.pressure[own] = sqrt(squares / flowing);
  periods->schedule.limits[own] =
      (FitLimits){.rate = fmax(0, most / FitLength(&periods->schedule, period)),
                  .head_pressure = fmax(0, head / flowing)};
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
  periods->schedule.limits = FitAllocate(job, size, sizeof *periods->schedule.limits);
  periods->observations = FitAllocate(job, size, sizeof *periods->observations);
  for (int w = 0; w < history->well_count; w++)
    for (int period = 0; period < periods->schedule.count; period++)
      Gather(history, w, period, periods);
}
