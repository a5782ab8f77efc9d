#include "fit/plan/plan.h"
#include "base/files.h"
#include "fit/plan/export.h"
#include "fit/plan/files.h"
#include "text/options/lookup.h"
#include "text/options/values.h"
#include "text/table/times.h"

#include <unistd.h>

enum { MOST_VALUES = 64, MOST_PLANS = 512 };

typedef struct {
  int count, own; /* of the plans; the position of the well's own layout, which may follow them */
  PlanLayout layouts[MOST_PLANS + 1];
  FitEconomics economics;
  double water_ratio;
  PlanExportChoice export;
} Request;

static ShaleValue ValueOf(FitJob *job, const char *name, const char *text)
{
  return (ShaleValue){
      .option = ShaleOptionFind(SHALE_PLANNER, name).option, name, text, .message = &job->message};
}

static void CheckNames(FitJob *job)
{
  char nearest[SHALE_OPTION_LENGTH];

  for (size_t i = 0; i < job->arguments.count; i++) {
    const char *name = job->arguments.items[i].name;

    if (ShaleOptionFind(SHALE_PLANNER, name).option || !strncmp(name, "-log_", 5)) continue;
    if (FitOptionFind(name))
      ShaleFail(&job->message,
                "%.200s is no option of shaleflow-plan, which takes the well as it was fitted; "
                "give it to shaleflow-fit",
                name);
    (void)ShaleOptionNearest(SHALE_PLANNER, NULL, name, nearest);
    ShaleFail(&job->message, "unknown option %.200s; did you mean %s?", name, nearest);
  }
}

/* A plain number is in SI, which is seldom what is meant by "800" or "3". */
static int ReadList(FitJob *job, const char *name, const char *fallback, double values[])
{
  const char *given = FitText(job, name), *text = given ? given : fallback;
  const ShaleValue value = ValueOf(job, name, text);
  const int count = text ? ShaleValueNumbers(&value, MOST_VALUES, values) : 0;

  for (int i = 0; i < count; i++)
    for (int j = 0; j < i; j++)
      if (PetscIsCloseAtTol(values[i], values[j], 1e-9, 0))
        ShaleFail(&job->message, "%s %.200s holds one value twice", name, text);
  return count;
}

static void ReadLayouts(FitJob *job, Request *request)
{
  double spacings[MOST_VALUES], delays[MOST_VALUES];
  const int spacing_count = ReadList(job, "-spacing", NULL, spacings);
  const int delay_count = ReadList(job, "-child_delay", "0", delays);

  if (!spacing_count)
    ShaleFail(&job->message, "give the spacings to compare, as in -spacing 600ft,800ft,1000ft");
  if (spacing_count * delay_count > MOST_PLANS)
    ShaleFail(&job->message, "-spacing and -child_delay make over %d plans", MOST_PLANS);
  for (int d = 0; d < delay_count; d++)
    if (delays[d] > 0 && delays[d] < FIT_DAY)
      ShaleFail(&job->message, "-child_delay has %g seconds; write the unit, as in 0,3yr",
                delays[d]);
  for (int s = 0; s < spacing_count && !job->message.text[0]; s++)
    for (int d = 0; d < delay_count; d++)
      request->layouts[request->count++] = (PlanLayout){spacings[s], delays[d]};
}

static void ReadExport(FitJob *job, Request *request)
{
  const char *text = FitText(job, "-export");
  const ShaleValue value = ValueOf(job, "-export", text);
  static const char *const others[] = {"-export_wells", "-export_clusters"};

  int *const counts[] = {&request->export.wells, &request->export.clusters};

  if (text) request->export.dim = 2 + ShaleValueChoice(&value);
  for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
    const ShaleValue own = ValueOf(job, others[i], FitText(job, others[i]));
    double count;

    if (own.text && !text) ShaleFail(&job->message, "%s needs -export 2d or -export 3d", others[i]);
    if (own.text && ShaleValueNumbers(&own, 1, &count)) *counts[i] = (int)count;
  }
}

/* The fit's limit holds unless the plan has costs or a limit of its own. */
static void ReadEconomics(FitJob *job, const PlanSource *source, Request *request)
{
  const char *date = FitText(job, "-start_date");
  const double water = FitNumber(job, "-water_ratio");
  double start = NAN;

  if (date)
    ShaleDateOption("-start_date", date, FitText(job, "-date_order"), &start, &job->message);
  FitEconomicsRead(job, start, &request->economics);
  request->water_ratio = (isnan(water) ? source->water_ratio : water) * FIT_BARREL_PER_MMSCF;
  if (!request->economics.prices.dated)
    FitWarnOfIdle(job, "-start_date|-date_order", "without a table of prices with dates");
  if (!request->economics.prices.count || request->economics.water_cost == 0)
    FitWarnOfIdle(job, "-water_ratio", "without -gas_price and -water_cost");
  else if (request->water_ratio == 0)
    FitWarnOfIdle(job, "-water_cost", "on a well without water; give -water_ratio");
  if (source->lowest_rate > 0 && !FitText(job, "-economic_limit") &&
      !FitText(job, "-monthly_cost")) {
    request->economics.lowest_rate = source->lowest_rate;
    ShaleNote(&job->notices, "Wells are closed at the fit's economic limit of %.4g Mscf/d",
              source->lowest_rate * FIT_DAY / FIT_MSCF);
  }
  if (request->economics.prices.count && !FitText(job, "-well_cost"))
    ShaleWarn(&job->notices, "no_well_cost",
              "Without -well_cost, wells are free and the closest spacing wins");
  if (!request->economics.prices.count && request->count > 1)
    ShaleNote(&job->notices, "Give -gas_price and -well_cost to compare the plans by their NPV%s",
              request->export.dim ? "; the export is that with the most gas from a well" : "");
}

static void Read(PlanResult *result, Request *request)
{
  FitJob *job = result->job;
  const char *fit = FitText(job, "-fit"), *output = FitText(job, "-output");
  const double end = FitText(job, "-time_end") ? FitNumber(job, "-time_end") : NAN;
  char *found = fit ? ShaleFindInput(&job->arguments, fit) : NULL;

  job->folder = output ? output : "out";
  if (found) fit = FitFormat(job, "%s", found);
  free(found);
  CheckNames(job);
  if (!fit) ShaleFail(&job->message, "no fit: give -fit FOLDER; -help lists the options");
  if (end < FIT_DAY)
    ShaleFail(&job->message, "-time_end is %g seconds; write the unit, as in 30yr", end);
  ReadLayouts(job, request);
  ReadExport(job, request);
  if (job->message.text[0] || !PlanSourceRead(job, fit, end, &result->source)) return;
  if (ShalePathsAreSame(fit, job->folder))
    ShaleFail(&job->message, "-output must be another folder than that of the fit");
  ReadEconomics(job, &result->source, request);
  while (
      request->own < request->count &&
      (request->layouts[request->own].delay > 0 ||
       !PetscIsCloseAtTol(request->layouts[request->own].spacing, result->source.spacing, 1e-6, 0)))
    request->own++;
  request->layouts[request->count] = (PlanLayout){result->source.spacing, 0};
}

static void Conclude(PlanResult *result, const Request *request, bool quiet)
{
  FitJob *job = result->job;
  PlanComparison *comparison = &result->comparison;

  if (result->runs.resumed)
    ShaleNote(&job->notices, "Resumed: %d runs were done before", result->runs.resumed);
  PlanCompare(job, &result->runs, request->count, request->own, &request->economics,
              request->water_ratio, comparison);
  if (request->export.dim) {
    const PlanOutcome *best = &comparison->outcomes[comparison->best];

    result->export_factor = PlanExport(job, &result->source, best, request->export);
    ShaleNote(&job->notices,
              "%s/pad.opts is a pad at %s. It has the best fit's rock, and %.3g times its height "
              "to give the plan's P50",
              job->folder, PlanName(job, best->layout), result->export_factor);
  }
  PlanWriteFiles(result);
  if (job->message.text[0]) return;
  (void)unlink(FitFormat(job, "%s/" PLAN_JOURNAL, job->folder));
  PlanShow(result, quiet);
}

static PetscErrorCode Make(PlanResult *result, bool quiet)
{
  FitJob *job = result->job;
  Request *request = FitAllocate(job, 1, sizeof *request);

  PetscFunctionBeginUser;
  Read(result, request);
  FitJobTakeFolder(job);
  if (!job->message.text[0] && !job->rank)
    (void)unlink(FitFormat(job, "%s/plan.json", job->folder));
  PetscCall(ShaleRaise(job->comm, &job->message));
  result->runs = (PlanRuns){.source = &result->source,
                            .layout_count = request->count + (request->own == request->count),
                            .layouts = request->layouts};
  if (!quiet)
    PetscCall(PetscPrintf(job->comm, "Running %d plans with the %d samples of %s ...\n",
                          request->count, result->source.sample_count, result->source.folder));
  PetscCall(PlanRunsDo(job, &result->runs));
  if (!job->rank) Conclude(result, request, quiet);
  PetscCall(ShaleRaise(job->comm, &job->message));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PlanMake(FitJob *job, bool quiet)
{
  PlanResult result = {.job = job, .export_factor = NAN};
  const PetscErrorCode failure = Make(&result, quiet);

  PlanSourceClear(&result.source);
  return failure;
}
