/* A fit's forecast holds more than its samples do: the gas that was produced, downtime, an unknown
   future of the pressure, and the model's own error. Two numbers carry that into the plans. With
   Q(t) a run's cumulative gas and T the fitted time, a future of the well has

     scale (Q(T) + exp(spread z) (Q(t) - Q(T)))    for t > T,

   where z runs through quantiles of the standard normal distribution. scale and spread are such
   that the well's own layout has the fit's P50 and the fit's P10 / P90. Every plan has the same
   futures, so their differences are paired. */
#include "fit/plan/compare.h"
#include "fit/quantile.h"

enum { DRAWS = 15 };
#define TIE 0.1 /* a plan with this chance to beat the best cannot be told from it */
#define LEAST_LOSS                                                                                 \
  0.005 /* a smaller one is within the error of the time steps, and counts as 0                    \
         */
#define LENGTH_FIRST 1.15
#define WORST_SCALE 1.2 /* beyond it, the pad's model does not stand for the fitted well */

typedef struct {
  const PlanRuns *runs;
  const PlanSource *source;
  double scale, spread, draws[DRAWS];
  int count;          /* of futures: each sample with each draw */
  double *time, *gas; /* of one well in one future, by period */
  double *work;
} Futures;

static double NormalQuantile(double share)
{
  double x = 0;

  for (int i = -1; i < 50; i++) x += erfc(-x / M_SQRT2) / 2 < share ? ldexp(1, -i) : -ldexp(1, -i);
  return x;
}

static FitProduction Produce(Futures *futures, int layout, int future, int kind, double water_ratio)
{
  const PlanSource *source = futures->source;
  const double *total =
      PlanRunsGas(futures->runs, layout, futures->runs->kept[future / DRAWS], kind);
  const double error = exp(futures->spread * futures->draws[future % DRAWS]);
  const double start = kind == PLAN_CHILD ? futures->runs->layouts[layout].delay : 0;

  for (int k = 0; k < source->period_count; k++) {
    const double *time = source->time + k;
    const double later =
        PetscClipInterval((time[1] - source->fitted_until) / (time[1] - time[0]), 0, 1);

    futures->time[k] = start + time[0];
    futures->time[k + 1] = start + time[1];
    futures->gas[k] = futures->scale * (1 + later * (error - 1)) * fmax(0, total[k + 1] - total[k]);
  }
  return (FitProduction){source->period_count, futures->time, futures->gas, water_ratio};
}

static double GasUntil(FitProduction production, double end)
{
  double sum = 0;

  for (int k = 0; k < production.count; k++) {
    const double *time = production.time + k;

    sum += production.gas[k] * PetscClipInterval((end - time[0]) / (time[1] - time[0]), 0, 1);
  }
  return sum;
}

/* Under the fit's own economic limit. */
static FitRange OwnRange(Futures *futures, int own)
{
  const FitEconomics limit = {.lowest_rate = futures->source->lowest_rate};

  for (int f = 0; f < futures->count; f++) {
    const FitProduction production = Produce(futures, own, f, PLAN_PARENT, 0);
    const double end = FitEconomicEnd(&limit, production, 0);

    futures->work[f] = GasUntil(production, fmin(end, futures->source->forecast_time));
  }
  return FitRangeOf(futures->count, futures->work);
}

/* A pad was fitted with the plan's own model, and its wells are no endless row. So only the share
   of the matched gas that its forecast keeps carries over. */
static void Anchor(Futures *futures, int own)
{
  const PlanSource *source = futures->source;
  const double *fit = source->forecast.at;

  futures->scale = source->of_pad ? fit[FIT_P50] / source->matched : 1;
  for (int pass = 0; pass < 3; pass++) {
    futures->spread = 0;
    for (int i = 0; i < 14; i++) {
      futures->spread += ldexp(1, -i);
      const FitRange range = OwnRange(futures, own);

      if (!(range.at[FIT_P10] * fit[FIT_P90] < range.at[FIT_P90] * fit[FIT_P10] * (1 - 1e-9)) ||
          source->forecast_time <= source->fitted_until)
        futures->spread -= ldexp(1, -i);
    }
    const double median = OwnRange(futures, own).at[FIT_P50];

    if (!source->of_pad && median > 0) futures->scale *= fit[FIT_P50] / median;
  }
}

/* values takes each future's NPV for a mile of width, at the parents' start. */
static PlanOutcome Evaluate(Futures *futures, int layout, const FitEconomics *economics,
                            double water_ratio, double values[])
{
  const int count = futures->count;
  PlanOutcome outcome = {.layout = futures->runs->layouts[layout]};
  double *mean = futures->work, *loss = mean + count, *gas = loss + count,
         *lives = gas + PLAN_KINDS * count;

  for (int f = 0; f < count; f++) {
    for (int kind = 0; kind < PLAN_KINDS; kind++) {
      const FitProduction production = Produce(futures, layout, f, kind, water_ratio);
      const double start = production.time[0], end = FitEconomicEnd(economics, production, start);

      gas[kind * count + f] = GasUntil(production, end);
      lives[kind * count + f] = end - start;
      values[f] += !economics->prices.count
                       ? NAN
                       : FitPresentValue(economics, production, start, end) *
                             pow(1 + economics->discount_rate, -start / FIT_YEAR) * PLAN_MILE /
                             (PLAN_KINDS * outcome.layout.spacing);
    }
    mean[f] = (gas[f] + gas[count + f]) / 2;
    loss[f] = outcome.layout.delay > 0 && gas[f] > 0 ? 1 - gas[count + f] / gas[f] : 0;
    if (fabs(loss[f]) < LEAST_LOSS) loss[f] = 0;
    outcome.mean_value += values[f] / count;
  }
  outcome.gas = FitRangeOf(count, mean);
  outcome.loss = FitRangeOf(count, loss);
  for (int kind = 0; kind < PLAN_KINDS; kind++) {
    outcome.kinds[kind] =
        outcome.layout.delay > 0 ? FitMedian(count, gas + kind * count) : outcome.gas.at[FIT_P50];
    outcome.lives[kind] = FitMedian(count, lives + kind * count);
  }
  memcpy(mean, values, (size_t)count * sizeof *mean);
  outcome.value = economics->prices.count ? FitRangeOf(count, mean) : (FitRange){{NAN, NAN, NAN}};
  outcome.chance_best = outcome.chance_better = economics->prices.count ? 0 : NAN;
  return outcome;
}

/* values is at plan * futures + future. */
static void CountChances(int futures, const double values[], PlanComparison *comparison)
{
  PlanOutcome *outcomes = comparison->outcomes;

  for (int f = 0; f < futures; f++) {
    int winner = 0;

    for (int p = 0; p < comparison->count; p++) {
      if (values[p * futures + f] > values[winner * futures + f]) winner = p;
      if (values[p * futures + f] > values[comparison->best * futures + f])
        outcomes[p].chance_better += 1.0 / futures;
    }
    outcomes[winner].chance_best += 1.0 / futures;
  }
  for (int p = 0; p < comparison->count; p++) {
    const PlanOutcome *rival = &outcomes[comparison->rival < 0 ? p : comparison->rival];

    if (p != comparison->best && (outcomes[p].chance_better > rival->chance_better ||
                                  (outcomes[p].chance_better == rival->chance_better &&
                                   outcomes[p].mean_value >= rival->mean_value)))
      comparison->rival = p;
  }
}

/* Ranks about their mean. Equal values share one. */
static void Rank(int count, const double values[], double ranks[])
{
  for (int i = 0; i < count; i++) {
    ranks[i] = 0;
    for (int j = 0; j < count; j++) ranks[i] += (values[j] < values[i]) - (values[j] > values[i]);
  }
}

/* The deciding parameter is the one with the largest Spearman correlation with the best plan's lead
   over its rival. The forecast's own error z competes as one more.

   A history ties other parameters to the half-length, as it does the permeability by their product
   L sqrt(k). They then only stand in for it, so it wins a close contest. */
static void FindDecider(Futures *futures, const double values[], PlanComparison *comparison)
{
  const PlanSource *source = futures->source;
  const int count = futures->count, parameters = source->parameters.count;
  double *own = futures->work, *lead = own + count, *ranks = lead + count, largest = 0;

  for (int f = 0; f < count; f++)
    own[f] = values[comparison->best * count + f] - values[comparison->rival * count + f];
  Rank(count, own, lead);
  for (int i = 0; i <= parameters; i++) {
    double product = 0, squares[2] = {0};

    for (int f = 0; f < count; f++)
      own[f] = i < parameters ? source->values[futures->runs->kept[f / DRAWS] * parameters + i]
                              : futures->draws[f % DRAWS];
    Rank(count, own, ranks);
    for (int f = 0; f < count; f++) {
      product += ranks[f] * lead[f];
      squares[0] += ranks[f] * ranks[f];
      squares[1] += lead[f] * lead[f];
    }
    const double correlation = product != 0 ? product / sqrt(squares[0] * squares[1]) : 0;

    const bool is_length =
        i < parameters && !strcmp(source->parameters.items[i].name, "-half_length");
    const double weight = fabs(correlation) * (is_length ? LENGTH_FIRST : 1);

    if (weight <= largest) continue;
    largest = weight;
    comparison->correlation = correlation;
    comparison->decider = i < parameters ? source->parameters.items[i].name + 1 : "model_error";
    comparison->decider_open = i < parameters && source->open[i];
  }
}

bool PlanIsTied(const PlanComparison *comparison, int plan)
{
  return comparison->outcomes[plan].chance_better >= TIE;
}

const char *PlanName(FitJob *job, PlanLayout layout)
{
  return layout.delay > 0 ? FitFormat(job, "%.5g ft with children after %.3g years",
                                      layout.spacing / FIT_FOOT, layout.delay / FIT_YEAR)
                          : FitFormat(job, "%.5g ft", layout.spacing / FIT_FOOT);
}

static void ReviewChoice(FitJob *job, const PlanComparison *comparison)
{
  const PlanOutcome *best = &comparison->outcomes[comparison->best];
  const char *name = PlanName(job, best->layout), *tied = "", *decides = "";
  bool wider = false, closer = false;

  for (int p = 0; p < comparison->count; p++) {
    const PlanLayout layout = comparison->outcomes[p].layout;

    wider = wider || layout.spacing > best->layout.spacing;
    closer = closer || layout.spacing < best->layout.spacing;
    if (PlanIsTied(comparison, p))
      tied = FitFormat(job, "%s%s%s", tied, tied[0] ? ", or from " : "", PlanName(job, layout));
  }
  if (comparison->decider)
    decides = FitFormat(
        job, " The parameter that decides most is %s: a %s value favours %s over %s.%s",
        comparison->decider, comparison->correlation > 0 ? "higher" : "lower", name,
        PlanName(job, comparison->outcomes[comparison->rival].layout),
        comparison->decider_open ? " The history leaves it open, so its range is the prior's."
                                 : "");
  if (tied[0])
    ShaleWarn(&job->notices, "plans_tied", "The data cannot tell %s from %s.%s", name, tied,
              decides);
  else if (comparison->decider_open)
    ShaleWarn(&job->notices, "prior_decides", "%s leads, but on a prior.%s", name, decides);
  else if (comparison->decider) ShaleNote(&job->notices, "%s leads.%s", name, decides);
  if (best->value.at[FIT_P50] <= 0)
    ShaleWarn(&job->notices, "no_plan_pays",
              "No plan pays at these prices and costs; the best one only loses least");
  else if (wider != closer)
    ShaleWarn(&job->notices, "best_at_edge",
              "The best plan has the %s spacing of those given; try %s ones too",
              wider ? "closest" : "widest", wider ? "closer" : "wider");
}

void PlanCompare(FitJob *job, const PlanRuns *runs, int count, int own,
                 const FitEconomics *economics, double water_ratio, PlanComparison *comparison)
{
  const size_t periods = (size_t)runs->source->period_count;
  const bool priced = economics->prices.count;
  Futures futures = {.runs = runs,
                     .source = runs->source,
                     .count = runs->kept_count * DRAWS,
                     .time = FitAllocate(job, periods + 1, sizeof(double)),
                     .gas = FitAllocate(job, periods, sizeof(double))};
  double *values = FitAllocate(job, (size_t)count * (size_t)futures.count, sizeof *values);
  PlanOutcome *outcomes = FitAllocate(job, (size_t)count, sizeof *outcomes);

  futures.work = FitAllocate(job, (2 + 2 * PLAN_KINDS) * (size_t)futures.count, sizeof(double));
  for (int j = 0; j < DRAWS; j++) futures.draws[j] = NormalQuantile((j + 0.5) / DRAWS);
  Anchor(&futures, own);
  *comparison = (PlanComparison){count, outcomes, .rival = -1, .scale = futures.scale,
                                 .spread = futures.spread};
  if (fabs(log(futures.scale)) > log(WORST_SCALE))
    ShaleWarn(&job->notices, "plan_differs_from_fit",
              "The fit's forecast is %.3g times the gas of the pad's model at the well's own "
              "spacing. All plans are scaled by that, so their differences are less certain",
              futures.scale);
  for (int p = 0; p < count; p++) {
    outcomes[p] = Evaluate(&futures, p, economics, water_ratio, values + p * futures.count);
    if (priced ? outcomes[p].value.at[FIT_P50] > outcomes[comparison->best].value.at[FIT_P50]
               : outcomes[p].gas.at[FIT_P50] > outcomes[comparison->best].gas.at[FIT_P50])
      comparison->best = p;
  }
  if (!priced) return;
  CountChances(futures.count, values, comparison);
  if (comparison->rival >= 0) FindDecider(&futures, values, comparison);
  ReviewChoice(job, comparison);
}
