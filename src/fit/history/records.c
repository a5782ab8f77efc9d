#include "fit/history/records.h"
#include "case/tables/production_columns.h"
#include "case/tables/surface.h"
#include "fit/history/spans.h"
#include "text/lost_unit.h"
#include "text/table/table.h"

#include <strings.h>

typedef struct {
  FitJob *job;
  ShaleTable table;
  ShaleProductionColumns columns;
  ShaleTimes times;
  ShaleSurfaceColumns surface;
  bool at_wellhead, cubic_metres;
  int oil;
} Reader;

static int Suitability(const ShaleTable *table, const void *context)
{
  ShaleMessage doubt = {""};
  ShaleProductionColumns columns;

  if (ShaleProductionColumnsFind(table, &columns, &doubt) && columns.at[SHALE_COLUMN_GAS] < 0)
    return 0;
  return ShaleProductionFit(table, context);
}

static bool IsInCubicMetres(const ShaleTable *table, int column)
{
  return !strncasecmp(ShaleTableUnit(table, (size_t)column).text, "m3", 2) &&
         !ShaleTableNameHas(table, column, "oil|water|liquid|cond|lift|inj|cum") &&
         (ShaleTableUnitIs(table, column, SHALE_LIQUID_RATE) ||
          ShaleTableUnitIs(table, column, SHALE_LIQUID_VOLUME));
}

/* Plain cubic metres of gas can only be standard ones. */
static bool FindGas(Reader *reader)
{
  const ShaleTable *table = &reader->table;
  int *gas = &reader->columns.at[SHALE_COLUMN_GAS];

  if (!ShaleProductionColumnsFind(table, &reader->columns, &reader->job->message) ||
      (*gas < 0 &&
       !ShaleProductionFindBy(table, "rate", IsInCubicMetres, gas, &reader->job->message)))
    return false;
  reader->cubic_metres = *gas >= 0 && IsInCubicMetres(table, *gas);
  if (!reader->cubic_metres) return true;
  reader->columns.gas =
      ShaleTableUnitIs(table, *gas, SHALE_LIQUID_RATE) ? SHALE_GAS_RATE : SHALE_GAS_VOLUME;
  ShaleNote(&reader->job->notices, "%s: its m3 are taken at standard conditions", table->path);
  return true;
}

static bool FindColumns(Reader *reader)
{
  FitJob *job = reader->job;
  const ShaleTable *table = &reader->table;
  const ShaleDateOptions dates = {FitText(job, "-start_date"), FitText(job, "-date_order")};
  const int *at = reader->columns.at;

  if (!FindGas(reader)) return false;
  if (at[SHALE_COLUMN_GAS] < 0 || !ShaleTableHasTimes(table))
    return ShaleFail(&job->message,
                     "%s has no column of %s; the header should be like 'time (day),rate "
                     "(Mscf/d),pressure (psi)', or give -history_columns '%s=NAME (UNIT)'",
                     table->path, ShaleTableHasTimes(table) ? "gas" : "times or dates",
                     ShaleTableHasTimes(table) ? "rate" : "time");
  if (!ShaleTableCheckWidth(table, &job->message) ||
      !ShaleTableTimes(table, &dates, &reader->times, &job->message))
    return false;
  if (at[SHALE_COLUMN_PRESSURE] < 0 && !FitText(job, "-flowing_pressure")) {
    if (!ShaleSurfaceColumnsFind(table, &reader->surface, &job->message)) return false;
    reader->at_wellhead = ShaleSurfaceHasPressure(&reader->surface);
  }
  reader->oil = -1;
  for (int i = (int)table->header.count; i-- > 0;)
    if (ShaleTableNameHas(table, i, "oil|cond") &&
        !ShaleTableNameHas(table, i, "cum|ratio|gravity|api|yield|second"))
      reader->oil = i;
  ShaleNote(&job->notices, "%s: the gas is '%.60s'%s%.60s%s", table->path,
            ShaleTableName(table, at[SHALE_COLUMN_GAS]),
            at[SHALE_COLUMN_PRESSURE] < 0 ? "" : ", and the bottom-hole pressure '",
            ShaleTableName(table, at[SHALE_COLUMN_PRESSURE]),
            at[SHALE_COLUMN_PRESSURE] < 0 ? "" : "'");
  return true;
}

/* NaN for a blank, and for a remark such as "gauge down". */
static double Quantity(Reader *reader, size_t row, int column, ShaleDimension dimension)
{
  const ShaleTable *table = &reader->table;
  double value = NAN;

  if (ShaleTableIsMissing(table, row, column) ||
      ShaleFieldKindOf(ShaleTableText(table, row, (size_t)column)) != SHALE_FIELD_VALUE)
    return NAN;
  ShaleTableQuantity(table, row, (size_t)column, dimension, &value, &reader->job->message);
  return value;
}

static double Gas(Reader *reader, size_t row)
{
  const int column = reader->columns.at[SHALE_COLUMN_GAS];
  const bool rate = reader->columns.gas == SHALE_GAS_RATE;

  if (!reader->cubic_metres) return Quantity(reader, row, column, rate ? SHALE_RATE : SHALE_AMOUNT);
  return SHALE_MOL_PER_SM3 *
         Quantity(reader, row, column, rate ? SHALE_LIQUID_RATE : SHALE_LIQUID_VOLUME);
}

static void ReadRow(Reader *reader, size_t row, FitRecord *record)
{
  const ShaleTable *table = &reader->table;
  const int *at = reader->columns.at, well = at[SHALE_COLUMN_WELL];

  *record = (FitRecord){
      .well =
          well < 0 ? "" : FitFormat(reader->job, "%s", ShaleTableText(table, row, (size_t)well)),
      .start = reader->times.seconds[row],
      .rate = Gas(reader, row),
      .pressure = Quantity(reader, row, at[SHALE_COLUMN_PRESSURE], SHALE_PRESSURE),
      .oil = ShaleTableIsMissing(table, row, reader->oil)
                 ? 0
                 : fmax(0, table->rows[row].fields[reader->oil].number),
      .line = table->rows[row].line};
  if (record->rate < 0) record->rate = NAN;
  if (reader->at_wellhead)
    ShaleSurfaceRead(table, &reader->surface, row, record->surface, &reader->job->message);
}

/* Plain numbers are SI. Days, Mscf and psi that are read so would give a fit of nonsense. */
static bool CheckUnits(const Reader *reader, const FitRecord *records, size_t count)
{
  const ShaleTable *table = &reader->table;
  const int gas = reader->columns.at[SHALE_COLUMN_GAS];
  const int pressure = reader->columns.at[SHALE_COLUMN_PRESSURE];
  double latest = 0, highest = 0;

  for (size_t i = 0; i < count; i++) {
    latest = fmax(latest, records[i].start);
    highest = fmax(highest, records[i].pressure);
  }
  if (reader->times.plain && latest < FIT_DAY)
    return ShaleFail(&reader->job->message,
                     "%s: its times have no unit; give -history_columns 'time=%d (day)'",
                     table->path, reader->times.columns[0] + 1);
  if (highest > 0 && ShaleLostUnit(SHALE_PRESSURE, highest))
    return ShaleFail(&reader->job->message,
                     "%s: its pressures are all below 0.2 bar; give their unit, as in "
                     "-history_columns 'pressure=%d (psi)'",
                     table->path, pressure + 1);
  if (!ShaleTableUnit(table, (size_t)gas).text[0] && ShaleTableIsPlain(table, 0, (size_t)gas) &&
      !reader->times.plain)
    return ShaleFail(&reader->job->message,
                     "%s: '%.60s' has no unit; give -history_columns 'rate=%d (Mscf/d)' or "
                     "'volume=%d (Mscf)'",
                     table->path, ShaleTableName(table, gas), gas + 1, gas + 1);
  return true;
}

static int ByWellAndTime(const void *first, const void *second)
{
  const FitRecord *a = first, *b = second;
  const int by_well = strcasecmp(a->well, b->well);

  if (by_well) return by_well;
  if (a->start != b->start) return a->start > b->start ? 1 : -1;
  return (a->line > b->line) - (a->line < b->line);
}

/* Of rows with one time the last counts, as a correction would. */
static int DropRepeats(FitRecord *records, int count)
{
  int kept = 0;

  for (int i = 0; i < count; i++)
    if (i + 1 == count || records[i].start != records[i + 1].start) records[kept++] = records[i];
  return kept;
}

static bool ReadWells(Reader *reader, FitRecords *all)
{
  FitJob *job = reader->job;
  const char *chosen = FitText(job, "-history_well");
  FitRecord *records = FitAllocate(job, reader->table.count, sizeof *records);
  int count = 0;

  for (size_t row = 0; row < reader->table.count; row++) {
    ReadRow(reader, row, &records[count]);
    if (chosen && strcasecmp(chosen, records[count].well) != 0) continue;
    if (records[count].start >= 0) count++;
    else all->dropped++;
  }
  if (job->message.text[0] || !CheckUnits(reader, records, (size_t)count)) return false;
  if (!count)
    return ShaleFail(&job->message, "%s has no row %s %.60s", reader->table.path,
                     chosen ? "of well" : "after", chosen ? chosen : "time 0");
  qsort(records, (size_t)count, sizeof *records, ByWellAndTime);
  all->wells = FitAllocate(job, (size_t)count, sizeof *all->wells);
  for (int first = 0, end = 1; first < count; first = end++) {
    FitSeries *series = &all->wells[all->count++];

    while (end < count && !strcasecmp(records[end].well, records[first].well)) end++;
    *series =
        (FitSeries){.count = DropRepeats(records + first, end - first), .records = records + first};
    all->dropped += end - first - series->count;
    if (2 * series->count <= end - first || series->count < 2)
      return ShaleFail(&job->message, "%s:%ld: %s", reader->table.path, records[first].line,
                       end - first < 2 ? "one row is no history"
                                       : "its times repeat; for several wells give "
                                         "-history_columns well=NAME");
    if (!FitSpansFind(job, reader->columns.gas, reader->times.start, series)) return false;
    series->date = reader->times.start;
    for (FitRecord *r = series->records; r < series->records + series->count; r++) {
      r->on = r->line_pressure = NAN;
      if (reader->surface.water_volumes) r->surface[SHALE_WATER] /= r->end - r->start;
    }
  }
  return true;
}

bool FitRecordsRead(FitJob *job, FitRecords *records)
{
  const ShaleTextOptions options = FitTextOptions(job);
  const ShaleTableChoice choice = {.option = "-history",
                                   .sheet = FitText(job, "-history_sheet"),
                                   .columns = FitText(job, "-history_columns"),
                                   .roles = SHALE_PRODUCTION_ROLES "|" SHALE_SURFACE_ROLES,
                                   .fit = Suitability};
  Reader reader = {.job = job};
  bool ok = ShaleTableOpen(job->path, &options, &choice, &reader.table, &job->message);

  *records = (FitRecords){0};
  if (ok && !reader.table.count) ok = ShaleFail(&job->message, "%s has no rows", job->path);
  if (ok) ShaleTableDropFooter(&reader.table);
  ok = ok && FindColumns(&reader) && ReadWells(&reader, records);
  records->at_wellhead = reader.at_wellhead;
  ShaleTableDestroy(&reader.table);
  free(reader.times.seconds);
  return ok;
}
