#include "fit/history/wellhead.h"
#include "physics/wellbore.h"

#define RECENT_SHARE 0.9 /* of the fitted time; the rates after it stand for the later ones */

/* The option, or else its default, or else NaN. */
static double Number(FitJob *job, const char *name)
{
  const char *fallback = FitOptionFind(name)->fallback;
  double value = FitNumber(job, name);

  if (isnan(value) && fallback) FitParse(job, name, fallback, 1, &value);
  return value;
}

static double Pipe(FitJob *job, const char *well, const char *name)
{
  return Number(job, FitFormat(job, "-well_%s_%s", well, name));
}

static double RecentRate(const FitSeries *series, double until)
{
  double gas = 0, time = 0;

  for (int i = series->count; i-- > 0;) {
    const FitRecord *record = &series->records[i];

    if (record->end > until || !(record->rate > 0)) continue;
    if (time > 0 && record->end < RECENT_SHARE * until) break;
    gas += record->rate * (record->end - record->start);
    time += record->end - record->start;
  }
  return time > 0 ? gas / time : 0;
}

/* Friction needs a rate. After the fitted time T that is the recent one times sqrt(T / t), as in
   linear flow. */
bool FitWellheadConvert(FitJob *job, const char *well, double until, FitSeries *series)
{
  const double depth = Pipe(job, well, "depth"), tubing_from = Pipe(job, well, "tubing_from");
  const double length = fmax(depth, Pipe(job, well, "measured_depth"));
  const double tubing = fmax(0, Pipe(job, well, "tubing_diameter"));
  const double recent = RecentRate(series, until), gravity = FitNumber(job, "-gas_gravity");
  const ShaleNaturalGas gas = ShaleNaturalGasOf(
      (ShaleGasAnalysis){isnan(gravity) ? 0.6 : gravity, fmax(0, FitNumber(job, "-gas_co2")),
                         fmax(0, FitNumber(job, "-gas_n2")), fmax(0, FitNumber(job, "-gas_h2s"))});
  ShaleWellbore pipes = {.depth = depth,
                         .length = length,
                         .casing_diameter = Pipe(job, well, "casing_diameter"),
                         .tubing_length = fmin(length, Pipe(job, well, "tubing_length")),
                         .roughness = Pipe(job, well, "roughness"),
                         .head_temperature = Pipe(job, well, "head_temperature"),
                         .bottom_temperature = Number(job, "-temperature"),
                         .annulus_gauge = tubing > 0};

  if (isnan(depth) || (isnan(pipes.casing_diameter) &&
                       (tubing == 0 || tubing_from > 0 || pipes.tubing_length < length)))
    return ShaleFail(&job->message,
                     "%s has pressures at the wellhead only; give -well_%s_depth, "
                     "-well_%s_casing_diameter and any -well_%s_tubing_diameter, or else "
                     "-flowing_pressure",
                     job->path, well, well, well);
  FitRecord *const end = series->records + series->count;

  for (const FitRecord *record = series->records; record < end; record++)
    if (record->surface[SHALE_WELLHEAD] > 0 || record->surface[SHALE_TUBING] > 0)
      pipes.annulus_gauge = false;
  for (FitRecord *record = series->records; record < end; record++) {
    const double rate = record->end > until ? recent * sqrt(until / record->end) : record->rate;
    double head = record->surface[SHALE_WELLHEAD];

    pipes.tubing_diameter = record->start < tubing_from ? 0 : tubing;
    if (!(head > 0))
      head = record->surface[pipes.tubing_diameter > 0 && !pipes.annulus_gauge ? SHALE_TUBING
                                                                               : SHALE_CASING];
    if (head > 0 && rate > 0)
      record->pressure =
          ShaleWellborePressure(&pipes, &gas, head, rate, fmax(0, record->surface[SHALE_WATER]));
  }
  ShaleNote(&job->notices, "The bottom-hole pressures are computed from the wellhead's%s",
            pipes.annulus_gauge ? ", down a still annulus" : "");
  return true;
}
