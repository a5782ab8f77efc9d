#include "fit/report/files.h"
#include "fit/history/clean.h"
#include "fit/report/reserves.h"

#define FIELD_PSEUDO_PRESSURE (FIT_PSI * FIT_PSI / 1e-3) /* psi^2 / cP */

static void WriteParameters(ShaleJson *json, FitResult *result)
{
  ShaleJsonOpen(json, "parameters", '{');
  for (int i = 0; i < result->model.parameters.count; i++) {
    const FitParameter *parameter = &result->model.parameters.items[i];
    const FitUnits units = FitUnitsOf(parameter);

    ShaleJsonOpen(json, parameter->name + 1, '{');
    FitWriteRange(json, NULL, "", FitParameterRange(result, i), 1);
    ShaleJsonNumber(json, "best",
                    FitParameterValue(parameter, result->match.search.standardised[i]));
    ShaleJsonNumber(json, "low", parameter->low);
    ShaleJsonNumber(json, "high", parameter->high);
    ShaleJsonText(json, "unit", units.si);
    ShaleJsonText(json, "field_unit", units.field);
    ShaleJsonNumber(json, "field_factor", units.factor);
    ShaleJsonFlag(json, "open", FitParameterIsOpen(result, i));
    ShaleJsonOpen(json, "samples", '[');
    for (int s = 0; s < result->samples.count; s++)
      ShaleJsonNumber(
          json, NULL,
          FitParameterValue(parameter,
                            result->samples.standardised[s * result->model.parameters.count + i]));
    ShaleJsonClose(json, ']');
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
  ShaleJsonOpen(json, "audit", '[');
  for (int i = 0; i < result->records.audit_count; i++)
    ShaleJsonText(json, NULL, result->records.audit[i]);
  ShaleJsonClose(json, ']');
  FitWriteNotices(json, &result->job.notices);
}

static void WriteSummary(void *context, FILE *file)
{
  FitResult *result = context;
  const FitHistory *history = &result->history;
  const FitOutlook *outlook = &result->outlook;
  const double start = result->terms.start;
  ShaleJson json = {.file = file};

  ShaleJsonOpen(&json, NULL, '{');
  ShaleJsonText(&json, "well", result->name);
  ShaleJsonText(&json, "status", result->status);
  ShaleJsonOpen(&json, "wells", '[');
  for (int w = 0; w < history->well_count; w++)
    ShaleJsonText(&json, NULL, history->well_count > 1 ? history->names[w] : result->name);
  ShaleJsonClose(&json, ']');
  ShaleJsonText(&json, "history", result->job.path);
  ShaleJsonText(&json, "model", result->model.element ? "symmetry element" : "case");
  if (!isnan(start)) ShaleJsonText(&json, "start_date", FitDayOf(start, 0).text);
  for (int k = 0; k < 3; k++) {
    static const char *const keys[] = {"history_end", "fit_until", "time_end"};
    const double time =
        history->rows.time[(int[]){history->observed, history->seen, history->rows.count}[k]];

    FitWriteTime(&json, keys[k], time, FitLastDayOf(start, time).text);
  }
  ShaleJsonNumber(&json, "initial_pressure_psi", result->model.initial_pressure / FIT_PSI);
  ShaleJsonNumber(&json, "future_pressure_psi", history->future_pressure / FIT_PSI);
  if (history->future_text) ShaleJsonText(&json, "future", history->future_text);
  ShaleJsonNumber(&json, "uptime", history->futures->uptime);
  ShaleJsonNumber(&json, "lateral_length_ft",
                  FitNumber(&result->job, "-lateral_length") / FIT_FOOT);
  WriteParameters(&json, result);
  ShaleJsonNumber(&json, "misfit", result->match.misfit);
  ShaleJsonNumber(&json, "model_error", result->fan.model_error);
  ShaleJsonNumber(&json, "produced_mscf", outlook->produced / FIT_MSCF);
  if (FitHasHoldout(result)) {
    ShaleJsonOpen(&json, "holdout", '{');
    ShaleJsonNumber(&json, "observed_mscf", FitObservedHoldout(result) / FIT_MSCF);
    FitWriteRange(&json, NULL, "_mscf", outlook->holdout, FIT_MSCF);
    ShaleJsonNumber(&json, "hyperbolic_mscf", FitHyperbolicHoldout(result) / FIT_MSCF);
    ShaleJsonClose(&json, '}');
  } else ShaleJsonNumber(&json, "holdout", NAN);
  FitReservesWriteKeys(outlook, &json);
  FitLoadingWriteKeys(outlook, &result->loading, &json);
  FitChangeWriteKeys(&result->job, outlook, &result->change, &json);
  ShaleJsonNumber(&json, "forward_runs", result->runs.count);
  ShaleJsonNumber(&json, "best_fit_runs", result->match_runs);
  ShaleJsonNumber(&json, "resumed_runs", result->runs.resumed);
  WriteNotices(&json, result);
  ShaleJsonClose(&json, '}');
  (void)fputc('\n', file);
}

/* The material-balance time G / q, and the normalised pressure (m(p_i) - m(p)) / q. */
static void Diagnostics(FILE *file, double drawdown, double rate, double cumulative)
{
  FitWriteCsvNumber(file, rate > 0 ? cumulative / rate / FIT_DAY : NAN);
  FitWriteCsvNumber(file,
                    rate > 0 ? drawdown / FIELD_PSEUDO_PRESSURE / (rate / FIT_MSCF_PER_DAY) : NAN);
}

static void WriteWell(const FitResult *result, int well, FILE *file)
{
  const FitHistory *history = &result->history;
  const FitModel *model = &result->model;
  const double start = result->terms.start;
  double observed = result->terms.earlier_gas[well], matched = observed;

  for (int row = 0; row < history->rows.count; row++) {
    const int at = well * history->rows.count + row;
    const double length = FitLength(&history->rows, row), pressure = result->match.pressure[at];
    const double drawdown = FitModelPseudoPressure(model, model->initial_pressure) -
                            FitModelPseudoPressure(model, pressure);

    observed += history->gas[at];
    matched += result->match.gas[at];
    (void)fprintf(file, "%.10g,", history->rows.time[row + 1] / FIT_DAY);
    FitWriteCsvText(file, history->well_count > 1 ? history->names[well] : result->name);
    FitWriteCsvNumber(file, history->rate[at] / FIT_MSCF_PER_DAY);
    FitWriteCsvNumber(file, row < history->observed ? observed / FIT_MSCF : NAN);
    FitWriteCsvNumber(file, pressure > 0 ? pressure / FIT_PSI : NAN);
    FitWriteCsvNumber(file, history->used[at]);
    FitWriteCsvNumber(file, result->match.gas[at] / length / FIT_MSCF_PER_DAY);
    for (int k = 0; k < FIT_LEVELS; k++)
      FitWriteCsvNumber(file, (row < history->seen ? result->match.gas[at] / length
                                                   : result->outlook.rate[at].at[k]) /
                                  FIT_MSCF_PER_DAY);
    for (int k = 0; k < FIT_LEVELS; k++)
      FitWriteCsvNumber(file, result->outlook.cumulative[at].at[k] / FIT_MSCF);
    FitWriteCsvNumber(file, result->hyperbolic[at] / FIT_MSCF_PER_DAY);
    Diagnostics(file, drawdown, history->rate[at], observed);
    Diagnostics(file, drawdown, result->match.gas[at] / length, matched);
    FitWriteCsvNumber(file, matched / FIT_MSCF);
    FitWriteCsvNumber(file, result->loading.curve[at] / FIT_MSCF_PER_DAY);
    if (!isnan(start))
      (void)fprintf(file, ",%s,%s", FitDayOf(start, history->rows.time[row]).text,
                    FitLastDayOf(start, history->rows.time[row + 1]).text);
    (void)fputc('\n', file);
  }
}

static void WriteForecast(void *context, FILE *file)
{
  const FitResult *result = context;

  (void)fputs("time_day,well,observed_mscf_per_day,observed_cumulative_mscf,pressure_psi,used,"
              "match_mscf_per_day,p90_mscf_per_day,p50_mscf_per_day,p10_mscf_per_day,"
              "p90_cumulative_mscf,p50_cumulative_mscf,p10_cumulative_mscf,"
              "hyperbolic_mscf_per_day,material_balance_time_day,"
              "normalized_pressure_psi2_per_cp_per_mscfd,match_material_balance_time_day,"
              "match_normalized_pressure_psi2_per_cp_per_mscfd,match_cumulative_mscf,"
              "critical_mscf_per_day",
              file);
  (void)fputs(isnan(result->terms.start) ? "\n" : ",date,end_date\n", file);
  for (int w = 0; w < result->history.well_count; w++) WriteWell(result, w, file);
}

/* fit.json comes last, so that it marks a finished fit. */
void FitWriteFiles(FitResult *result)
{
  FitJob *job = &result->job;
  const FitRunSpec spec = {&result->history.rows, result->history.rows.count, false};

  if (FitCaseWrite(&result->model, spec, result->match.search.standardised,
                   FitFormat(job, "%s/best", job->folder), &job->message) &&
      FitWriteFile(job, "forecast.csv", WriteForecast, result) &&
      FitReservesWriteTables(job, &result->outlook))
    FitWriteFile(job, "fit.json", WriteSummary, result);
}

static void ShowResults(FitResult *result)
{
  const FitHistory *history = &result->history;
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

    FitShowRange(
        parameter->name + 1, FitParameterRange(result, i), units.factor,
        FitFormat(job, "%-8s%s", units.field, FitParameterIsOpen(result, i) ? " open" : ""));
  }
  if (FitHasHoldout(result))
    FitShowRange("gas in the rest of the history", result->outlook.holdout, FIT_BCF,
                 FitFormat(job, "Bcf; observed %.4g, hyperbolic %.4g",
                           FitObservedHoldout(result) / FIT_BCF,
                           FitHyperbolicHoldout(result) / FIT_BCF));
  FitReservesShow(job, &result->outlook);
  if (!isnan(result->loading.rate[FIT_TURNER]))
    printf("\n%s.\n", FitLoadingText(job, &result->outlook, &result->loading));
  if (result->change.line_count) printf("\nSince the earlier fit:\n");
  for (int i = 0; i < result->change.line_count; i++) printf("  %s\n", result->change.lines[i]);
  if (strcmp(result->status, FIT_STATUS_OK) != 0) printf("\nThe status is: %s.\n", result->status);
  printf("\nResults are in %s; shaleflow-plot makes a report of them.\n", job->folder);
}

void FitShow(FitResult *result, bool quiet)
{
  const ShaleNotices *notices = &result->job.notices;

  for (int i = 0; !quiet && i < result->records.audit_count; i++)
    printf("%s\n", result->records.audit[i]);
  for (size_t i = 0; !quiet && i < notices->count; i++)
    if (!notices->items[i].warning) printf("%s\n", notices->items[i].text);
  if (!quiet) ShowResults(result);
  FitShowWarnings(notices, quiet ? result->name : NULL);
}
