/* Each of many curves is the best fit's rate, times one sample's change, times the model's own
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
enum { CURVES = 960 };

typedef struct {
  double level, drift, walk, cumulative;
  bool closed;
} Curve;

typedef struct {
  const FitMatch *match;
  const FitSamples *samples;
  FitFan *fan;
  uint64_t seed;
  double limit;
  double holdout[CURVES], ultimate[CURVES];
} Spreader;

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

/* Up to -fit_until the rate is the match's and the cumulative gas the observed. */
static double FillPast(const FitMatch *match, int well, FitFan *fan)
{
  const FitHistory *history = match->history;
  double gas = 0;

  for (int row = 0; row < history->seen; row++) {
    const int at = well * history->rows.count + row;
    const double length = FitLength(&history->rows, row), rate = match->gas[at] / length;

    gas += fmax(0, history->rate[at]) * length;
    fan->rate[at] = (FitRange){{rate, rate, rate}};
    fan->cumulative[at] = (FitRange){{gas, gas, gas}};
  }
  return gas;
}

/* The economic limit applies after the history, once the rate falls. It may still rise at first,
   if the future pressure is above the last. */
static void Spread(Spreader *spreader, int well)
{
  const FitHistory *history = spreader->match->history;
  const FitPeriods *periods = spreader->match->periods;
  const FitSchedule *rows = &history->rows;
  const double past = FillPast(spreader->match, well, spreader->fan);
  const double uptime = Uptime(spreader->match, well),
               *best = spreader->match->gas + well * rows->count;
  double rates[CURVES], totals[CURVES], before = 0;
  const double size = spreader->fan->model_error;
  Curve curves[CURVES];

  for (int c = 0; c < CURVES; c++)
    curves[c] = (Curve){.level = hypot(size * LEVEL, spreader->match->misfit / 2) *
                                 FitNormal(spreader->seed, 0, c),
                        .drift = size * DRIFT * FitNormal(spreader->seed, 1, c)};
  for (int row = history->seen, period = periods->seen; row < rows->count; row++) {
    const double time = FitMiddle(rows, row), length = FitLength(rows, row);
    const double u = log(time / rows->time[history->seen]), drifted = tanh(u);
    const bool falls =
        row >= history->observed &&
        (row + 1 == rows->count || best[row + 1] / FitLength(rows, row + 1) < best[row] / length);

    period += row == periods->first_row[period + 1];
    for (int c = 0; c < CURVES; c++) {
      const int sample = c % spreader->samples->count;
      const double *change = spreader->samples->change +
                             (sample * history->well_count + well) * periods->schedule.count;
      Curve *curve = &curves[c];

      curve->walk += size * WALK * sqrt(u - before) * FitNormal(spreader->seed, row, c);
      rates[c] = uptime * best[row] / length *
                 exp(Change(&periods->schedule, change, period, time) + curve->level +
                     curve->drift * drifted + curve->walk);
      curve->closed |= falls && rates[c] < spreader->limit;
      if (curve->closed) rates[c] = 0;
      curve->cumulative += rates[c] * length;
      totals[c] = past + curve->cumulative;
      if (row + 1 == history->observed) spreader->holdout[c] += curve->cumulative;
    }
    before = u;
    spreader->fan->rate[well * rows->count + row] = FitRangeOf(CURVES, rates);
    spreader->fan->cumulative[well * rows->count + row] = FitRangeOf(CURVES, totals);
  }
  for (int c = 0; c < CURVES; c++) spreader->ultimate[c] += past + curves[c].cumulative;
}

void FitFanFind(const FitMatch *match, const FitSamples *samples, FitFan *fan)
{
  FitJob *job = match->runs->model->job;
  const size_t size = (size_t)match->history->well_count * (size_t)match->history->rows.count;
  Spreader spreader = {.match = match,
                       .samples = samples,
                       .fan = fan,
                       .seed = (uint64_t)FitNumber(job, "-fit_seed"),
                       .limit = FitNumber(job, "-economic_limit")};

  fan->rate = FitAllocate(job, size, sizeof *fan->rate);
  fan->cumulative = FitAllocate(job, size, sizeof *fan->cumulative);
  fan->model_error = FitNumber(job, "-model_error");
  for (int w = 0; w < match->history->well_count; w++) Spread(&spreader, w);
  fan->holdout = FitRangeOf(CURVES, spreader.holdout);
  fan->ultimate = FitRangeOf(CURVES, spreader.ultimate);
}
