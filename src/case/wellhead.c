#include "case/wellhead.h"

void ShaleWellPipesRead(ShaleOptions *o, const ShaleFluid *fluid, ShaleWellPipes *pipes)
{
  ShaleWellbore *well = &pipes->wellbore;

  well->depth = ShaleOptionsQuantity(o, "depth");
  well->length = fmax(well->depth, ShaleOptionsQuantity(o, "measured_depth"));
  well->casing_diameter = ShaleOptionsQuantity(o, "casing_diameter");
  well->tubing_diameter = fmax(0, ShaleOptionsQuantity(o, "tubing_diameter"));
  well->tubing_length = fmin(well->length, ShaleOptionsQuantity(o, "tubing_length"));
  pipes->tubing_from = ShaleOptionsQuantity(o, "tubing_from");
  well->roughness = ShaleOptionsQuantity(o, "roughness");
  well->head_temperature = ShaleOptionsQuantity(o, "head_temperature");
  well->bottom_temperature = fluid->temperature;
  if (well->tubing_diameter >= well->casing_diameter)
    ShaleFail(&o->message, "%stubing_diameter must be less than the casing's", o->prefix);
  if (well->tubing_diameter == 0 &&
      (ShaleOptionsGiven(o, "tubing_length") || pipes->tubing_from > 0))
    ShaleFail(&o->message, "a tubing needs %stubing_diameter", o->prefix);
}

static bool HasGauge(const ShaleSchedule *own, ShaleSurfaceValue gauge)
{
  for (size_t i = 0; i < own->count; i++)
    if (own->controls[i].line && !isnan(own->controls[i].surface[gauge])) return true;
  return false;
}

static bool Check(const ShaleWellPipes *pipes, const char *prefix, const char *path,
                  const ShaleSchedule *own, ShaleMessage *message)
{
  const ShaleWellbore *well = &pipes->wellbore;
  const bool tubing = well->tubing_diameter > 0;

  if (isnan(well->depth))
    return ShaleFail(message, "-schedule_control wellhead needs %sdepth", prefix);
  if (isnan(well->casing_diameter) &&
      (!tubing || pipes->tubing_from > 0 || well->tubing_length < well->length))
    return ShaleFail(message, "-schedule_control wellhead needs %scasing_diameter%s", prefix,
                     tubing ? ", for where the gas is not in the tubing" : ", or a tubing's");
  if (!tubing && HasGauge(own, SHALE_TUBING))
    return ShaleFail(message,
                     "%s has tubing pressures, so give %stubing_diameter; if the gas flows up the "
                     "casing, give -schedule_columns tubing=none or wellhead=NAME",
                     path, prefix);
  return true;
}

/* NaN if the gauge on the gas's path has no reading. */
static double Convert(const ShaleWellPipes *pipes, const ShaleNaturalGas *gas, bool annulus,
                      const ShaleControl *row)
{
  ShaleWellbore well = pipes->wellbore;
  double head = row->surface[SHALE_WELLHEAD];

  if (row->time < pipes->tubing_from) well.tubing_diameter = 0;
  well.annulus_gauge = annulus;
  if (isnan(head))
    head = row->surface[well.tubing_diameter > 0 && !annulus ? SHALE_TUBING : SHALE_CASING];
  if (isnan(head)) return NAN;
  return ShaleWellborePressure(&well, gas, head, row->rate, fmax(0, row->surface[SHALE_WATER]));
}

/* A gas table holds at the reservoir's temperature only, so the well always has the correlations.
 */
void ShaleWellheadConvert(const ShaleWellPipes *pipes, const ShaleFluid *fluid, const char *prefix,
                          const char *path, ShaleSchedule *own, ShaleNotices *notices,
                          ShaleMessage *message)
{
  const ShaleGasAnalysis plain = {.gravity = fluid->molar_mass / SHALE_AIR_MOLAR_MASS};
  const bool analysed = fluid->kind == SHALE_FLUID_CORRELATION;
  const ShaleNaturalGas gas = analysed ? fluid->natural : ShaleNaturalGasOf(plain);
  const bool annulus = pipes->wellbore.tubing_diameter > 0 && !HasGauge(own, SHALE_TUBING) &&
                       !HasGauge(own, SHALE_WELLHEAD);
  size_t kept = 0, converted = 0;
  long first_blank = 0;

  if (!own->controls[own->count - 1].line || !Check(pipes, prefix, path, own, message)) return;
  for (size_t i = 0; i < own->count; i++) {
    ShaleControl row = own->controls[i];

    if (row.line && row.kind != SHALE_CONTROL_SHUT) {
      if (row.rate < 0)
        ShaleFail(message, "%s:%ld: wellhead pressures serve producers only", path, row.line);
      row.pressure = Convert(pipes, &gas, annulus, &row);
      row.kind = isfinite(row.pressure) ? SHALE_CONTROL_PRESSURE : SHALE_CONTROL_RATE;
      converted += row.kind == SHALE_CONTROL_PRESSURE;
      if (row.kind == SHALE_CONTROL_RATE && !first_blank) first_blank = row.line;
      if (row.kind == SHALE_CONTROL_RATE && row.rate == 0 && kept) continue;
      if (row.kind == SHALE_CONTROL_RATE) row.pressure = 101325;
      else row.rate = 0;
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
  if (annulus)
    ShaleWarn(notices, "casing_pressure_used",
              "%s: casing pressures are taken down a still annulus, which is wrong if a "
              "packer seals it or water stands in it",
              path);
  if (!analysed)
    ShaleNote(notices, "%s: the gas in the well has the gravity %.3g, from -gas_molar_mass", path,
              plain.gravity);
}
