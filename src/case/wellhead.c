#include "case/wellhead.h"

static void ReadTubings(ShaleOptions *o, ShaleWellPipes *pipes)
{
  ShaleWellbore *well = &pipes->wellbore;
  int times;

  pipes->tubing_count =
      ShaleOptionsList(o, "tubing_diameter", SHALE_MOST_TUBINGS, pipes->tubing_diameters);
  well->tubing_length = fmin(well->length, ShaleOptionsQuantity(o, "tubing_length"));
  times = ShaleOptionsList(o, "tubing_from", SHALE_MOST_TUBINGS, pipes->tubing_times);
  if (!pipes->tubing_count &&
      (ShaleOptionsGiven(o, "tubing_length") || times > 1 || pipes->tubing_times[0] > 0))
    ShaleFail(&o->message, "a tubing needs %stubing_diameter", o->prefix);
  for (int k = 0; k < pipes->tubing_count; k++) {
    if (pipes->tubing_diameters[k] >= well->casing_diameter)
      ShaleFail(&o->message, "%stubing_diameter must be less than the casing's", o->prefix);
    if (times != pipes->tubing_count || (k && pipes->tubing_times[k] <= pipes->tubing_times[k - 1]))
      ShaleFail(&o->message,
                "%stubing_from needs a time for each of %stubing_diameter, in rising order",
                o->prefix, o->prefix);
  }
}

/* A gas table holds at the reservoir's temperature only, so the well always has the correlations.
 */
void ShaleWellPipesRead(ShaleOptions *o, const ShaleFluid *fluid, ShaleWellPipes *pipes)
{
  const ShaleGasAnalysis plain = {.gravity = fluid->molar_mass / SHALE_AIR_MOLAR_MASS};
  ShaleWellbore *well = &pipes->wellbore;

  pipes->gas_guessed = fluid->kind != SHALE_FLUID_CORRELATION;
  pipes->gas = pipes->gas_guessed ? ShaleNaturalGasOf(plain) : fluid->natural;
  well->depth = ShaleOptionsQuantity(o, "depth");
  well->length = fmax(well->depth, ShaleOptionsQuantity(o, "measured_depth"));
  well->casing_diameter = ShaleOptionsQuantity(o, "casing_diameter");
  ReadTubings(o, pipes);
  well->roughness = ShaleOptionsQuantity(o, "roughness");
  well->head_temperature = ShaleOptionsQuantity(o, "head_temperature");
  well->bottom_temperature = fluid->temperature;
  pipes->water_ratio = ShaleOptionsQuantity(o, "water_ratio");
}

ShaleLift ShaleWellLift(const ShaleWellPipes *pipes, const ShaleControl *control)
{
  ShaleLift lift = {.wellbore = pipes->wellbore,
                    .gas = pipes->gas,
                    .head_pressure = control->head_pressure,
                    .water_ratio = pipes->water_ratio};

  lift.wellbore.tubing_diameter = control->tubing_diameter;
  return lift;
}

static ShaleWellbore WellboreAt(const ShaleWellPipes *pipes, double time)
{
  ShaleWellbore well = pipes->wellbore;

  for (int k = 0; k < pipes->tubing_count && pipes->tubing_times[k] <= time; k++)
    well.tubing_diameter = pipes->tubing_diameters[k];
  return well;
}

static bool HasGauge(const ShaleSchedule *own, ShaleSurfaceValue gauge)
{
  for (size_t i = 0; i < own->count; i++)
    if (own->controls[i].line && !isnan(own->controls[i].surface[gauge])) return true;
  return false;
}

/* Whether the options describe the gas's whole path from this time on. */
static bool CheckPipes(const ShaleWellPipes *pipes, double time, const char *prefix,
                       ShaleNotices *notices, ShaleMessage *message)
{
  const ShaleWellbore well = WellboreAt(pipes, time);

  if (isnan(well.depth)) return ShaleFail(message, "a wellhead pressure needs %sdepth", prefix);
  if (isnan(well.casing_diameter) &&
      (well.tubing_diameter == 0 || well.tubing_length < well.length))
    return ShaleFail(message, "a wellhead pressure needs %scasing_diameter%s", prefix,
                     pipes->tubing_count ? ", for where the gas is not in the tubing"
                                         : ", or a tubing's");
  if (pipes->gas_guessed)
    ShaleNote(notices, "The gas in the wells has the gravity %.3g, from -gas_molar_mass",
              pipes->gas.molar_mass / SHALE_AIR_MOLAR_MASS);
  return true;
}

/* False if the gauge on the gas's path has no reading. A still annulus has no friction, so its
   pressure is taken down at once, even without a rate. */
static bool Convert(const ShaleWellPipes *pipes, bool annulus, ShaleControl *row)
{
  ShaleWellbore well = WellboreAt(pipes, row->time);
  const double rate = isnan(row->rate) ? 0 : row->rate;
  double head = row->surface[SHALE_WELLHEAD];

  well.annulus_gauge = annulus && well.tubing_diameter > 0;
  if (isnan(head))
    head = row->surface[well.tubing_diameter > 0 && !annulus ? SHALE_TUBING : SHALE_CASING];
  if (isnan(head)) return false;
  if (isnan(row->rate) && !well.annulus_gauge) {
    row->head_pressure = head;
    return true;
  }
  row->pressure =
      ShaleWellborePressure(&well, &pipes->gas, head, rate,
                            isnan(row->surface[SHALE_WATER]) ? pipes->water_ratio * rate
                                                             : fmax(0, row->surface[SHALE_WATER]));
  return isfinite(row->pressure);
}

void ShaleWellheadConvert(const ShaleWellPipes *pipes, const char *prefix, const char *path,
                          ShaleSchedule *own, ShaleNotices *notices, ShaleMessage *message)
{
  const bool annulus = pipes->tubing_count && !HasGauge(own, SHALE_TUBING) &&
                       !HasGauge(own, SHALE_WELLHEAD) && HasGauge(own, SHALE_CASING);
  size_t kept = 0, converted = 0;
  long first_blank = 0, first_water = 0;

  if (!own->controls[own->count - 1].line || !CheckPipes(pipes, 0, prefix, notices, message))
    return;
  if (!pipes->tubing_count && HasGauge(own, SHALE_TUBING)) {
    ShaleFail(message,
              "%s has tubing pressures, so give %stubing_diameter; if the gas flows up the "
              "casing, give -schedule_columns tubing=none or wellhead=NAME",
              path, prefix);
    return;
  }
  for (size_t i = 0; i < own->count; i++) {
    ShaleControl row = own->controls[i];

    if (row.line && row.kind != SHALE_CONTROL_SHUT && !(row.head_pressure > 0)) {
      if (row.rate < 0)
        ShaleFail(message, "%s:%ld: wellhead pressures serve producers only", path, row.line);
      if (isnan(row.rate) && row.surface[SHALE_WATER] > 0 && !first_water) first_water = row.line;
      row.kind = Convert(pipes, annulus, &row) ? SHALE_CONTROL_PRESSURE : SHALE_CONTROL_RATE;
      converted += row.kind == SHALE_CONTROL_PRESSURE;
      if (row.kind == SHALE_CONTROL_PRESSURE || isnan(row.rate)) row.rate = 0;
      if (row.kind == SHALE_CONTROL_RATE && !first_blank) first_blank = row.line;
      if (row.kind == SHALE_CONTROL_RATE && row.rate == 0 && kept) continue;
      if (row.kind == SHALE_CONTROL_RATE) row.pressure = 101325;
    }
    own->controls[kept++] = row;
  }
  own->count = kept;
  if (first_blank && !converted)
    ShaleFail(message,
              "%s: no row has the pressure of the pipe that carries the gas; see %stubing_from",
              path, prefix);
  if (first_blank)
    ShaleWarn(notices, "pressures_missing",
              "%s:%ld: where the wellhead's pressure is missing, as here, the well follows the "
              "row's gas, or else the row before",
              path, first_blank);
  if (first_water)
    ShaleWarn(notices, "water_unused",
              "%s:%ld: the water of a row without gas is not used; the well lifts %swater_ratio",
              path, first_water, prefix);
  if (annulus)
    ShaleWarn(notices, "casing_pressure_used",
              "%s: casing pressures are taken down a still annulus, which is wrong if a "
              "packer seals it or water stands in it",
              path);
}

static void SplitAt(double time, ShaleSchedule *own)
{
  ShaleControl *controls;
  size_t last = 0;

  while (last + 1 < own->count && own->controls[last + 1].time <= time) last++;
  if (own->controls[last].time >= time || !(own->controls[last].head_pressure > 0)) return;
  controls = realloc(own->controls, (own->count + 1) * sizeof *controls);
  if (!controls) abort();
  memmove(&controls[last + 1], &controls[last], (own->count++ - last) * sizeof *controls);
  controls[last + 1].time = time;
  own->controls = controls;
}

/* No flow asks for less at the bottom than the dry column at rest. */
void ShaleWellheadComplete(const ShaleWellPipes *pipes, const ShaleFluid *fluid, const char *prefix,
                           ShaleSchedule *own, ShaleNotices *notices, ShaleMessage *message)
{
  for (int k = 0; k < pipes->tubing_count; k++) SplitAt(pipes->tubing_times[k], own);
  for (ShaleControl *c = own->controls; c < own->controls + own->count; c++) {
    const ShaleWellbore well = WellboreAt(pipes, c->time);

    if (c->kind == SHALE_CONTROL_SHUT || !(c->head_pressure > 0)) {
      c->head_pressure = 0;
      continue;
    }
    if (fluid->kind == SHALE_FLUID_CONSTANT || (c->kind == SHALE_CONTROL_RATE && c->rate < 0))
      ShaleFail(message, "wellhead pressures serve only wells that produce gas; give %spressure",
                prefix);
    if (message->text[0] || !CheckPipes(pipes, c->time, prefix, notices, message)) return;
    c->tubing_diameter = well.tubing_diameter;
    c->pressure =
        fmax(c->pressure, ShaleWellborePressure(&well, &pipes->gas, c->head_pressure, 0, 0));
  }
}
