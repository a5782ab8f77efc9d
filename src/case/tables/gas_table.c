#include "case/tables/gas_table.h"

#include "case/tables/gas_deck.h"
#include "text/lost_unit.h"
#include "text/table/table.h"
#include "text/table/unit_words.h"
#include "text/workbook/workbook.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* The factor is read from the first of the last three that the table has. */
enum { PRESSURE, VISCOSITY, Z_FACTOR, VOLUME_FACTOR, EXPANSION, COLUMNS };

/* A column has one of the names, or failing that contains one of the words. */
static const struct {
  const char *names, *words;
  ShaleDimension dimension;
} columns[COLUMNS] = {
    {"pressure|p|pres|press|pg|gaspressure", "pressure", SHALE_PRESSURE},
    {"viscosity|mu|mug|visc|visg|gasviscosity|µ|μ|µg|μg|ug|mugas", "visc", SHALE_VISCOSITY},
    {"z|zfactor|zg|gaszfactor|compressibilityfactor|deviationfactor|zgas|gasz",
     "deviation|zfactor|factorz|compressibilityfactor", SHALE_NUMBER},
    {"bg|fvf|gasfvf|bgas", "volumefactor|fvf|gasbg", SHALE_VOLUME_FACTOR},
    {"eg", "expansionfactor", SHALE_CONCENTRATION}};

#define OTHER_COLUMNS "oil|water|liquid|twophase|2phase|pseudo|reduced|ratio|dew|bubble|standard"

static bool FindColumn(const ShaleTable *table, int c, int *column, ShaleMessage *message)
{
  if (!ShaleTableFind(table, columns[c].names, column, message)) return false;
  if (*column >= 0 || ShaleTableHasChoice(table, columns[c].names)) return true;
  for (int i = 0; (size_t)i < table->header.count; i++) {
    if (!ShaleTableNameHas(table, i, columns[c].words) || ShaleTableIsChosen(table, i) ||
        ShaleTableNameHas(table, i, OTHER_COLUMNS))
      continue;
    if (*column >= 0)
      return ShaleFail(message,
                       "%s:%ld: '%.60s' and '%.60s' could both be meant; choose with "
                       "-gas_table_columns, as in 'z=2,viscosity=3'",
                       table->path, table->header.line, ShaleTableName(table, *column),
                       ShaleTableName(table, i));
    *column = i;
  }
  return true;
}

/* Leaves one of Z, Bg and Eg in at[Z_FACTOR], and says in *factor which. */
static bool FindNamed(const ShaleTable *table, int at[COLUMNS], int *factor, ShaleMessage *message)
{
  bool ok = FindColumn(table, PRESSURE, &at[PRESSURE], message) &&
            FindColumn(table, VISCOSITY, &at[VISCOSITY], message);

  at[Z_FACTOR] = -1;
  *factor = Z_FACTOR;
  for (int c = Z_FACTOR; c < COLUMNS; c++)
    if (ShaleTableIsChosen(table, ShaleTableColumn(table, columns[c].names))) *factor = c;
  for (int c = *factor; ok && c < COLUMNS && at[Z_FACTOR] < 0; c++) {
    ok = FindColumn(table, c, &at[Z_FACTOR], message);
    if (at[Z_FACTOR] >= 0) *factor = c;
  }
  return ok;
}

static int Fit(const ShaleTable *table, const void *context)
{
  ShaleMessage doubt = {{0}};
  int at[COLUMNS] = {-1, -1, -1}, factor;
  const bool clear = FindNamed(table, at, &factor, &doubt);

  (void)context;
  if (!clear) return at[PRESSURE] >= 0 && at[VISCOSITY] >= 0 && at[Z_FACTOR] >= 0;
  return at[PRESSURE] >= 0 && at[VISCOSITY] >= 0 && at[Z_FACTOR] >= 0 ? 2 : 0;
}

static bool FindColumns(const ShaleTable *table, int at[COLUMNS], int *factor,
                        ShaleMessage *message)
{
  static const char *const titles[] = {"pressure", "viscosity", "Z or Bg"};

  if (!FindNamed(table, at, factor, message)) return false;
  if (at[PRESSURE] >= 0 || at[VISCOSITY] >= 0 || at[Z_FACTOR] >= 0 ||
      (table->header.count && !table->header_is_comment)) {
    for (int c = PRESSURE; c <= Z_FACTOR; c++)
      if (at[c] < 0)
        return ShaleFail(message,
                         "%s:%ld: no %s column; the header should be like 'pressure (psi),Z,"
                         "viscosity (cP)', or name the columns with -gas_table_columns",
                         table->path, table->header.line, titles[c]);
    ShaleTableNoteIgnored(table, Z_FACTOR + 1, at);
    return ShaleTableCheckWidth(table, message);
  }
  at[PRESSURE] = 0;
  at[Z_FACTOR] = 1;
  at[VISCOSITY] = 2;
  for (size_t i = 0; i < table->count; i++)
    if (table->rows[i].count != 3)
      return ShaleFail(message,
                       "%s:%ld: %zu fields; without a header a row is pressure, Z and viscosity",
                       table->path, table->rows[i].line, table->rows[i].count);
  ShaleNote(table->notices,
            "%s has no header, so its columns are taken as pressure, Z and viscosity", table->path);
  return true;
}

static bool ReadRow(const ShaleTable *table, size_t row, const int at[COLUMNS], int factor,
                    ShaleGasRows *rows, ShaleMessage *message)
{
  const long line = table->rows[row].line;
  double values[Z_FACTOR + 1] = {NAN, NAN, NAN};

  for (int c = PRESSURE; c <= Z_FACTOR; c++)
    if ((c == PRESSURE || !ShaleTableIsMissing(table, row, at[c])) &&
        !ShaleTableQuantity(table, row, (size_t)at[c],
                            columns[c == Z_FACTOR ? factor : c].dimension, &values[c], message))
      return false;
  if (!isnan(values[VISCOSITY]) && ShaleLostUnit(SHALE_VISCOSITY, values[VISCOSITY]) &&
      ShaleTableIsPlain(table, row, (size_t)at[VISCOSITY]))
    return ShaleFail(message,
                     "%s:%ld: a viscosity of %g Pa s is no gas's; name the unit in the header, as "
                     "in 'viscosity (cP)'",
                     table->path, line, values[VISCOSITY]);
  if (factor == EXPANSION && values[Z_FACTOR] > 0) values[Z_FACTOR] = 1 / values[Z_FACTOR];
  rows->plain_pressure = ShaleTableIsPlain(table, row, (size_t)at[PRESSURE]);
  return ShaleGasRowsAdd(
      rows, (ShaleGasRow){values[PRESSURE], values[VISCOSITY], values[Z_FACTOR], line}, message);
}

/* The usual units of Bg differ fivefold or more, so only one of them gives a Z near 1. */
static bool GuessFactorUnit(const ShaleTable *table, int column, bool inverse, double temperature,
                            ShaleGasRows *rows, ShaleMessage *message)
{
  static const char *const units[] = {"rcf/scf", "rb/Mscf", "rb/scf", "rcf/Mscf"};

  for (size_t u = 0; u < sizeof units / sizeof *units; u++) {
    double scale = 1, z;

    (void)ShaleUnitConvert(units[u], SHALE_VOLUME_FACTOR, &scale, message);
    z = ShaleGasRowsTypicalZ(rows, scale, temperature);
    if (!(z > 0.45 && z < 2.2)) continue;
    for (size_t i = 0; i < rows->count; i++) rows->rows[i].factor *= scale;
    ShaleNote(table->notices, "%s: '%s' has no unit; by its values %s is in %s", table->path,
              ShaleTableName(table, column), inverse ? "its inverse" : "it", units[u]);
    return true;
  }
  return rows->count < 2 ||
         ShaleFail(
             message,
             "%s:%ld: no usual unit of '%.60s' gives a gas's Z; name the units in the header, "
             "as in 'pressure (psi),Bg (rb/Mscf)'",
             table->path, table->header.line, ShaleTableName(table, column));
}

static bool FromTable(ShaleTable *table, double temperature, ShaleGasRows *rows,
                      ShaleMessage *message)
{
  int at[COLUMNS] = {-1, -1, -1}, factor;

  (void)snprintf(rows->path, sizeof rows->path, "%s", table->path);
  ShaleTableDropFooter(table);
  if (table->count < 2) return true;
  if (!FindColumns(table, at, &factor, message)) return false;
  rows->volume_factor = factor != Z_FACTOR;
  for (size_t row = 0; row < table->count; row++) {
    const bool empty = ShaleTableIsMissing(table, row, at[PRESSURE]) &&
                       ShaleTableIsMissing(table, row, at[VISCOSITY]) &&
                       ShaleTableIsMissing(table, row, at[Z_FACTOR]);

    if (!empty && !ReadRow(table, row, at, factor, rows, message)) return false;
  }
  for (int c = PRESSURE; c <= VISCOSITY; c++)
    ShaleTableDoubtLastWord(table, at[c], columns[c].names, "press|visc|gas|res|abs");
  return !rows->volume_factor || ShaleTableUnitIs(table, at[Z_FACTOR], columns[factor].dimension) ||
         GuessFactorUnit(table, at[Z_FACTOR], factor == EXPANSION, temperature, rows, message);
}

static bool Decode(ShaleDeckSource source, const void *bytes, size_t size,
                   const ShaleGasTableOptions *options, ShaleGasTable *gas, ShaleMessage *message)
{
  const ShaleTableChoice choice = {.option = "-gas_table",
                                   .sheet = options->sheet,
                                   .columns = options->columns,
                                   .roles = "pressure|z|bg|eg|viscosity",
                                   .fit = Fit};
  ShaleGasRows rows = {.notices = source.options.notices};
  ShaleTable table = {0};
  char *text = NULL;
  bool ok = ShaleIsWorkbook(bytes, size) ||
            ShaleTextDecode(source.path, bytes, size, source.options.encoding, &text, message);

  *gas = (ShaleGasTable){0};
  source.text = text;
  if (ok && text && !options->columns && ShaleGasIsDeck(text))
    ok = ShaleGasDeckRead(&source, options->units, options->region, options->temperature, &rows,
                          message);
  else if (ok && (options->units || options->region))
    ok = ShaleFail(message,
                   "-gas_table_units and -gas_table_region are for PVDG, and %s is a table; name "
                   "its units in the header or with -gas_table_columns",
                   source.path);
  else
    ok = ok &&
         ShaleTableDecode(source.path, bytes, size, &source.options, &choice, &table, message) &&
         FromTable(&table, options->temperature, &rows, message);
  ok = ok && ShaleGasRowsFinish(&rows, options->temperature, gas, message);
  if (ok && rows.volume_factor)
    ShaleNote(source.options.notices, "%s: at %.5g K its Bg gives Z = %.4g to %.4g", source.path,
              options->temperature, gas->z_factor[0], gas->z_factor[gas->count - 1]);
  ShaleTableDestroy(&table);
  free(rows.rows);
  free(text);
  if (!ok) ShaleGasTableDestroy(gas);
  return ok;
}

bool ShaleGasTableDecode(const char *name, const void *bytes, size_t size,
                         const ShaleTextOptions *text, const ShaleGasTableOptions *options,
                         ShaleGasTable *gas, ShaleMessage *message)
{
  return Decode((ShaleDeckSource){.path = name, .options = *text}, bytes, size, options, gas,
                message);
}

bool ShaleGasTableRead(const char *path, const ShaleTextOptions *text,
                       const ShaleGasTableOptions *options, ShaleGasTable *gas,
                       ShaleMessage *message)
{
  char *bytes;
  size_t size;
  bool ok;

  *gas = (ShaleGasTable){0};
  ok = ShaleBytesRead(path, text, &bytes, &size, message) &&
       Decode((ShaleDeckSource){.path = path, .includes = true, .options = *text}, bytes, size,
              options, gas, message);
  free(bytes);
  return ok;
}

void ShaleGasTableDestroy(ShaleGasTable *gas)
{
  free(gas->pressure);
  free(gas->z_factor);
  free(gas->viscosity);
  *gas = (ShaleGasTable){0};
}
