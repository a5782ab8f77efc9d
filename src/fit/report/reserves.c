#include "fit/report/reserves.h"

#define CONVENTION                                                                                 \
  "q = qi (1 + b Di t)^(-1/b), with t in years of 365.25 days from the segment's start. Di is "    \
  "the "                                                                                           \
  "nominal decline. The secant effective decline is 1 - q(1 year) / qi, and the tangent one 1 - "  \
  "exp(-Di)."

enum { SEGMENT_VALUES = 8 };
static const char *const segment_keys[SEGMENT_VALUES] = {"start_day",
                                                         "end_day",
                                                         "qi_mscf_per_day",
                                                         "b",
                                                         "di_nominal_per_year",
                                                         "di_secant_effective",
                                                         "di_tangent_effective",
                                                         "gas_mscf"};

static double SegmentValue(const FitArpsSegment *segment, int key)
{
  return (double[SEGMENT_VALUES]){segment->start / FIT_DAY,
                                  segment->end / FIT_DAY,
                                  segment->rate / FIT_MSCF_PER_DAY,
                                  segment->b,
                                  segment->decline * FIT_YEAR,
                                  fabs(FitArpsSecantDecline(segment)),
                                  fabs(expm1(-segment->decline * FIT_YEAR)),
                                  segment->gas / FIT_MSCF}[key];
}

static void WriteDecline(const FitOutlook *outlook, ShaleJson *json)
{
  const FitArps *arps = &outlook->decline;
  const double start = outlook->terms.start;

  ShaleJsonOpen(json, "decline", '{');
  ShaleJsonText(json, "convention", CONVENTION);
  ShaleJsonNumber(json, "largest_error", arps->error);
  ShaleJsonOpen(json, "segments", '[');
  for (const FitArpsSegment *s = arps->segments; s < arps->segments + arps->count; s++) {
    ShaleJsonOpen(json, NULL, '{');
    if (!isnan(start)) ShaleJsonText(json, "start_date", FitDayOf(start, s->start).text);
    for (int k = 0; k < SEGMENT_VALUES; k++)
      ShaleJsonNumber(json, segment_keys[k], SegmentValue(s, k));
    ShaleJsonClose(json, '}');
  }
  ShaleJsonClose(json, ']');
  ShaleJsonClose(json, '}');
}

static void WriteDeclineTable(void *context, FILE *file)
{
  const FitOutlook *outlook = context;
  const double start = outlook->terms.start;

  (void)fputs(isnan(start) ? "segment" : "segment,start_date", file);
  for (int k = 0; k < SEGMENT_VALUES; k++) (void)fprintf(file, ",%s", segment_keys[k]);
  for (int i = 0; i < outlook->decline.count; i++) {
    const FitArpsSegment *segment = &outlook->decline.segments[i];

    (void)fprintf(file, "\n%d%s%s", i + 1, isnan(start) ? "" : ",",
                  FitDayOf(start, segment->start).text);
    for (int k = 0; k < SEGMENT_VALUES; k++) FitWriteCsvNumber(file, SegmentValue(segment, k));
  }
  (void)fputc('\n', file);
}

/* Of all wells, in the P50 case; NaN if that of any is unknown. */
static double WaterRatio(const FitOutlook *outlook)
{
  double gas = 0, water = 0;

  for (int m = 0; m < outlook->months; m++) {
    gas += outlook->month_gas[FIT_P50][m];
    water += outlook->month_water[m];
  }
  return gas > 0 ? water / gas : outlook->terms.water_ratio[0];
}

/* For one well, at the price that holds when the P50 case ends; 0 if there is no limit. */
static double Limit(const FitOutlook *outlook)
{
  const FitEconomics *economics = &outlook->terms.economics;

  return fmax(economics->lowest_rate,
              FitBreakEvenRate(economics, fmax(0, WaterRatio(outlook)), outlook->end.at[FIT_P50]));
}

static void WriteEconomics(const FitEconomics *economics, ShaleJson *json)
{
  const FitPrices *prices = &economics->prices;
  double low = INFINITY, high = -INFINITY;

  for (int i = 0; i < prices->count; i++) {
    low = fmin(low, prices->price[i]);
    high = fmax(high, prices->price[i]);
  }
  ShaleJsonOpen(json, "economics", '{');
  ShaleJsonNumber(json, "lowest_price", low * FIT_MSCF);
  ShaleJsonNumber(json, "highest_price", high * FIT_MSCF);
  ShaleJsonNumber(json, "royalty", economics->royalty);
  ShaleJsonNumber(json, "gas_cost", economics->gas_cost * FIT_MSCF);
  ShaleJsonNumber(json, "water_cost", economics->water_cost * FIT_BARREL);
  ShaleJsonNumber(json, "monthly_cost", economics->fixed_cost * FIT_MONTH);
  ShaleJsonNumber(json, "well_cost", economics->well_cost);
  ShaleJsonNumber(json, "discount_rate", economics->discount_rate);
  ShaleJsonClose(json, '}');
}

void FitReservesWriteKeys(const FitOutlook *outlook, ShaleJson *json)
{
  const FitTerms *terms = &outlook->terms;
  const double limit = Limit(outlook);

  FitWriteRange(json, "ultimate", "_mscf", outlook->ultimate, FIT_MSCF);
  FitWriteTime(json, "as_of", terms->as_of, FitDayOf(terms->start, terms->as_of).text);
  FitWriteRange(json, "remaining", "_mscf", outlook->remaining, FIT_MSCF);
  if (terms->economics.prices.count) {
    FitWriteRange(json, "npv", "", outlook->npv, 1);
    WriteEconomics(&terms->economics, json);
  }
  ShaleJsonNumber(json, "economic_limit_mscf_per_day", limit > 0 ? limit / FIT_MSCF_PER_DAY : NAN);
  ShaleJsonOpen(json, "production_end", '{');
  for (int k = 0; k < FIT_LEVELS; k++)
    FitWriteTime(json, FitLevelNames[k], outlook->end.at[k],
                 FitLastDayOf(terms->start, outlook->end.at[k]).text);
  ShaleJsonClose(json, '}');
  ShaleJsonNumber(json, "water_bbl_per_mmscf", WaterRatio(outlook) / FIT_BARREL_PER_MMSCF);
  WriteDecline(outlook, json);
}

void FitWriteMonths(FILE *file, double date, int months, double *const gas[FIT_LEVELS],
                    const double water[])
{
  double time = 0;

  (void)fputs("month,p90_mscf,p50_mscf,p10_mscf,water_bbl\n", file);
  for (int m = 0; m < months; m++) {
    if (isnan(date)) (void)fprintf(file, "%d", m + 1);
    else (void)fprintf(file, "%.7s", FitDayOf(date, time).text);
    time = FitNextMonth(date, time);
    for (int k = 0; k < FIT_LEVELS; k++) FitWriteCsvNumber(file, gas[k][m] / FIT_MSCF);
    FitWriteCsvNumber(file, water[m] / FIT_BARREL);
    (void)fputc('\n', file);
  }
}

static void WriteMonthlyTable(void *context, FILE *file)
{
  const FitOutlook *outlook = context;

  FitWriteMonths(file, outlook->terms.start + outlook->month_time[0], outlook->months,
                 outlook->month_gas, outlook->month_water);
}

bool FitReservesWriteTables(FitJob *job, FitOutlook *outlook)
{
  return FitWriteFile(job, "monthly.csv", WriteMonthlyTable, outlook) &&
         FitWriteFile(job, "decline.csv", WriteDeclineTable, outlook);
}

void FitReservesShow(FitJob *job, const FitOutlook *outlook)
{
  const FitTerms *terms = &outlook->terms;
  const double end = outlook->month_time[outlook->months];

  FitShowRange(FitFormat(job, "gas in %.3g years", end / FIT_YEAR), outlook->ultimate, FIT_BCF,
               "Bcf");
  FitShowRange(FitFormat(job, "remaining at %s", FitWhen(job, terms->start, terms->as_of)),
               outlook->remaining, FIT_BCF, "Bcf");
  if (terms->economics.prices.count)
    FitShowRange(FitFormat(job, "NPV at %.4g %%", 100 * terms->economics.discount_rate),
                 outlook->npv, 1e6, "million");
  if (outlook->end.at[FIT_P90] < end)
    FitShowRange("closed after", outlook->end, FIT_YEAR, "years on production");
}
