#include "fit/history/future.h"
#include "case/tables/schedule_table.h"
#include "fit/history/wellhead.h"
#include "fit/quantile.h"
#include "text/dates.h"
#include "text/options/values.h"

#include <strings.h>

#define RECENT (30 * FIT_DAY)
#define QUICKEST (60 * FIT_DAY) /* time constant */
#define SLOWEST (2 * FIT_YEAR)
/* Without a line pressure, the floor is this share of the initial pressure, or at least this. */
#define FLOOR_SHARE 0.13
#define LEAST_FLOOR (600 * FIT_PSI)
#define GAS_COLUMN 1.25 /* bottom-hole over line pressure, where the pipes are unknown */
#define UPTIME 0.97
/* Standard deviations of the logarithms. */
#define FLOOR_SPREAD 0.3
#define PACE_SPREAD 0.6

/* The records in which the well last flowed: two or more, and as many as cover a span of time. */
typedef struct {
  int count;
  const FitRecord **records; /* the latest first */
  double *values;
} Recent;

static Recent RecentOf(FitJob *job, const FitSeries *series, double span)
{
  Recent recent = {.records = FitAllocate(job, (size_t)series->count, sizeof(FitRecord *)),
                   .values = FitAllocate(job, (size_t)series->count, sizeof(double))};

  for (int i = series->count; i-- > 0 && (span > 0 || recent.count < 2);) {
    if (series->records[i].state == FIT_SHUT) continue;
    recent.records[recent.count++] = &series->records[i];
    span -= series->records[i].end - series->records[i].start;
  }
  return recent;
}

static double Middle(const FitRecord *record)
{
  return (record->start + record->end) / 2;
}

/* Theil and Sen's line, from pairs that lie half the span apart. A rise is not continued. Returns
   the pressure at the end of the last record. */
static double Trend(Recent recent, double *slope)
{
  const FitRecord **r = recent.records;
  const int half = recent.count / 2;

  for (int i = 0; i < half; i++)
    recent.values[i] =
        (r[i]->pressure - r[i + half]->pressure) / (Middle(r[i]) - Middle(r[i + half]));
  *slope = fmin(0, FitMedian(half, recent.values));
  for (int i = 0; i < recent.count; i++)
    recent.values[i] = r[i]->pressure + *slope * (r[0]->end - Middle(r[i]));
  return FitMedian(recent.count, recent.values);
}

/* A gauge that reads more than the bottom-hole pressure, or less than 1 atm, is broken. */
static double LinePressure(FitJob *job, Recent recent)
{
  int count = 0;

  if (FitText(job, "-line_pressure")) return FitNumber(job, "-line_pressure");
  for (int i = 0; i < recent.count; i++) {
    const FitRecord *record = recent.records[i];

    if (record->line_pressure > 1.05 * FIT_ATMOSPHERE && record->line_pressure < record->pressure)
      recent.values[count++] = record->line_pressure;
  }
  return FitMedian(count, recent.values);
}

/* Only rates that the fit sees may be looked at. */
static double WaterRatio(FitJob *job, const FitSeries *series)
{
  const double until = fmin(FitNumber(job, "-fit_until"), INFINITY);
  double water = 0, gas = 0, span = 0;

  for (int i = series->count; i-- > 0 && span < RECENT;) {
    const FitRecord *record = &series->records[i];

    if (record->end > until || !(record->rate > 0 && record->surface[SHALE_WATER] >= 0)) continue;
    water += record->surface[SHALE_WATER];
    gas += record->rate;
    span += record->end - record->start;
  }
  return gas > 0 ? water / gas : 0;
}

/* An old well flows so slowly that only the gas's weight lies between the line and the bottom. */
static double Floor(FitJob *job, Recent recent, const char *name, double initial_pressure,
                    const char **reason)
{
  const double line = LinePressure(job, recent);
  const FitPipes pipes = FitPipesOf(job, name);

  *reason = "That floor is a guess, which -line_pressure improves";
  if (isnan(line)) return fmax(LEAST_FLOOR, FLOOR_SHARE * initial_pressure);
  *reason = FitFormat(job, "That floor follows from a line pressure of %.0f psi and %s",
                      line / FIT_PSI, pipes.known ? "the pipes" : "a usual column of gas");
  return pipes.known ? ShaleWellborePressure(&pipes.wellbore, &pipes.gas, line, 0, 0)
                     : GAS_COLUMN * line;
}

/* A well that is regularly shut for part of each period wins about half of that gas back, since
   pressure builds up meanwhile. */
static double Uptime(FitJob *job, const FitSeries *series)
{
  double on = 0, time = 0;

  if (FitText(job, "-uptime")) return FitNumber(job, "-uptime");
  for (const FitRecord *record = series->records; record < series->records + series->count;
       record++) {
    if (record->state == FIT_SHUT || record->state == FIT_CLEAN_UP) continue;
    on += FitShareOn(record) * (record->end - record->start);
    time += record->end - record->start;
  }
  return fmin(UPTIME, (1 - series->partial_loss) * (time > 0 ? sqrt(on / time) : 1));
}

static void Continue(FitJob *job, const FitSeries *series, const char *name, const char *subject,
                     double initial_pressure, FitFuture *future)
{
  const Recent recent = RecentOf(job, series, RECENT);
  const double stated = FitNumber(job, "-future_pressure");
  const char *reason = "";
  double slope = 0;

  future->start = series->records[series->count - 1].end;
  future->uptime = Uptime(job, series);
  future->water_ratio = WaterRatio(job, series);
  future->floor = future->pressure = stated > 0 ? stated : recent.count ? Trend(recent, &slope) : 0;
  if (isnan(stated) && recent.count &&
      (!series->pressure_stated || FitText(job, "-line_pressure"))) {
    const double floor = Floor(job, recent, name, initial_pressure, &reason);

    /* The trend may not overshoot the floor. */
    future->pressure = fmax(future->pressure, fmin(floor, recent.records[0]->pressure));
    future->floor = fmin(floor, future->pressure);
  }
  if (future->floor < future->pressure) {
    future->time_constant =
        fmax(QUICKEST, fmin(SLOWEST, (future->pressure - future->floor) / fabs(slope)));
    future->text = FitFormat(
        job,
        "After its history, the bottom-hole pressure of %s falls from %.0f psi towards %.0f psi, "
        "half of the way in %.0f days. %s",
        subject, future->pressure / FIT_PSI, future->floor / FIT_PSI,
        M_LN2 * future->time_constant / FIT_DAY, reason);
  } else
    future->text =
        FitFormat(job, "After its history, %s flows at a bottom-hole pressure of %.0f psi", subject,
                  future->pressure / FIT_PSI);
  if (recent.count && future->start - recent.records[0]->end > 3 * RECENT)
    ShaleWarn(
        &job->notices, "well_shut_in",
        "At the history's end %s has been shut for %.0f days, and the forecast opens it again",
        subject, (future->start - recent.records[0]->end) / FIT_DAY);
}

/* Completes one of the plan's rows. A rate without a pressure is held down to the floor. */
static bool Complete(FitJob *job, const FitPipes *pipes, const char *name, double initial_pressure,
                     const FitFuture *future, ShaleControl *control)
{
  const char *path = FitText(job, "-future_schedule");

  if (control->kind == SHALE_CONTROL_RATE && control->rate == 0) control->kind = SHALE_CONTROL_SHUT;
  if (control->kind == SHALE_CONTROL_SHUT) return true;
  if (control->kind == SHALE_CONTROL_RATE && !(control->rate > 0))
    return ShaleFail(&job->message, "%s:%ld: a forecast takes only positive rates", path,
                     control->line);
  if (control->pressure >= initial_pressure || control->head_pressure >= initial_pressure)
    return ShaleFail(&job->message, "%s:%ld: the pressure must be below the initial one, %.0f psi",
                     path, control->line, initial_pressure / FIT_PSI);
  if (control->head_pressure > 0 && !pipes->known)
    return ShaleFail(&job->message,
                     "%s:%ld: a wellhead pressure needs -well_%s_depth, "
                     "-well_%s_casing_diameter and any -well_%s_tubing_diameter",
                     path, control->line, name, name, name);
  if (control->head_pressure > 0)
    FitAssume(job, FitFormat(job, "-well_%s_water_ratio", name),
              FitFormat(job, "%.6g", future->water_ratio));
  if (!(control->pressure > 0))
    control->pressure = control->head_pressure > 0 ? control->head_pressure : future->floor;
  return true;
}

/* Takes the well's rows, of which only the last before the history's end matters. */
static bool TakePlan(FitJob *job, const ShaleSchedule *schedule, const char *name, bool alone,
                     double initial_pressure, FitFuture *future)
{
  const FitPipes pipes = FitPipesOf(job, name);
  ShaleControl *plan = future->plan = FitAllocate(job, schedule->count + 1, sizeof *plan);
  int count = 0, early = 0;

  for (size_t i = 0; i < schedule->count; i++) {
    const ShaleControl *row = &schedule->controls[i];

    if (row->well[0] && !alone && strcasecmp(row->well, name) != 0) continue;
    if (row->time <= future->start) count = 0, early++;
    plan[count++] = *row;
  }
  for (int i = 0; i < count; i++)
    if (!Complete(job, &pipes, name, initial_pressure, future, &plan[i])) return false;
  if (early > 1)
    ShaleWarn(&job->notices, "rows_before_start",
              "%s: %d rows lie before the history's end, on day %.6g, and only the last of them "
              "applies. Its times count from first production",
              FitText(job, "-future_schedule"), early, future->start / FIT_DAY);
  future->plan_count = count;
  future->plan_start = count ? fmax(plan->time, future->start) : INFINITY;
  return true;
}

static bool ReadPlan(FitJob *job, int count, const FitSeries series[], const char **names,
                     ShaleSchedule *schedule)
{
  const char *given = FitText(job, "-future_schedule"), *own = "";
  char *found = ShaleFindInput(&job->arguments, given);
  const char *path = FitFormat(job, "%s", found ? found : given);
  const ShaleTextOptions text = FitTextOptions(job);
  const char *start =
      isnan(series->date) ? "" : FitFormat(job, "%s", ShaleDateFormat(series->date).text);
  const ShaleScheduleOptions options = {
      .dates = {start[0] ? start : FitText(job, "-start_date"), FitText(job, "-date_order")},
      .plan = true,
      .option = "-future_schedule"};

  free(found);
  if (!ShaleScheduleRead(path, &text, &options, schedule, &job->message)) return false;
  for (const ShaleControl *row = schedule->controls; row < schedule->controls + schedule->count;
       row++) {
    bool known = !row->well[0] || (count == 1 && (!own[0] || !strcasecmp(own, row->well)));

    for (int w = 0; count > 1 && w < count; w++) known |= !strcasecmp(row->well, names[w]);
    if (!known)
      return ShaleFail(&job->message, "%s:%ld: '%s' is no well of this fit", path, row->line,
                       row->well);
    if (row->well[0]) own = row->well;
    if (schedule->plain_rates && row->kind == SHALE_CONTROL_RATE)
      return ShaleFail(&job->message, "%s: name the unit of its rates, as in 'rate (Mscf/d)'",
                       path);
  }
  if (schedule->dated && !options.dates.start)
    return ShaleFail(&job->message, "%s has dates, and the history has none; give -start_date",
                     path);
  if (schedule->plain_times)
    return ShaleFail(&job->message, "%s: name the unit of its times, as in 'time (day)'", path);
  return true;
}

bool FitFuturesFind(FitJob *job, int count, const FitSeries series[], const char **names,
                    double initial_pressure, FitFuture futures[])
{
  ShaleSchedule schedule = {0};
  bool ok = true;

  if (FitNumber(job, "-future_pressure") >= initial_pressure)
    return ShaleFail(&job->message, "-future_pressure must be below the initial pressure, %.0f psi",
                     initial_pressure / FIT_PSI);
  if (FitText(job, "-future_schedule")) ok = ReadPlan(job, count, series, names, &schedule);
  for (int w = 0; ok && w < count; w++) {
    const char *subject = count > 1 ? names[w] : "the well";
    FitFuture *future = &futures[w];

    Continue(job, &series[w], names[w], subject, initial_pressure, future);
    ok = TakePlan(job, &schedule, names[w], count == 1, initial_pressure, future);
    if (future->plan_start == future->start)
      future->text = FitFormat(job, "After its history, %s follows -future_schedule", subject);
    else if (future->plan_count)
      future->text = FitFormat(job, "%s. From day %.6g it follows -future_schedule", future->text,
                               future->plan_start / FIT_DAY);
    future->text = FitFormat(job, "%s. Downtime takes %.2g %% of its gas", future->text,
                             100 * (1 - future->uptime));
  }
  ShaleScheduleDestroy(&schedule);
  return ok;
}

double FitFutureControl(const FitFuture *future, double time, FitLimits *limits)
{
  const ShaleControl *row = future->plan;

  *limits = (FitLimits){0};
  if (time < future->plan_start)
    return future->floor + (future->time_constant > 0
                                ? (future->pressure - future->floor) *
                                      exp(-(time - future->start) / future->time_constant)
                                : 0);
  while (row + 1 < future->plan + future->plan_count && row[1].time <= time) row++;
  if (row->kind == SHALE_CONTROL_SHUT) return 0;
  if (row->kind == SHALE_CONTROL_RATE) limits->rate = row->rate;
  limits->head_pressure = row->head_pressure;
  return row->pressure;
}

FitFuture FitFutureDraw(const FitFuture *future, double floor, double pace)
{
  FitFuture drawn = *future;

  if (future->time_constant == 0) return drawn;
  drawn.floor =
      fmin(future->floor * exp(FLOOR_SPREAD * floor), fmax(future->pressure, 1.3 * future->floor));
  drawn.time_constant *= exp(PACE_SPREAD * pace);
  return drawn;
}
