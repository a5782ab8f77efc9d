#include "fit/history/wellhead.h"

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

FitPipes FitPipesOf(FitJob *job, const char *well)
{
  const double depth = Pipe(job, well, "depth"), gravity = FitNumber(job, "-gas_gravity");
  const double length = fmax(depth, Pipe(job, well, "measured_depth"));
  FitPipes pipes = {
      .wellbore = {.depth = depth,
                   .length = length,
                   .casing_diameter = Pipe(job, well, "casing_diameter"),
                   .tubing_length = fmin(length, Pipe(job, well, "tubing_length")),
                   .roughness = Pipe(job, well, "roughness"),
                   .head_temperature = Pipe(job, well, "head_temperature"),
                   .bottom_temperature = Number(job, "-temperature")},
      .gas = ShaleNaturalGasOf((ShaleGasAnalysis){
          isnan(gravity) ? 0.6 : gravity, fmax(0, FitNumber(job, "-gas_co2")),
          fmax(0, FitNumber(job, "-gas_n2")), fmax(0, FitNumber(job, "-gas_h2s"))}),
  };
  const char *name = FitFormat(job, "-well_%s_tubing_diameter", well);

  if (FitText(job, name))
    pipes.tubing_count =
        FitParse(job, name, FitText(job, name), FIT_MOST_TUBINGS, pipes.tubing_diameters);
  name = FitFormat(job, "-well_%s_tubing_from", well);
  if (FitText(job, name))
    FitParse(job, name, FitText(job, name), FIT_MOST_TUBINGS, pipes.tubing_times);
  pipes.known = depth > 0 && (pipes.wellbore.casing_diameter > 0 ||
                              (pipes.tubing_count && pipes.tubing_times[0] == 0 &&
                               pipes.wellbore.tubing_length >= length));
  return pipes;
}

ShaleWellbore FitPipesAt(const FitPipes *pipes, double time)
{
  ShaleWellbore wellbore = pipes->wellbore;

  for (int i = 0; i < pipes->tubing_count && pipes->tubing_times[i] <= time; i++)
    wellbore.tubing_diameter = pipes->tubing_diameters[i];
  return wellbore;
}

/* Friction needs a rate. After the fitted time T that is the recent one times sqrt(T / t), as in
   linear flow. */
bool FitWellheadConvert(FitJob *job, const char *well, double until, FitSeries *series)
{
  const double recent = RecentRate(series, until);
  FitPipes pipes = FitPipesOf(job, well);

  if (!pipes.known)
    return ShaleFail(&job->message,
                     "%s has pressures at the wellhead only; give -well_%s_depth, "
                     "-well_%s_casing_diameter and any -well_%s_tubing_diameter, or else "
                     "-flowing_pressure",
                     job->path, well, well, well);
  pipes.wellbore.annulus_gauge = pipes.tubing_count > 0;
  FitRecord *const end = series->records + series->count;

  for (const FitRecord *record = series->records; record < end; record++)
    if (record->surface[SHALE_WELLHEAD] > 0 || record->surface[SHALE_TUBING] > 0)
      pipes.wellbore.annulus_gauge = false;
  for (FitRecord *record = series->records; record < end; record++) {
    const double rate = record->end > until ? recent * sqrt(until / record->end)
                                            : record->rate / FitShareOn(record);
    const ShaleWellbore bore = FitPipesAt(&pipes, record->start);
    double head = record->surface[SHALE_WELLHEAD];

    if (!(head > 0))
      head = record->surface[bore.tubing_diameter > 0 && !bore.annulus_gauge ? SHALE_TUBING
                                                                             : SHALE_CASING];
    if (head > 0 && rate > 0)
      record->pressure =
          ShaleWellborePressure(&bore, &pipes.gas, head, rate,
                                fmax(0, record->surface[SHALE_WATER]) / FitShareOn(record));
  }
  ShaleNote(&job->notices, "The bottom-hole pressures are computed from the wellhead's%s",
            pipes.wellbore.annulus_gauge ? ", down a still annulus" : "");
  return true;
}
