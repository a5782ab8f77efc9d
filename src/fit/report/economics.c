#include "fit/report/economics.h"

bool FitEconomicsRead(FitJob *job, double start, FitEconomics *economics)
{
  *economics = (FitEconomics){.royalty = FitNumber(job, "-royalty"),
                              .gas_cost = FitNumber(job, "-gas_cost") / FIT_MSCF,
                              .water_cost = FitNumber(job, "-water_cost") / FIT_BARREL,
                              .fixed_cost = FitNumber(job, "-monthly_cost") / FIT_MONTH,
                              .well_cost = FitNumber(job, "-well_cost"),
                              .discount_rate = FitNumber(job, "-discount_rate"),
                              .lowest_rate = FitNumber(job, "-economic_limit")};
  if (FitText(job, "-gas_price")) FitPricesRead(job, start, &economics->prices);
  else
    FitWarnOfIdle(job,
                  "-gas_cost|-water_cost|-monthly_cost|-well_cost|-royalty|-discount_rate|-heat_"
                  "content|-gas_price_sheet|-gas_price_columns",
                  "without -gas_price");
  return !job->message.text[0];
}

/* A stretch of time with one rate and one price. */
typedef struct {
  double start, end, rate;
  int row, price;
} Stretch;

/* Moves on to the next one. Before the first, end is the time to start from. */
static bool Advance(const FitPrices *prices, FitProduction production, double until, Stretch *at)
{
  const double *time = production.time;

  at->start = fmax(at->end, time[0]);
  while (at->row < production.count && time[at->row + 1] <= at->start) at->row++;
  if (at->row == production.count || at->start >= until) return false;
  while (at->price + 1 < prices->count && prices->time[at->price + 1] <= at->start) at->price++;
  at->end = fmin(until, time[at->row + 1]);
  if (at->price + 1 < prices->count) at->end = fmin(at->end, prices->time[at->price + 1]);
  at->rate = production.gas[at->row] / (time[at->row + 1] - time[at->row]);
  return true;
}

/* What one mol earns. */
static double Margin(const FitEconomics *economics, double water_ratio, int price)
{
  return (1 - economics->royalty) * economics->prices.price[price] - economics->gas_cost -
         economics->water_cost * water_ratio;
}

static double CashFlow(const FitEconomics *economics, FitProduction production, Stretch at)
{
  if (!economics->prices.count) return 0;
  return Margin(economics, production.water_ratio, at.price) * at.rate - economics->fixed_cost;
}

/* The last time before until at which the integral of the cash flow, or of the rate above its
   limit, is largest. */
static double Peak(const FitEconomics *economics, FitProduction production, bool of_cash,
                   double from, double until)
{
  double sum = 0, largest = 0, peak = from;

  for (Stretch at = {.end = from}; Advance(&economics->prices, production, until, &at);) {
    if (of_cash) sum += CashFlow(economics, production, at) * (at.end - at.start);
    else if (at.rate > 0) sum += (at.rate - economics->lowest_rate) * (at.end - at.start);
    if (sum < largest) continue;
    largest = sum;
    peak = at.end;
  }
  return peak;
}

double FitEconomicEnd(const FitEconomics *economics, FitProduction production, double from)
{
  return Peak(economics, production, true, from,
              Peak(economics, production, false, from, INFINITY));
}

/* With k = ln(1 + r) / year, a stretch of length h is worth c exp(-k t) (1 - exp(-k h)) / k. */
double FitPresentValue(const FitEconomics *economics, FitProduction production, double from,
                       double until)
{
  const double k = log1p(economics->discount_rate) / FIT_YEAR;
  double value = -economics->well_cost;

  for (Stretch at = {.end = from}; Advance(&economics->prices, production, until, &at);) {
    const double length = at.end - at.start;

    value += CashFlow(economics, production, at) * exp(-k * (at.start - from)) *
             (k > 0 ? -expm1(-k * length) / k : length);
  }
  return value;
}

double FitBreakEvenRate(const FitEconomics *economics, double water_ratio, double time)
{
  const FitPrices *prices = &economics->prices;
  int price = 0;

  if (!prices->count) return 0;
  while (price + 1 < prices->count && prices->time[price + 1] <= time) price++;
  const double margin = Margin(economics, water_ratio, price);

  return margin > 0 ? economics->fixed_cost / margin : INFINITY;
}
