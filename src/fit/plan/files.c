#include "fit/plan/files.h"
#include "fit/report/write.h"

#define USUAL_DELAY (3 * FIT_YEAR)

static bool IsPriced(const PlanResult *result)
{
  return !isnan(result->comparison.outcomes->mean_value);
}

/* The best plan's spacing, with its own delay or else the longest of the others. */
static PlanLayout Pictured(const PlanResult *result)
{
  const PlanComparison *comparison = &result->comparison;
  PlanLayout layout = comparison->outcomes[comparison->best].layout;

  if (layout.delay > 0) return layout;
  for (int p = 0; p < comparison->count; p++)
    layout.delay = fmax(layout.delay, comparison->outcomes[p].layout.delay);
  if (layout.delay == 0) layout.delay = USUAL_DELAY;
  return layout;
}

static FitPad PicturedPad(PlanResult *result)
{
  return PlanPadOf(result->job, PlanSourceWell(&result->source, 0), Pictured(result), 0);
}

static void WriteDepletion(void *context, FILE *file)
{
  PlanResult *result = context;
  const FitPad pad = PicturedPad(result);

  PlanWriteDepletion(&result->source, &pad, file, &result->job->message);
}

static void WriteTable(void *context, FILE *file)
{
  PlanResult *result = context;
  const PlanComparison *comparison = &result->comparison;

  (void)fprintf(file,
                "spacing_ft,child_delay_day,p90_mscf,p50_mscf,p10_mscf,parent_p50_mscf,"
                "child_p50_mscf,child_loss_p90,child_loss_p50,child_loss_p10%s\n",
                IsPriced(result) ? ",npv_p90,npv_p50,npv_p10,npv_mean,chance_best,chance_better"
                                 : "");
  for (const PlanOutcome *plan = comparison->outcomes;
       plan < comparison->outcomes + comparison->count; plan++) {
    (void)fprintf(file, "%.10g,%.10g", plan->layout.spacing / FIT_FOOT,
                  plan->layout.delay / FIT_DAY);
    for (int k = 0; k < FIT_LEVELS; k++) (void)fprintf(file, ",%.7g", plan->gas.at[k] / FIT_MSCF);
    for (int k = 0; k < PLAN_KINDS; k++) (void)fprintf(file, ",%.7g", plan->kinds[k] / FIT_MSCF);
    for (int k = 0; k < FIT_LEVELS; k++) (void)fprintf(file, ",%.4f", plan->loss.at[k]);
    for (int k = 0; IsPriced(result) && k < FIT_LEVELS; k++)
      (void)fprintf(file, ",%.7g", plan->value.at[k]);
    if (IsPriced(result))
      (void)fprintf(file, ",%.7g,%.7g,%.7g", plan->mean_value, plan->chance_best,
                    plan->chance_better);
    (void)fputc('\n', file);
  }
}

static void WriteLayout(ShaleJson *json, PlanLayout layout)
{
  ShaleJsonNumber(json, "spacing_ft", layout.spacing / FIT_FOOT);
  ShaleJsonNumber(json, "child_delay_day", layout.delay / FIT_DAY);
}

static void WriteChoice(ShaleJson *json, const PlanComparison *comparison)
{
  ShaleJsonOpen(json, "best", '{');
  WriteLayout(json, comparison->outcomes[comparison->best].layout);
  ShaleJsonNumber(json, "chance_best", comparison->outcomes[comparison->best].chance_best);
  ShaleJsonClose(json, '}');
  ShaleJsonOpen(json, "tied", '[');
  for (int p = 0; p < comparison->count; p++) {
    if (!PlanIsTied(comparison, p)) continue;
    ShaleJsonOpen(json, NULL, '{');
    WriteLayout(json, comparison->outcomes[p].layout);
    ShaleJsonClose(json, '}');
  }
  ShaleJsonClose(json, ']');
  if (!comparison->decider) return;
  ShaleJsonOpen(json, "deciding_parameter", '{');
  ShaleJsonText(json, "name", comparison->decider);
  ShaleJsonNumber(json, "correlation", comparison->correlation);
  ShaleJsonFlag(json, "open", comparison->decider_open);
  ShaleJsonClose(json, '}');
}

static void WriteSummary(void *context, FILE *file)
{
  PlanResult *result = context;
  const PlanSource *source = &result->source;
  const FitPad pad = PicturedPad(result);
  ShaleJson json = {.file = file};

  ShaleJsonOpen(&json, NULL, '{');
  ShaleJsonText(&json, "well", source->name);
  ShaleJsonText(&json, "fit", source->folder);
  ShaleJsonNumber(&json, "own_spacing_ft", source->spacing / FIT_FOOT);
  ShaleJsonNumber(&json, "time_end_day", source->time[source->period_count] / FIT_DAY);
  ShaleJsonNumber(&json, "initial_pressure_psi", source->initial_pressure / FIT_PSI);
  if (IsPriced(result)) WriteChoice(&json, &result->comparison);
  ShaleJsonNumber(&json, "scale", result->comparison.scale);
  ShaleJsonNumber(&json, "spread", result->comparison.spread);
  ShaleJsonNumber(&json, "export_height_factor", result->export_factor);
  ShaleJsonOpen(&json, "depletion", '{');
  WriteLayout(&json, Pictured(result));
  ShaleJsonOpen(&json, "half_lengths_ft", '[');
  for (int stretch = 0; stretch < FIT_STRETCHES; stretch++)
    ShaleJsonNumber(&json, NULL, FitPadReach(&pad, PLAN_PARENT, 1, stretch) / FIT_FOOT);
  ShaleJsonClose(&json, ']');
  ShaleJsonClose(&json, '}');
  ShaleJsonNumber(&json, "samples", result->runs.kept_count);
  ShaleJsonNumber(&json, "forward_runs", result->runs.count);
  ShaleJsonNumber(&json, "resumed_runs", result->runs.resumed);
  FitWriteNotices(&json, &result->job->notices);
  ShaleJsonClose(&json, '}');
  (void)fputc('\n', file);
}

void PlanWriteFiles(PlanResult *result)
{
  FitJob *job = result->job;

  if (!job->message.text[0]) FitWriteFile(job, "depletion.csv", WriteDepletion, result);
  if (!job->message.text[0]) FitWriteFile(job, "plan.csv", WriteTable, result);
  if (!job->message.text[0]) FitWriteFile(job, "plan.json", WriteSummary, result);
}

static void ShowTable(const PlanResult *result)
{
  const PlanComparison *comparison = &result->comparison;

  printf("\n  spacing  delay   gas of a well, Bcf     child's%s\n",
         IsPriced(result) ? "   NPV of a mile, millions  chance" : "");
  printf("       ft     yr    P90    P50    P10   loss, %%%s\n",
         IsPriced(result) ? "      P90      P50      P10  best, %" : "");
  for (const PlanOutcome *plan = comparison->outcomes;
       plan < comparison->outcomes + comparison->count; plan++) {
    printf("%9.5g %6.3g", plan->layout.spacing / FIT_FOOT, plan->layout.delay / FIT_YEAR);
    for (int k = 0; k < FIT_LEVELS; k++) printf(" %6.4g", plan->gas.at[k] / FIT_BCF);
    printf(" %9.1f", 100 * plan->loss.at[FIT_P50]);
    for (int k = 0; IsPriced(result) && k < FIT_LEVELS; k++)
      printf(" %8.4g", plan->value.at[k] / 1e6);
    if (IsPriced(result)) printf(" %8.0f", 100 * plan->chance_best);
    printf("\n");
  }
  printf("\nResults are in %s; shaleflow-plot makes a report of them.\n", result->job->folder);
}

void PlanShow(const PlanResult *result, bool quiet)
{
  const ShaleNotices *notices = &result->job->notices;

  for (size_t i = 0; !quiet && i < notices->count; i++)
    if (!notices->items[i].warning) printf("%s\n", notices->items[i].text);
  if (!quiet) ShowTable(result);
  FitShowWarnings(notices, NULL);
}
