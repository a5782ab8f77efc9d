/* The economic limit and the net present value of a well's production, before taxes.

   With the gas rate q and the water rate w, the operating cash flow is

     c(t) = ((1 - royalty) price(t) - gas cost) q(t) - water cost w(t) - monthly cost.

   All is in SI, with gas in mol. Times count from first production. */
#pragma once
#include "fit/report/prices.h"

#define FIT_MONTH (FIT_YEAR / 12)
#define FIT_BARREL 0.158987294928
#define FIT_BARREL_PER_MMSCF (FIT_BARREL / (1e3 * FIT_MSCF))

typedef struct {
  FitPrices prices;
  double royalty, gas_cost, water_cost;
  double fixed_cost; /* per second */
  double well_cost;
  double discount_rate; /* effective, per year */
  double lowest_rate;   /* -economic_limit */
} FitEconomics;

/* Row i lasts from time[i] to time[i + 1], and gives gas[i] at an even rate. */
typedef struct {
  int count;
  const double *time, *gas;
  double water_ratio; /* m^3 per mol */
} FitProduction;

/* Reads the options. start is the date of time 0 as in dates.h, or NaN if there is none. Leaves a
   mistake in the job's message. */
bool FitEconomicsRead(FitJob *job, double start, FitEconomics *economics);

/* The time at which the well is closed for good, not before from: that at which the integral of c
   is largest, so that a well outlasts a shut-in or a low price if it earns the loss back. With
   lowest_rate it is at most the time at which the integral of q - lowest_rate over the flowing rows
   is largest. It is the last time if neither closes the well. */
double FitEconomicEnd(const FitEconomics *economics, FitProduction production, double from);

/* NPV = integral from `from` to `until` of c(t) (1 + r)^-((t - from) / year) dt - well cost */
double FitPresentValue(const FitEconomics *economics, FitProduction production, double from,
                       double until);

/* The rate at which c is 0 at that time; infinite if each mol loses money. */
double FitBreakEvenRate(const FitEconomics *economics, double water_ratio, double time);
