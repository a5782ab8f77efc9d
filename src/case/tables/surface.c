#include "case/tables/surface.h"

#include "case/tables/production_columns.h"
#include "text/lost_unit.h"

#include <math.h>

static bool IsGauge(const ShaleTable *table, int column, const char *place, const char *names)
{
  return (ShaleTableNameIs(table, column, names) ||
          (ShaleTableNameHas(table, column, place) &&
           (ShaleTableNameHas(table, column, "pres|psi") ||
            ShaleTableUnitIs(table, column, SHALE_PRESSURE)))) &&
         !ShaleTableNameHas(table, column, "shutin|static|source|intermediate|max|min");
}

static bool IsTubing(const ShaleTable *table, int column)
{
  return IsGauge(table, column, "tubing|tbg|thp", "thp|fthp|ftp|tp|ptf|wthp");
}

static bool IsCasing(const ShaleTable *table, int column)
{
  return IsGauge(table, column, "casing|csg|chp|annul", "chp|fcp|cp|pcf");
}

static bool IsWellhead(const ShaleTable *table, int column)
{
  return IsGauge(table, column, "wellhead|whp|active|surface", "whp|fwhp|pwh") &&
         !IsTubing(table, column) && !IsCasing(table, column);
}

static bool IsWater(const ShaleTable *table, int column)
{
  return (ShaleTableNameHas(table, column, "water") ||
          ShaleTableNameIs(table, column, "qw|wwpr")) &&
         !ShaleTableNameHas(table, column, "cum|inj|cut|ratio|sat|salin|dens|gravity|temp");
}

bool ShaleSurfaceColumnsFind(const ShaleTable *table, ShaleSurfaceColumns *columns,
                             ShaleMessage *message)
{
  static const char *const roles[] = {"wellhead", "tubing", "casing", "water"};
  static const ShaleColumnTest tests[] = {IsWellhead, IsTubing, IsCasing, IsWater};
  int *at = columns->at;

  for (int c = 0; c < SHALE_SURFACE_VALUES; c++) at[c] = -1;
  for (int c = 0; c < SHALE_SURFACE_VALUES; c++)
    if (!ShaleProductionFindBy(table, roles[c], tests[c], &at[c], message)) return false;
  /* The user's choice of a gauge sets aside one that was found by its name. */
  if (!ShaleTableHasChoice(table, "wellhead") &&
      (ShaleTableHasChoice(table, "tubing") || ShaleTableHasChoice(table, "casing")))
    at[SHALE_WELLHEAD] = -1;
  if (at[SHALE_WELLHEAD] >= 0) at[SHALE_TUBING] = at[SHALE_CASING] = -1;
  columns->water_volumes =
      at[SHALE_WATER] >= 0 && ShaleTableUnitIs(table, at[SHALE_WATER], SHALE_LIQUID_VOLUME);
  return true;
}

bool ShaleSurfaceHasPressure(const ShaleSurfaceColumns *columns)
{
  const int *at = columns->at;

  return at[SHALE_WELLHEAD] >= 0 || at[SHALE_TUBING] >= 0 || at[SHALE_CASING] >= 0;
}

int ShaleSurfaceFit(const ShaleTable *table, const void *context)
{
  ShaleMessage doubt = {{0}};
  ShaleSurfaceColumns columns;
  const bool clear = ShaleSurfaceColumnsFind(table, &columns, &doubt);

  if (!ShaleTableHasTimes(table) || (clear && !ShaleSurfaceHasPressure(&columns))) return 0;
  return 1 + ShaleProductionFit(table, context);
}

bool ShaleSurfaceRead(const ShaleTable *table, const ShaleSurfaceColumns *columns, size_t row,
                      double values[SHALE_SURFACE_VALUES], ShaleMessage *message)
{
  const ShaleDimension water = columns->water_volumes ? SHALE_LIQUID_VOLUME : SHALE_LIQUID_RATE;

  for (int c = 0; c < SHALE_SURFACE_VALUES; c++) {
    const int at = columns->at[c];
    const bool gauge = c != SHALE_WATER;
    double bare;

    values[c] = NAN;
    if (ShaleTableIsMissing(table, row, at) ||
        (ShaleTextNumber(ShaleTableText(table, row, (size_t)at), &bare) && bare <= 0))
      continue;
    if (!ShaleTableQuantity(table, row, (size_t)at, gauge ? SHALE_PRESSURE : water, &values[c],
                            message))
      return false;
    if (ShaleTableIsPlain(table, row, (size_t)at) &&
        (!gauge || ShaleLostUnit(SHALE_PRESSURE, values[c])))
      return ShaleFail(message, "%s:%ld: column '%.60s' has no unit; give %s_columns '%s=%d (%s)'",
                       table->path, table->rows[row].line, ShaleTableName(table, at), table->option,
                       (const char *[]){"wellhead", "tubing", "casing", "water"}[c], at + 1,
                       gauge ? "psig" : "bbl/d");
    if (values[c] <= 0) values[c] = NAN;
  }
  return true;
}
