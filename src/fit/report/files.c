#include "fit/report/files.h"
#include "base/files.h"
#include "fit/history/clean.h"
#include "text/json.h"

#define MSCF_PER_DAY (FIT_MSCF / FIT_DAY)
#define FIELD_PSEUDO_PRESSURE (FIT_PSI * FIT_PSI / 1e-3) /* psi^2 / cP */

static void WriteRange(ShaleJson *json, const char *unit, FitRange range, double factor)
{
  static const int levels[FIT_LEVELS] = {90, 50, 10};
  char key[32];

  for (int k = 0; k < FIT_LEVELS; k++) {
    (void)snprintf(key, sizeof key, "p%d%s", levels[k], unit);
    ShaleJsonNumber(json, key, range.at[k] / factor);
  }
}

static void WriteParameters(ShaleJson *json, FitResult *result)
{
  ShaleJsonOpen(json, "parameters", '{');
  for (int i = 0; i < result->model.parameters.count; i++) {
    const FitParameter *parameter = &result->model.parameters.items[i];
    const FitUnits units = FitUnitsOf(parameter);

    ShaleJsonOpen(json, parameter->name + 1, '{');
    WriteRange(json, "", FitParameterRange(result, i), 1);
    ShaleJsonNumber(json, "best", FitParameterValue(parameter, result->match.search.scores[i]));
    ShaleJsonNumber(json, "low", parameter->low);
    ShaleJsonNumber(json, "high", parameter->high);
    ShaleJsonText(json, "unit", units.si);
    ShaleJsonText(json, "field_unit", units.field);
    ShaleJsonNumber(json, "field_factor", units.factor);
    ShaleJsonFlag(json, "open", FitParameterIsOpen(result, i));
    ShaleJsonClose(json, '}');
  }
  ShaleJsonClose(json, '}');
}

/* The count of rows for each reason, where FIT_USED stands for those that were dropped. */
static int LeftOut(const FitHistory *history, int state, const char **reason)
{
  *reason = state == FIT_USED ? "repeated time, or before time 0" : FitStateNames[state];
  return state == FIT_USED ? history->dropped : history->left_out[state];
}

static void WriteNotices(ShaleJson *json, const FitResult *result)
{
  const ShaleNotices *notices = &result->job.notices;
  const char *reason;

  ShaleJsonOpen(json, "left_out", '[');
  for (int state = 0; state < FIT_STATES; state++) {
    if (!LeftOut(&result->history, state, &reason)) continue;
    ShaleJsonOpen(json, NULL, '{');
    ShaleJsonText(json, "reason", reason);
    ShaleJsonNumber(json, "rows", LeftOut(&result->history, state, &reason));
    ShaleJsonClose(json, '}');
  }
  ShaleJsonClose(json, ']');
  for (int warnings = 0; warnings < 2; warnings++) {
    ShaleJsonOpen(json, warnings ? "warnings" : "notes", '[');
    for (size_t i = 0; i < notices->count; i++)
      if (notices->items[i].warning == warnings) ShaleJsonText(json, NULL, notices->items[i].text);
    ShaleJsonClose(json, ']');
  }
  ShaleJsonOpen(json, "warning_codes", '[');
  for (size_t i = 0; i < notices->count; i++)
    if (notices->items[i].warning) ShaleJsonText(json, NULL, notices->items[i].code);
  ShaleJsonClose(json, ']');
}

static void WriteSummary(FitResult *result, FILE *file)
{
  const FitHistory *history = &result->history;
  const double limit = FitNumber(&result->job, "-economic_limit");
  ShaleJson json = {.file = file};

  ShaleJsonOpen(&json, NULL, '{');
  ShaleJsonText(&json, "well", result->name);
  ShaleJsonOpen(&json, "wells", '[');
  for (int w = 0; w < history->well_count; w++)
    ShaleJsonText(&json, NULL, history->well_count > 1 ? history->names[w] : result->name);
  ShaleJsonClose(&json, ']');
  ShaleJsonText(&json, "history", result->job.path);
  ShaleJsonText(&json, "model", result->model.element ? "symmetry element" : "case");
  ShaleJsonNumber(&json, "history_end_day", history->rows.time[history->observed] / FIT_DAY);
  ShaleJsonNumber(&json, "fit_until_day", history->rows.time[history->seen] / FIT_DAY);
  ShaleJsonNumber(&json, "time_end_day", history->rows.time[history->rows.count] / FIT_DAY);
  ShaleJsonNumber(&json, "initial_pressure_psi", result->model.initial_pressure / FIT_PSI);
  ShaleJsonNumber(&json, "future_pressure_psi", history->future_pressure / FIT_PSI);
  ShaleJsonNumber(&json, "economic_limit_mscf_per_day", limit > 0 ? limit / MSCF_PER_DAY : NAN);
  WriteParameters(&json, result);
  ShaleJsonNumber(&json, "misfit", result->match.misfit);
  ShaleJsonNumber(&json, "model_error", result->fan.model_error);
  ShaleJsonNumber(&json, "produced_mscf", FitHistoryGas(history, 0, history->seen) / FIT_MSCF);
  if (FitHasHoldout(result)) {
    ShaleJsonOpen(&json, "holdout", '{');
    ShaleJsonNumber(&json, "observed_mscf", FitObservedHoldout(result) / FIT_MSCF);
    WriteRange(&json, "_mscf", result->fan.holdout, FIT_MSCF);
    ShaleJsonNumber(&json, "hyperbolic_mscf", FitHyperbolicHoldout(result) / FIT_MSCF);
    ShaleJsonClose(&json, '}');
  } else ShaleJsonNumber(&json, "holdout", NAN);
  ShaleJsonOpen(&json, "ultimate", '{');
  WriteRange(&json, "_mscf", result->fan.ultimate, FIT_MSCF);
  ShaleJsonClose(&json, '}');
  ShaleJsonNumber(&json, "forward_runs", result->runs.count);
  ShaleJsonNumber(&json, "best_fit_runs", result->match_runs);
  ShaleJsonNumber(&json, "resumed_runs", result->runs.resumed);
  WriteNotices(&json, result);
  ShaleJsonClose(&json, '}');
  (void)fputc('\n', file);
}

void FitWriteCsvText(FILE *file, const char *text)
{
  (void)fputs(text[0] && strchr("=+-@\t\r", text[0]) ? "\"'" : "\"", file);
  for (; *text; text++) {
    if (*text == '"') (void)fputc('"', file);
    (void)fputc(*text, file);
  }
  (void)fputc('"', file);
}

static void Field(FILE *file, double value)
{
  if (isfinite(value)) (void)fprintf(file, ",%.7g", value);
  else (void)fputc(',', file);
}

/* The material-balance time G / q, and the normalised pressure (m(p_i) - m(p)) / q. */
static void Diagnostics(FILE *file, double drawdown, double rate, double cumulative)
{
  Field(file, rate > 0 ? cumulative / rate / FIT_DAY : NAN);
  Field(file, rate > 0 ? drawdown / FIELD_PSEUDO_PRESSURE / (rate / MSCF_PER_DAY) : NAN);
}

static void WriteWell(const FitResult *result, int well, FILE *file)
{
  const FitHistory *history = &result->history;
  const FitModel *model = &result->model;
  double observed = 0, matched = 0;

  for (int row = 0; row < history->rows.count; row++) {
    const int at = well * history->rows.count + row;
    const double length = FitLength(&history->rows, row), pressure = history->rows.pressure[at];
    const double drawdown = FitModelPseudoPressure(model, model->initial_pressure) -
                            FitModelPseudoPressure(model, pressure);

    observed += fmax(0, history->rate[at]) * length;
    matched += result->match.gas[at];
    (void)fprintf(file, "%.10g,", history->rows.time[row + 1] / FIT_DAY);
    FitWriteCsvText(file, history->well_count > 1 ? history->names[well] : result->name);
    Field(file, history->rate[at] / MSCF_PER_DAY);
    Field(file, row < history->observed ? observed / FIT_MSCF : NAN);
    Field(file, pressure > 0 ? pressure / FIT_PSI : NAN);
    Field(file, history->used[at]);
    Field(file, result->match.gas[at] / length / MSCF_PER_DAY);
    for (int k = 0; k < FIT_LEVELS; k++) Field(file, result->fan.rate[at].at[k] / MSCF_PER_DAY);
    for (int k = 0; k < FIT_LEVELS; k++) Field(file, result->fan.cumulative[at].at[k] / FIT_MSCF);
    Field(file, result->hyperbolic[at] / MSCF_PER_DAY);
    Diagnostics(file, drawdown, history->rate[at], observed);
    Diagnostics(file, drawdown, result->match.gas[at] / length, matched);
    Field(file, matched / FIT_MSCF);
    (void)fputc('\n', file);
  }
}

static void WriteForecast(FitResult *result, FILE *file)
{
  (void)fputs("time_day,well,observed_mscf_per_day,observed_cumulative_mscf,pressure_psi,used,"
              "match_mscf_per_day,p90_mscf_per_day,p50_mscf_per_day,p10_mscf_per_day,"
              "p90_cumulative_mscf,p50_cumulative_mscf,p10_cumulative_mscf,"
              "hyperbolic_mscf_per_day,material_balance_time_day,"
              "normalized_pressure_psi2_per_cp_per_mscfd,match_material_balance_time_day,"
              "match_normalized_pressure_psi2_per_cp_per_mscfd,match_cumulative_mscf\n",
              file);
  for (int w = 0; w < result->history.well_count; w++) WriteWell(result, w, file);
}

static bool Write(FitResult *result, const char *name, void (*writer)(FitResult *, FILE *))
{
  const char *path = FitFormat(&result->job, "%s/%s", result->job.folder, name);
  FILE *file = ShaleFileBegin(path, &result->job.message);

  if (file) writer(result, file);
  return file && ShaleFileEnd(file, path, &result->job.message);
}

/* fit.json comes last, so that it marks a finished fit. */
void FitWriteFiles(FitResult *result)
{
  FitJob *job = &result->job;
  const FitCourse course = {&result->history.rows, result->history.rows.count, false};

  if (FitCaseWrite(&result->model, course, result->match.search.scores,
                   FitFormat(job, "%s/best", job->folder), &job->message) &&
      Write(result, "forecast.csv", WriteForecast))
    Write(result, "fit.json", WriteSummary);
}

static void ShowRange(const char *name, FitRange range, double factor, const char *remark)
{
  printf("  %-32s %10.4g %10.4g %10.4g  %s\n", name, range.at[FIT_P90] / factor,
         range.at[FIT_P50] / factor, range.at[FIT_P10] / factor, remark);
}

static void ShowResults(FitResult *result)
{
  const FitHistory *history = &result->history;
  const double bcf = 1e6 * FIT_MSCF;
  FitJob *job = &result->job;
  const char *reason;

  printf("\n%s: %d rows fitted up to day %.6g, typically %.1f %% off, in %d runs\n", result->name,
         history->left_out[FIT_USED], history->rows.time[history->seen] / FIT_DAY,
         100 * result->match.misfit, result->runs.count);
  for (int state = 0; state < FIT_STATES; state++)
    if (LeftOut(history, state, &reason))
      printf("  Rows left out, %s: %d\n", reason, LeftOut(history, state, &reason));
  printf("\n  %-32s %10s %10s %10s\n", "", "P90", "P50", "P10");
  for (int i = 0; i < result->model.parameters.count; i++) {
    const FitParameter *parameter = &result->model.parameters.items[i];
    const FitUnits units = FitUnitsOf(parameter);

    ShowRange(parameter->name + 1, FitParameterRange(result, i), units.factor,
              FitFormat(job, "%-8s%s", units.field, FitParameterIsOpen(result, i) ? " open" : ""));
  }
  if (FitHasHoldout(result))
    ShowRange("gas in the rest of the history", result->fan.holdout, bcf,
              FitFormat(job, "Bcf; observed %.4g, hyperbolic %.4g",
                        FitObservedHoldout(result) / bcf, FitHyperbolicHoldout(result) / bcf));
  ShowRange(FitFormat(job, "gas in %.3g years",
                      history->rows.time[history->rows.count] / FIT_DAY / 365.25),
            result->fan.ultimate, bcf, "Bcf");
  printf("\nResults are in %s; shaleflow-plot makes a report of them.\n", job->folder);
}

void FitShow(FitResult *result, bool quiet)
{
  const ShaleNotices *notices = &result->job.notices;

  for (size_t i = 0; !quiet && i < notices->count; i++)
    if (!notices->items[i].warning) printf("%s\n", notices->items[i].text);
  if (!quiet) ShowResults(result);
  (void)fflush(stdout);
  for (size_t i = 0; i < notices->count; i++)
    if (notices->items[i].warning)
      (void)fprintf(stderr, "Warning: %s%s%s\n", quiet ? result->name : "", quiet ? ": " : "",
                    notices->items[i].text);
}
