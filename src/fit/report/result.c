#include "fit/report/result.h"
#include "fit/history/sheet.h"

#define POOR_MISFIT 0.15
#define LARGEST_GAS_ERROR 0.25
#define FAR_DEVIATIONS 3
#define LARGE_GAIN 2
#define SHORT_HISTORY (120 * FIT_DAY)

FitUnits FitUnitsOf(const FitParameter *parameter)
{
  switch (FitOptionFind(parameter->name)->dimension) {
  case SHALE_LENGTH: return (FitUnits){"m", "ft", FIT_FOOT};
  case SHALE_PRESSURE: return (FitUnits){"Pa", "psi", FIT_PSI};
  case SHALE_PER_PRESSURE: return (FitUnits){"1/Pa", "1/psi", 1 / FIT_PSI};
  case SHALE_CONDUCTIVITY: return (FitUnits){"m3", "mD ft", FIT_MILLIDARCY_FOOT};
  case SHALE_GAS_CONTENT: return (FitUnits){"mol/kg", "scf/ton", FIT_SCF_PER_TON};
  case SHALE_RATE: return (FitUnits){"mol/s", "Mscf/d", FIT_MSCF / FIT_DAY};
  case SHALE_TEMPERATURE: return (FitUnits){"K", "R", 1 / 1.8};
  case SHALE_VISCOSITY: return (FitUnits){"Pa s", "cP", 1e-3};
  case SHALE_DENSITY: return (FitUnits){"kg/m3", "g/cc", 1e3};
  case SHALE_NUMBER: return (FitUnits){"", "", 1};
  case SHALE_PERMEABILITY:
    return parameter->high > 1e6 * FIT_NANODARCY ? (FitUnits){"m2", "mD", 1e6 * FIT_NANODARCY}
                                                 : (FitUnits){"m2", "nD", FIT_NANODARCY};
  default: return (FitUnits){"SI", "SI", 1};
  }
}

FitRange FitParameterRange(FitResult *result, int parameter)
{
  const FitParameters *parameters = &result->model.parameters;
  const FitSamples *samples = &result->samples;
  double *values = FitAllocate(&result->job, (size_t)samples->count, sizeof *values);

  for (int s = 0; s < samples->count; s++)
    values[s] = FitParameterValue(&parameters->items[parameter],
                                  samples->standardised[s * parameters->count + parameter]);
  return FitRangeOf(samples->count, values);
}

bool FitParameterIsOpen(const FitResult *result, int parameter)
{
  return result->samples.deviation[parameter] > 2. / 3;
}

bool FitHasHoldout(const FitResult *result)
{
  return result->history.seen < result->history.observed;
}

double FitObservedHoldout(const FitResult *result)
{
  return FitHistoryGas(&result->history, result->history.seen, result->history.observed);
}

double FitHyperbolicHoldout(const FitResult *result)
{
  const FitHistory *history = &result->history;
  double gas = 0;

  for (int w = 0; w < history->well_count; w++)
    for (int row = history->seen; row < history->observed; row++)
      gas += result->hyperbolic[w * history->rows.count + row] * FitLength(&history->rows, row);
  return gas;
}

static void ReviewParameters(FitResult *result)
{
  FitJob *job = &result->job;
  const char *open = "";

  for (int i = 0; i < result->model.parameters.count; i++) {
    const FitParameter *parameter = &result->model.parameters.items[i];
    const double standardised = result->match.search.standardised[i];
    const double share = parameter->centre + parameter->spread * standardised;

    if (FitParameterIsOpen(result, i))
      open = FitFormat(job, "%s%s%s", open, open[0] ? ", " : "", parameter->name + 1);
    if (fabs(standardised) > FAR_DEVIATIONS || fabs(share) > 2.5)
      ShaleWarn(&job->notices, "parameter_at_limit",
                "The data push %s to the %s end of what is likely; check the well's data, or give "
                "-fit_%s_range",
                parameter->name + 1, standardised > 0 ? "high" : "low", parameter->name + 1);
  }
  if (open[0])
    ShaleWarn(&job->notices, "parameters_open",
              "The data leave open: %s. Their ranges are mostly the prior's", open);
}

/* Barrels of oil per MMscf of the oiliest well, over the rows that state both. */
static double OilYield(const FitRecords *records)
{
  double largest = 0;

  for (const FitSeries *series = records->wells; series < records->wells + records->count;
       series++) {
    double oil = 0, gas = 0;

    for (const FitRecord *record = series->records; record < series->records + series->count;
         record++) {
      if (!(record->oil >= 0 && record->rate >= 0)) continue;
      oil += record->oil;
      gas += record->rate * (record->end - record->start) / (1e3 * FIT_MSCF);
    }
    if (oil > 0) largest = fmax(largest, oil / gas);
  }
  return largest;
}

/* The match's gas over the observed, in the rows that were fitted. */
static double MatchedShare(const FitResult *result)
{
  const FitHistory *history = &result->history;
  double matched = 0, observed = 0;

  for (int at = 0; at < history->well_count * history->rows.count; at++) {
    if (!history->used[at]) continue;
    matched += result->match.gas[at];
    observed += history->rate[at] * FitLength(&history->rows, at % history->rows.count);
  }
  return matched / observed;
}

static const char *Status(FitResult *result)
{
  ShaleNotices *notices = &result->job.notices;
  const double yield = OilYield(&result->records), share = MatchedShare(result);

  if (yield > FIT_OIL_WELL_YIELD)
    ShaleWarn(
        notices, "oil_well",
        "This is an oil well: it makes %.0f barrels per MMscf. The model is of dry gas, so do "
        "not use the forecast",
        yield);
  if (ShaleNoticesHave(notices, "oil_well")) return "oil well";
  if (!isfinite(result->outlook.ultimate.at[FIT_P10] + share) ||
      2 * result->runs.failed > result->runs.count) {
    ShaleWarn(notices, "fit_failed",
              "The fit failed: %d of its %d runs gave no result. Do not use the forecast",
              result->runs.failed, result->runs.count);
    return "failed fit";
  }
  if (fabs(share - 1) > LARGEST_GAS_ERROR)
    ShaleWarn(
        notices, "poor_fit",
        "The match gives %.0f %% of the gas in the rows that were fitted. Check the well's data, "
        "and do not trust the forecast",
        100 * share);
  return ShaleNoticesHave(notices, "poor_fit") ? "poor fit" : FIT_STATUS_OK;
}

void FitReview(FitResult *result)
{
  const FitHistory *history = &result->history;
  ShaleNotices *notices = &result->job.notices;
  int blanks = 0;

  if (result->match.misfit > POOR_MISFIT)
    ShaleWarn(notices, "poor_fit",
              "The fit is poor: it is typically %.0f %% off. Something that the model lacks acts "
              "on this well, such as liquid loading, a neighbour or wrong pressures. Do not trust "
              "the forecast",
              100 * result->match.misfit);
  if (history->rows.time[history->seen] < SHORT_HISTORY)
    ShaleWarn(notices, "short_history",
              "Only %.0f days are fitted, so the forecast rests mostly on the priors",
              history->rows.time[history->seen] / FIT_DAY);
  if (!result->match.search.converged && result->match.search.gain > LARGE_GAIN)
    ShaleWarn(notices, "search_unfinished",
              "The search was still improving when its runs were spent, so other "
              "parameters may fit somewhat better");
  if (result->runs.failed)
    ShaleWarn(notices, "runs_failed", "%d runs failed, which may narrow the ranges. One said: %s",
              result->runs.failed, result->runs.failure.text);
  for (int w = 0; w < history->well_count; w++)
    for (int row = history->seen; row < history->observed; row++)
      blanks += isnan(history->rate[w * history->rows.count + row]) ? 1 : 0;
  if (blanks > 0.01 * (history->observed - history->seen))
    ShaleWarn(notices, "gas_missing",
              "%d rows after -fit_until have no gas, so the observed gas there is too low", blanks);
  if (result->outlook.months && result->outlook.end.at[FIT_P50] <= result->outlook.month_time[0])
    ShaleWarn(
        notices, "below_economic_limit",
        "The P50 is below the economic limit from the history's end on, so it has no more gas");
  ReviewParameters(result);
  result->status = Status(result);
}
