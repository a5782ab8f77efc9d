#include "fit/report/terms.h"
#include "text/table/times.h"

#define WATER_WINDOW (90 * FIT_DAY)

ShaleDateText FitDayOf(double start, double time)
{
  if (!isfinite(start + time)) return (ShaleDateText){""};
  return ShaleDateFormat(FIT_DAY * floor((start + time + 0.5) / FIT_DAY));
}

ShaleDateText FitLastDayOf(double start, double time)
{
  return FitDayOf(start, time - 1);
}

const char *FitWhen(FitJob *job, double start, double time)
{
  return isnan(start) ? FitFormat(job, "day %.0f", time / FIT_DAY)
                      : FitFormat(job, "%s", FitDayOf(start, time).text);
}

double FitNextMonth(double start, double time)
{
  if (isnan(start)) return time + FIT_MONTH;
  const ShaleCalendar now = ShaleDateSplit(start + time + 1);

  return ShaleDateOf(now.year + now.month / 12, now.month % 12 + 1, 1) - start;
}

/* A time has a unit, or else is a number of seconds that spells no date. */
static double ReadAsOf(FitJob *job, const char *text, double start)
{
  ShaleMessage ignored = {""};
  double number, time = NAN;
  const bool plain = ShaleTextNumber(text, &number);
  ShaleDate date;

  if (plain ? number == 0 || (number >= FIT_DAY && isnan(ShaleDateOfDigits(number)))
            : !ShaleDateParse(text, &date)) {
    if (!ShaleQuantityParse(text, SHALE_TIME, &time, &ignored))
      ShaleFail(&job->message,
                "-as_of %.40s is neither a date, such as 2027-01-01, nor a time, such as 3yr",
                text);
  } else if (plain && isnan(ShaleDateOfDigits(number)))
    ShaleFail(&job->message,
              "-as_of %.40s has no unit; give a date, such as 2027-01-01, or a time, such as 3yr",
              text);
  else if (isnan(start))
    ShaleFail(&job->message,
              "-as_of %.40s is a date, but the history has none; give -start_date, the date of its "
              "first gas, or a time such as 3yr",
              text);
  else if (ShaleDateOption("-as_of", text, FitText(job, "-date_order"), &time, &job->message))
    time -= start;
  return time;
}

/* Water over gas in the last 90 days in which both are known, or in the last quarter of a history
   that is shorter than a year, since flowback water falls quickly. */
static double WaterRatio(const FitSeries *series, double until)
{
  double gas = 0, water = 0, time = 0;

  for (int i = series->count; i-- > 0 && time < fmin(WATER_WINDOW, until / 4);) {
    const FitRecord *record = &series->records[i];
    const double length = record->end - record->start;

    if (record->start >= until || !(record->rate > 0 && record->surface[SHALE_WATER] >= 0))
      continue;
    gas += record->rate * length;
    water += record->surface[SHALE_WATER] * length;
    time += length;
  }
  return gas > 0 ? water / gas : NAN;
}

static void ReadWater(FitJob *job, const FitRecords *records, const FitHistory *history,
                      FitTerms *terms)
{
  const double given = FitNumber(job, "-water_ratio") * FIT_BARREL_PER_MMSCF;

  terms->water_ratio = FitAllocate(job, (size_t)history->well_count, sizeof given);
  for (int w = 0; w < history->well_count; w++) {
    const char *name = history->well_count > 1 ? history->names[w] : "the well";
    const double ratio = WaterRatio(&records->wells[w], history->rows.time[history->seen]);

    terms->water_ratio[w] = isnan(given) ? ratio : given;
    if (isnan(given) && !isnan(ratio))
      ShaleNote(&job->notices,
                "Water is forecast at the latest ratio of %s, %.3g barrels per MMscf; -water_ratio "
                "sets another",
                name, ratio / FIT_BARREL_PER_MMSCF);
    if (isnan(terms->water_ratio[w]) && terms->economics.prices.count &&
        terms->economics.water_cost > 0)
      ShaleWarn(&job->notices, "water_unknown",
                "The history of %s has no water, so -water_cost has no effect; give -water_ratio",
                name);
  }
}

static void ReviewDates(FitJob *job, const FitHistory *history, const FitTerms *terms)
{
  const FitPrices *prices = &terms->economics.prices;
  const double end = history->rows.time[history->rows.count];
  const char *as_of = FitWhen(job, terms->start, terms->as_of);

  if (terms->as_of < 0)
    ShaleNote(&job->notices, "-as_of %s lies before first production, so all gas remains", as_of);
  if (terms->as_of > end)
    ShaleWarn(&job->notices, "as_of_after_end",
              "-as_of %s lies after -time_end, %s, so no gas remains", as_of,
              FitWhen(job, terms->start, end));
  if (prices->count > 1 && prices->time[0] > fmax(0, terms->as_of) + FIT_MONTH * 1.1)
    ShaleWarn(&job->notices, "prices_start_late",
              "The prices start at %s; the first is also taken from %s on",
              FitWhen(job, terms->start, prices->time[0]), as_of);
  if (prices->count > 1 && prices->time[prices->count - 1] < terms->as_of - FIT_YEAR)
    ShaleWarn(&job->notices, "prices_end_early",
              "The last price is that of %s, and the NPV, from %s on, has only that",
              FitWhen(job, terms->start, prices->time[prices->count - 1]), as_of);
  if (prices->count && terms->economics.well_cost > 0 && terms->as_of > 0)
    ShaleNote(&job->notices,
              "The NPV bears -well_cost at %s, and has no revenue from before; -as_of 0 values the "
              "well's whole life",
              as_of);
}

bool FitTermsRead(FitJob *job, const FitRecords *records, const FitHistory *history,
                  FitTerms *terms)
{
  const char *as_of = FitText(job, "-as_of");

  terms->start = records->wells->date;
  if (isnan(terms->start) && !FitText(job, "-pad"))
    FitWarnOfIdle(job, "-date_order", "on a history without dates");
  terms->as_of = as_of ? ReadAsOf(job, as_of, terms->start) : history->rows.time[history->observed];
  terms->earlier_gas = FitAllocate(job, (size_t)records->count, sizeof(double));
  for (int w = 0; w < records->count; w++) terms->earlier_gas[w] = records->wells[w].earlier_gas;
  if (!FitEconomicsRead(job, terms->start, &terms->economics)) return false;
  ReadWater(job, records, history, terms);
  ReviewDates(job, history, terms);
  return !job->message.text[0];
}
