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
enum { PATHS = 400 };

FitRange FitRangeOf(int count, double values[])
{
  const double median = FitMedian(count, values);

  return (FitRange){
      {FitSortedQuantile(count, values, 0.1), median, FitSortedQuantile(count, values, 0.9)}};
}

/* Linear in time between the periods' middles. */
static double Change(const FitSchedule *periods, const double change[], int period, double time)
{
  const int other = period + (time > FitMiddle(periods, period) ? 1 : -1);

  if (other < 0 || other >= periods->count) return change[period];
  return change[period] + (change[other] - change[period]) * (time - FitMiddle(periods, period)) /
                              (FitMiddle(periods, other) - FitMiddle(periods, period));
}

/* The rows that were left out as partial days lost gas, and the future will have such days too.
   This is the share that was produced, in the later half of the fitted history. */
static double Uptime(const FitMatch *match, int well)
{
  const FitHistory *history = match->history;
  double gas[2] = {0}, model[2] = {0}; /* of the used rows, and of all that flowed */

  for (int row = history->seen / 2; row < history->seen; row++) {
    const int at = well * history->rows.count + row;

    for (int k = !history->used[at]; k < 2 && history->rate[at] > 0; k++) {
      gas[k] += history->rate[at] * FitLength(&history->rows, row);
      model[k] += match->gas[at];
    }
  }
  return model[0] > 0 ? fmin(1, gas[1] / model[1] / (gas[0] / model[0])) : 1;
}

static void Spread(const FitMatch *match, const FitSamples *samples, uint64_t seed, int well,
                   FitFan *fan)
{
  const FitHistory *history = match->history;
  const FitPeriods *periods = match->periods;
  const FitSchedule *rows = &history->rows;
  const double uptime = Uptime(match, well), *best = match->gas + well * rows->count;
  const double size = fan->model_error;

  for (int path = 0; path < fan->count; path++) {
    const double *change = samples->change + (path % samples->count * history->well_count + well) *
                                                 periods->schedule.count;
    const double level = hypot(size * LEVEL, match->misfit / 2) * FitNormal(seed, 0, path);
    const double drift = size * DRIFT * FitNormal(seed, 1, path);
    double *gas = FitFanPath(fan, path, well), walk = 0, before = 0;

    for (int row = history->seen, period = periods->seen; row < rows->count; row++) {
      const double time = FitMiddle(rows, row), u = log(time / rows->time[history->seen]);

      period += row == periods->first_row[period + 1];
      walk += size * WALK * sqrt(u - before) * FitNormal(seed, row, path);
      gas[row] =
          uptime * best[row] *
          exp(Change(&periods->schedule, change, period, time) + level + drift * tanh(u) + walk);
      before = u;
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
