#include "case/tables/production_columns.h"

#define PRESSURE_NAMES                                                                             \
  "pressure|p|bhp|pwf|bottomholepressure|pressurelimit|bhplimit|limit|minpressure|minbhp"
#define RATE_NAMES "rate|q|qg|gasrate|flowrate"

/* Words that mark a column as being about something other than this well's produced gas or its
   bottom-hole pressure. */
#define OTHER_FLUIDS "oil|water|liquid|cond|ngl|boe|lift|inj|flare|fuel|ratio|gor|cgr|wgr|gravity"
#define SURFACE "casing|tubing|wellhead|line|surface|sep|annul|choke|thp|whp|chp"
#define OTHER_PRESSURES SURFACE "|active|source|reservoir|initial|average|static|shutin|temp"

static const char *const names[SHALE_PRODUCTION_COLUMNS] = {
    "well|wellname|wellid|name", "control|mode|type|kind|status|controlmode", "value|target",
    PRESSURE_NAMES, RATE_NAMES};

static bool IsMeasuredPressure(const ShaleTable *table, int column)
{
  return ShaleTableNameHas(table, column, "bhp|bottomhole|sandface|pwf|downhole") &&
         !ShaleTableNameHas(table, column, "temp|depth|source|static|shutin|initial");
}

static bool IsCumulative(const ShaleTable *table, int column)
{
  return (ShaleTableNameHas(table, column, "cum|gpt") || ShaleTableNameIs(table, column, "gp")) &&
         !ShaleTableNameHas(table, column, OTHER_FLUIDS) &&
         ShaleTableUnitIs(table, column, SHALE_AMOUNT);
}

static bool MayBeGas(const ShaleTable *table, int column)
{
  return !ShaleTableNameHas(table, column, OTHER_FLUIDS "|cum|gpt") &&
         !ShaleTableNameIs(table, column, "gp");
}

static bool IsRate(const ShaleTable *table, int column)
{
  return MayBeGas(table, column) && ShaleTableUnitIs(table, column, SHALE_RATE);
}

static bool IsVolume(const ShaleTable *table, int column)
{
  return MayBeGas(table, column) && ShaleTableUnitIs(table, column, SHALE_AMOUNT);
}

/* A plain m3 may be any fluid's, unless the name says gas or the table has nothing else. */
static bool IsCubicGas(const ShaleTable *table, int column)
{
  return MayBeGas(table, column) &&
         (ShaleTableNameHas(table, column, "gas") || table->header.count == 2) &&
         (ShaleTableIsCubic(table, column, SHALE_RATE) ||
          ShaleTableIsCubic(table, column, SHALE_AMOUNT));
}

/* Named for gas, but with a unit that is missing or unknown. Reading it will say so. */
static bool IsNamedGas(const ShaleTable *table, int column)
{
  return (MayBeGas(table, column) && ShaleTableNameHas(table, column, "gasvol")) ||
         ShaleTableNameIs(table, column,
                          "gas|gasvolume|gasvol|gasproduction|gasprod|dailygas|monthlygas|wgpr");
}

bool ShaleProductionFindBy(const ShaleTable *table, const char *role, ShaleColumnTest test,
                           int *column, ShaleMessage *message)
{
  if (ShaleTableHasChoice(table, role)) {
    *column = ShaleTableColumn(table, role);
    return true;
  }
  for (int i = 0; (size_t)i < table->header.count; i++) {
    if (ShaleTableIsChosen(table, i) || !test(table, i)) continue;
    if (*column >= 0)
      return ShaleFail(message,
                       "%s:%ld: both '%.60s' and '%.60s' could be the %s; choose one, as in "
                       "%s_columns %s=%d",
                       table->path, table->header.line, ShaleTableName(table, *column),
                       ShaleTableName(table, i), role, table->option, role, *column + 1);
    *column = i;
  }
  return true;
}

static bool FindGas(const ShaleTable *table, ShaleProductionColumns *columns, ShaleMessage *message)
{
  static const char *const roles[] = {"rate", "volume", "cumulative"};
  static const ShaleColumnTest tests[] = {IsRate, IsVolume, IsCumulative};
  int *gas = &columns->at[SHALE_COLUMN_GAS];

  for (int kind = SHALE_GAS_VOLUME; kind <= SHALE_GAS_CUMULATIVE; kind++)
    if (ShaleTableHasChoice(table, roles[kind]) && ShaleTableColumn(table, roles[kind]) >= 0) {
      *gas = ShaleTableColumn(table, roles[kind]);
      columns->gas = (ShaleGasKind)kind;
      return true;
    }
  if (*gas >= 0 || ShaleTableHasChoice(table, "rate")) return true;
  for (int kind = SHALE_GAS_RATE; *gas < 0 && kind <= SHALE_GAS_CUMULATIVE; kind++) {
    if (!ShaleProductionFindBy(table, roles[kind], tests[kind], gas, message)) return false;
    columns->gas = (ShaleGasKind)kind;
  }
  if (*gas < 0) {
    if (!ShaleProductionFindBy(table, "rate", IsCubicGas, gas, message) ||
        (*gas < 0 && !ShaleProductionFindBy(table, "volume", IsNamedGas, gas, message)))
      return false;
    columns->gas =
        *gas < 0 || ShaleTableIsCubic(table, *gas, SHALE_RATE) ? SHALE_GAS_RATE : SHALE_GAS_VOLUME;
  }
  columns->measured_gas = *gas >= 0 && !ShaleTableNameHas(table, *gas, "rate");
  return true;
}

bool ShaleProductionColumnsFind(const ShaleTable *table, ShaleProductionColumns *columns,
                                ShaleMessage *message)
{
  int *pressure = &columns->at[SHALE_COLUMN_PRESSURE];

  *columns = (ShaleProductionColumns){.at = {-1, -1, -1, -1, -1}};
  for (int c = 0; c < SHALE_PRODUCTION_COLUMNS; c++)
    if (!ShaleTableFind(table, names[c], &columns->at[c], message)) return false;
  for (int i = 0; (size_t)i < table->header.count; i++)
    columns->history |=
        ShaleTableNameHas(table, i, "oil|water|liquid|condensate|casing|tubing|wellhead|thp|whp");
  if (*pressure < 0) {
    if (!ShaleProductionFindBy(table, "pressure", IsMeasuredPressure, pressure, message))
      return false;
    columns->measured_pressure =
        *pressure >= 0 && !ShaleTableNameHas(table, *pressure, "limit|min|target");
  }
  return FindGas(table, columns, message);
}

/* A sheet with the wellhead's pressures too is the record, and not a digest of it. */
int ShaleProductionFit(const ShaleTable *table, const void *context)
{
  ShaleMessage doubt = {{0}};
  ShaleProductionColumns columns;
  const bool clear = ShaleProductionColumnsFind(table, &columns, &doubt);
  const int *at = columns.at;
  bool surface = false;

  (void)context;
  if (!ShaleTableHasTimes(table) || (clear && at[SHALE_COLUMN_CONTROL] < 0 &&
                                     at[SHALE_COLUMN_PRESSURE] < 0 && at[SHALE_COLUMN_GAS] < 0))
    return 0;
  for (int i = 0; (size_t)i < table->header.count; i++)
    surface |= ShaleTableNameHas(table, i, SURFACE);
  return 1 + surface + 2 * (at[SHALE_COLUMN_CONTROL] >= 0) + 2 * (at[SHALE_COLUMN_PRESSURE] >= 0) +
         2 * (at[SHALE_COLUMN_GAS] >= 0);
}

bool ShaleProductionCheckUnused(const ShaleTable *table, const ShaleProductionColumns *columns,
                                int count, const int used[], ShaleMessage *message)
{
  static const char *const words[SHALE_PRODUCTION_COLUMNS] = {"well", "control", "value",
                                                              "pressure", "rate"};

  for (int c = 0; c < SHALE_PRODUCTION_COLUMNS; c++) {
    if (columns->at[c] >= 0 || ShaleTableHasChoice(table, names[c])) continue;
    if (!ShaleTableCheckNames(table, names[c], count, used, message)) return false;
    for (int i = 0; c >= SHALE_COLUMN_PRESSURE && (size_t)i < table->header.count; i++)
      if (ShaleTableNameHas(table, i, words[c]) && !ShaleTableIsChosen(table, i) &&
          !ShaleTableNameHas(table, i, OTHER_FLUIDS "|" OTHER_PRESSURES))
        return ShaleFail(message,
                         "%s:%ld: is '%.60s' the well's %s? Give %s_columns %s=%d, or %s=none",
                         table->path, table->header.line, ShaleTableName(table, i),
                         c == SHALE_COLUMN_GAS ? "gas rate" : "bottom-hole pressure", table->option,
                         words[c], i + 1, words[c]);
  }
  return true;
}
