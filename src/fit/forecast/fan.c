/* Each path is the best fit's rate, times one sample's change, times the model's own
   error exp(E). With u = ln(t / T) after the fitted time T,

     E = model_error (LEVEL a + DRIFT tanh(u) b + WALK w(u)) + misfit c / 2.

   a, b and c are standard normal and w is a standard random walk. The drift is a wrong rate of
   decline, which is most of a blind forecast's error. At u = 1 the bracket has the variance 1. All
   wells of a case share E. */
#include "fit/forecast/fan.h"
#include "fit/forecast/random.h"
#include "fit/quantile.h"

#define LEVEL 0.15
#define DRIFT 1.2
#define WALK 0.38
#define NO_PRESSURES 1.6 /* the factor on the error of a history without pressures */
#define WALK_STEP 0.02   /* in u */
#define HELD 0.995       /* of a limit on the rate */
enum { PATHS = 400 };

FitRange FitRangeOf(int count, double values[])
{
  const double median = FitMedian(count, values);

  return (FitRange){
      {FitSortedQuantile(count, values, 0.1), median, FitSortedQuantile(count, values, 0.9)}};
}

/* Linear in time between the periods' middles, but not across the history's end. */
static double Change(const FitSchedule *periods, const double change[], int period, double time,
                     double end)
{
  const int other = period + (time > FitMiddle(periods, period) ? 1 : -1);

  if (other < 0 || other >= periods->count || (FitMiddle(periods, other) > end) != (time > end))
    return change[period];
  return change[period] + (change[other] - change[period]) * (time - FitMiddle(periods, period)) /
                              (FitMiddle(periods, other) - FitMiddle(periods, period));
}

/* A well that is held at a rate gives that rate, whatever the model's error. */
static void Spread(const FitMatch *match, const FitSamples *samples, uint64_t seed, int well,
                   FitFan *fan)
{
  const FitHistory *history = match->history;
  const FitPeriods *periods = match->periods;
  const FitSchedule *rows = &history->rows;
  const double size = fan->model_error * (history->series[well].pressure_stated ? NO_PRESSURES : 1),
               *best = match->gas + well * rows->count;
  double level[PATHS], drift[PATHS], before = 0;

  for (int path = 0; path < PATHS; path++) {
    level[path] = hypot(size * LEVEL, match->misfit / 2) * FitNormal(seed, 0, path);
    drift[path] = size * DRIFT * FitNormal(seed, 1, path);
  }
  for (int row = history->seen, period = periods->seen; row < rows->count; row++) {
    const double time = FitMiddle(rows, row), u = log(time / rows->time[history->seen]),
                 drifted = tanh(u);
    const double most = rows->limits[well * rows->count + row].rate * FitLength(rows, row);
    const double uptime = time > history->futures[well].start
                              ? history->futures[well].uptime
                              : 1 - history->series[well].partial_loss;

    period += row == periods->first_row[period + 1];
    if (u - before > WALK_STEP) {
      for (int path = 0; path < PATHS; path++)
        level[path] += size * WALK * sqrt(u - before) * FitNormal(seed, row, path);
      before = u;
    }
    for (int path = 0; path < PATHS; path++) {
      const int own = path % samples->count * history->well_count + well;
      const double change =
          Change(&periods->schedule, samples->change + own * periods->schedule.count, period, time,
                 rows->time[history->observed]);
      double *gas = &FitFanPath(fan, path, well)[row];

      *gas = uptime * best[row] * exp(change + level[path] + drift[path] * drifted);
      if (most > 0 && (*gas > most || best[row] * exp(change) > HELD * most)) *gas = most;
    }
  }
}

void FitFanFind(const FitMatch *match, const FitSamples *samples, FitFan *fan)
{
  FitJob *job = match->runs->model->job;

  *fan = (FitFan){.count = PATHS,
                  .wells = match->history->well_count,
                  .rows = match->history->rows.count,
                  .model_error = FitNumber(job, "-model_error")};
  fan->gas = FitAllocate(job, (size_t)fan->count * (size_t)fan->wells * (size_t)fan->rows,
                         sizeof *fan->gas);
  for (int w = 0; w < fan->wells; w++)
    Spread(match, samples, (uint64_t)FitNumber(job, "-fit_seed"), w, fan);
}
