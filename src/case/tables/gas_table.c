#include "case/tables/gas_table.h"

#include "text/table/table.h"

#include <stdlib.h>

enum { PRESSURE, Z_FACTOR, VISCOSITY, COLUMNS };

static const struct {
  const char *title, *names;
  ShaleDimension dimension;
} columns[COLUMNS] = {
    {"pressure", "pressure|p|pres|press|pg|gaspressure", SHALE_PRESSURE},
    {"Z", "z|zfactor|zg|gaszfactor|compressibilityfactor|deviationfactor", SHALE_NUMBER},
    {"viscosity", "viscosity|mu|mug|visc|visg|gasviscosity|µ|μ|µg|μg", SHALE_VISCOSITY}};

static bool FindColumns(const ShaleTable *table, int at[COLUMNS], ShaleMessage *message)
{
  int named = 0;

  for (int c = 0; c < COLUMNS; c++) {
    if (!ShaleTableFind(table, columns[c].names, &at[c], message)) return false;
    named += at[c] >= 0;
  }
  if (named || (table->header.count && !table->header_is_comment)) {
    for (int c = 0; c < COLUMNS; c++)
      if (at[c] < 0)
        return ShaleFail(message,
                         "%s:%ld: no %s column; the header should be like "
                         "'pressure (psi),Z,viscosity (cP)'",
                         table->path, table->header.line, columns[c].title);
    return ShaleTableCheckWidth(table, message);
  }
  for (int c = 0; c < COLUMNS; c++) at[c] = c;
  for (size_t i = 0; i < table->count; i++)
    if (table->rows[i].count != COLUMNS)
      return ShaleFail(message,
                       "%s:%ld: %zu fields; without a header a row is pressure, Z and viscosity",
                       table->path, table->rows[i].line, table->rows[i].count);
  return true;
}

static bool ReadRow(const ShaleTable *table, size_t row, const int at[COLUMNS],
                    double values[COLUMNS], ShaleMessage *message)
{
  const long line = table->rows[row].line;

  for (int c = 0; c < COLUMNS; c++) {
    if (!ShaleTableQuantity(table, row, (size_t)at[c], columns[c].dimension, &values[c], message))
      return false;
    if (values[c] < 0 || (values[c] == 0 && c != PRESSURE))
      return ShaleFail(message, "%s:%ld: %s must be positive, not %.40s", table->path, line,
                       columns[c].title, ShaleTableText(table, row, (size_t)at[c]));
  }
  if (values[VISCOSITY] > 1e-3 && ShaleTableIsPlain(table, row, (size_t)at[VISCOSITY]))
    return ShaleFail(message,
                     "%s:%ld: a viscosity of %g Pa s is no gas's; name the unit in the header, as "
                     "in 'viscosity (cP)'",
                     table->path, line, values[VISCOSITY]);
  return true;
}

/* A laboratory lists a depletion from the highest pressure down. */
static size_t RowOf(const ShaleTable *table, size_t i, bool falling)
{
  return falling ? table->count - 1 - i : i;
}

static bool ReadRows(const ShaleTable *table, const int at[COLUMNS], ShaleGasTable *gas,
                     ShaleMessage *message)
{
  double values[COLUMNS], last[COLUMNS];
  bool falling;

  if (!ReadRow(table, 0, at, values, message) ||
      !ReadRow(table, table->count - 1, at, last, message))
    return false;
  falling = last[PRESSURE] < values[PRESSURE];
  for (size_t i = 0; i < table->count; i++) {
    const long line = table->rows[RowOf(table, i, falling)].line;

    if (!ReadRow(table, RowOf(table, i, falling), at, values, message)) return false;
    gas->pressure[i] = values[PRESSURE];
    gas->z_factor[i] = values[Z_FACTOR];
    gas->viscosity[i] = values[VISCOSITY];
    if (i && !(gas->pressure[i] > gas->pressure[i - 1]))
      return ShaleFail(message, "%s:%ld: this pressure is repeated or out of order; sort the rows",
                       table->path, line);
    if (i && !(gas->pressure[i] / gas->z_factor[i] > gas->pressure[i - 1] / gas->z_factor[i - 1]))
      return ShaleFail(message, "%s:%ld: p/Z, and so the density, must rise with pressure; check Z",
                       table->path, line);
  }
  if (gas->pressure[table->count - 1] < 1e5 && ShaleTableIsPlain(table, 0, (size_t)at[PRESSURE]))
    return ShaleFail(message,
                     "%s:%ld: the pressures end at %g Pa, below one atmosphere; name the unit in "
                     "the header, as in 'pressure (psi)'",
                     table->path, table->rows[0].line, gas->pressure[table->count - 1]);
  return true;
}

static bool FromTable(const ShaleTable *table, ShaleGasTable *gas, ShaleMessage *message)
{
  int at[COLUMNS];

  if (table->count < 2)
    return ShaleFail(message, "%s: a gas table needs two or more rows of pressure, Z and viscosity",
                     table->path);
  if (!FindColumns(table, at, message)) return false;
  gas->count = table->count;
  gas->pressure = calloc(gas->count, sizeof(double));
  gas->z_factor = calloc(gas->count, sizeof(double));
  gas->viscosity = calloc(gas->count, sizeof(double));
  if (!gas->pressure || !gas->z_factor || !gas->viscosity)
    return ShaleFail(message, "%s: not enough memory to read it", table->path);
  return ReadRows(table, at, gas, message);
}

bool ShaleGasTableParse(const char *name, const char *text, ShaleGasTable *gas,
                        ShaleMessage *message)
{
  ShaleTable table;
  bool ok;

  *gas = (ShaleGasTable){0};
  ok = ShaleTableParse(name, text, &table, message) && FromTable(&table, gas, message);
  ShaleTableDestroy(&table);
  if (!ok) ShaleGasTableDestroy(gas);
  return ok;
}

bool ShaleGasTableRead(const char *path, const ShaleTextOptions *options, ShaleGasTable *gas,
                       ShaleMessage *message)
{
  char *text;
  bool ok;

  *gas = (ShaleGasTable){0};
  ok = ShaleTextRead(path, options, &text, message) && ShaleGasTableParse(path, text, gas, message);
  free(text);
  return ok;
}

void ShaleGasTableDestroy(ShaleGasTable *gas)
{
  free(gas->pressure);
  free(gas->z_factor);
  free(gas->viscosity);
  *gas = (ShaleGasTable){0};
}
