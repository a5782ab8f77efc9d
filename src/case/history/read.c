#include "case/history/read.h"

#include "case/history/audit.h"
#include "case/history/merge.h"
#include "case/history/periods.h"
#include "case/history/spans.h"
#include "case/history/unused.h"
#include "case/history/wells.h"
#include "text/dates.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DAY 86400.0
#define PSI 6894.757293168361
#define MSCF (1e3 * SHALE_MOL_PER_SCF)

static char *Copy(const char *text)
{
  char *copy = strdup(text);

  if (!copy) abort();
  return copy;
}

static bool IsTotal(const ShaleRow *row)
{
  for (size_t i = 0; i < row->count && i < 4; i++) {
    if (!isnan(row->fields[i].number) || !strcasestr(row->fields[i].text, "total")) continue;
    const ShaleWords words = ShaleWordsOf(row->fields[i].text);

    if (ShaleWordsHave(&words, "=total|=totals|=subtotal")) return true;
  }
  return false;
}

/* Drops the rows of totals, which have no time, and the header where a new page repeats it. Returns
   the gas of the last row, in its column's unit, if that is the only total; or NaN. */
static double DropTotals(ShaleTable *table, const ShaleLayout *layout)
{
  const int gas = layout->at[SHALE_ROLE_VOLUME];
  size_t kept = 0, totals = 0;
  double total = NAN;
  int time = 0;

  while (layout->times[time] < 0) time++;
  time = layout->times[time];
  for (size_t i = 0; i < table->count; i++) {
    const ShaleRow row = table->rows[i];
    const char *text = ShaleTableText(table, i, (size_t)time);
    const bool timeless = (size_t)time >= row.count || isnan(row.fields[time].number);

    if (timeless && text[0] && !strncmp(text, ShaleTableName(table, time), strlen(text)) &&
        ShaleFieldKindOf(text) == SHALE_FIELD_WORD)
      continue;
    if (!timeless || !IsTotal(&row) || ShaleFieldKindOf(text) == SHALE_FIELD_DATE)
      table->rows[kept++] = row;
    else total = !totals++ && gas >= 0 && (size_t)gas < row.count ? row.fields[gas].number : NAN;
  }
  if (kept < table->count)
    ShaleNote(table->notices, "%s: %zu rows are taken as totals or as the header again",
              table->path, table->count - kept);
  table->count = kept;
  ShaleTableDropFooter(table);
  ShaleTableDropUndated(table);
  return layout->group_count > 1 ? NAN : total;
}

/* A column without a usable unit is refused if the fit needs it, and else left out. */
static bool IsUsable(const ShaleTable *table, const ShaleLayout *layout,
                     const ShaleHistoryOptions *options, int i)
{
  const ShaleColumn *column = &layout->columns[i];
  const ShaleRole role = column->meaning.role;
  const bool gauge = role >= SHALE_ROLE_WELLHEAD && role <= SHALE_ROLE_CASING;

  if (role >= SHALE_NUMERIC_ROLES || role == layout->gas || role == SHALE_ROLE_PRESSURE ||
      i == layout->at[SHALE_ROLE_VALUE] || layout->by_product || !isnan(column->measure.scale) ||
      (gauge && options->needs_wellhead))
    return true;
  for (size_t row = 0; row < table->count; row++) /* its values may have their own */
    if (!ShaleTableIsMissing(table, row, i)) return isnan(table->rows[row].fields[i].number);
  return false;
}

static void Describe(ShaleHistory *history, const char *role, const char *name, const char *unit)
{
  const size_t length = strlen(history->columns);

  (void)snprintf(history->columns + length, sizeof history->columns - length, "%s%s '%.60s'%s%s",
                 length ? ", " : "Columns: ", role, name, unit[0] ? " in " : "", unit);
}

static void TakeColumns(ShaleEntries *in, ShaleLayout *layout, const ShaleHistoryOptions *options,
                        ShaleHistory *history)
{
  static const char *const times[] = {"time", "date", "end", "year", "quarter", "month", "day"};
  const ShaleTable *table = in->table;
  double base = in->pressure_base;

  for (int c = 0; c < SHALE_TIME_COLUMNS; c++)
    if (layout->times[c] >= 0)
      Describe(history, times[c], ShaleTableName(table, layout->times[c]), "");
  for (ShaleRole role = 0; role < SHALE_ROLE_DIAMETER; role++) {
    const int first = layout->at[role];

    if (first < 0 || (role == SHALE_ROLE_VALUE && !layout->by_product) ||
        role == SHALE_ROLE_OWNER || !IsUsable(table, layout, options, first))
      continue;
    const ShaleMeasure *measure = &layout->columns[first].measure;

    layout->columns[first].used = true;
    for (int g = 0; g < layout->group_count; g++)
      if (layout->groups[g].at[role] >= 0) layout->columns[layout->groups[g].at[role]].used = true;
    Describe(history, ShaleRoleNameOf(role).text, ShaleTableName(table, first),
             role < SHALE_NUMERIC_ROLES ? measure->unit : "");
    if (role >= SHALE_NUMERIC_ROLES) continue;
    in->measures[role] = *measure;
    if (isnan(base)) base = measure->base;
    if (measure->assumed && !(role == layout->gas && layout->at[SHALE_ROLE_UNIT] >= 0))
      ShaleNote(
          table->notices,
          "%s: '%.60s' has no unit, and is taken as %s; %s_columns '%s=%d (UNIT)' gives another",
          table->path, ShaleTableName(table, first), measure->unit, table->option,
          ShaleRoleNameOf(role).text, first + 1);
    if (role == layout->gas && ShaleWordsHave(&layout->columns[first].words, "#cubic"))
      ShaleNote(table->notices, "%s: '%.60s' is taken as gas at standard conditions", table->path,
                ShaleTableName(table, first));
  }
  if (base > 0)
    ShaleNote(table->notices,
              "%s: its gas is at a pressure base of %.5g psi, and is multiplied by %.5g for 14.696",
              table->path, base / PSI, base / 101325);
  ShaleLayoutTellUnused(table, layout);
}

/* The well's age at its first row, by a column of first production or by times that start late. */
static void FindAge(ShaleEntries *in, size_t row)
{
  ShaleWellHistory *well = in->well;
  const int column = in->layout->at[SHALE_ROLE_FIRST_GAS];
  const ShalePeriod *first = &well->periods[well->first];
  ShaleMessage ignored = {{0}};
  double date, age = NAN;

  if (well->first == well->count) return;
  if (isnan(in->times->start))
    age = first->start > 0 && (well->earlier_gas > 0 || !well->first) ? first->start : NAN;
  else if (column >= 0 && ShaleDateOption("", ShaleTableText(in->table, row, (size_t)column), NULL,
                                          &date, &ignored))
    age = in->times->start + first->start - date;
  if (age > 0 && well->earlier_gas > 0) well->earlier_time = age;
  if (well->earlier_gas > 0)
    ShaleWarn(&well->notices, "history_starts_late",
              "%s:%ld: by the cumulative column, the well had made %.0f Mscf before this row. That "
              "gas counts as produced",
              in->table->path, first->line, well->earlier_gas / MSCF);
  else if (age > fmax(45 * DAY, 1.5 * (first->end - first->start)) &&
           isnan(well->account.cumulative))
    ShaleWarn(&well->notices, "earlier_gas_unknown",
              "%s:%ld: the first gas is on day %.6g of the well's life, and nothing tells of gas "
              "before it; the well is "
              "taken as new. %s_columns cumulative=NAME names a column that does",
              in->table->path, first->line, age / DAY, in->table->option);
}

static void ClearWell(ShaleWellHistory *well)
{
  free(well->name);
  free(well->id);
  free(well->periods);
  free(well->refusal);
  ShaleNoticesClear(&well->notices);
}

static void ReadWell(ShaleEntries *in, const ShaleWellRows *found, size_t w, ShaleWellHistory *well)
{
  const bool by_columns = in->layout->simulated && in->layout->group_count > 1;
  const size_t *rows = found->rows + found->first[by_columns ? 0 : w];
  const size_t count = by_columns ? found->first[1] : found->first[w + 1] - found->first[w];

  in->well = well;
  in->message.text[0] = 0;
  well->earlier_time = NAN;
  if (ShaleEntriesRead(in, rows, count, by_columns ? (int)w + 1 : 0,
                       by_columns ? (int)w + 2 : in->layout->group_count) &&
      ShaleEntriesMerge(in) &&
      (!in->count || (ShaleSpansFind(in) && ShalePeriodsMake(in) && ShaleAudit(in)))) {
    ShalePeriodsTrim(well);
    if (!strncmp(well->id, "17", 2) && in->layout->system == SHALE_UNITS_AMERICAN &&
        !(in->pressure_base > 0) && !(in->measures[in->layout->gas].base > 0) &&
        in->layout->at[SHALE_ROLE_BASE] < 0)
      ShaleNote(&well->notices,
                "%s: by its API number the well is in Louisiana; for that state's volumes give "
                "-pressure_base 15.025psi",
                in->table->path);
    if (well->count) FindAge(in, rows[0]);
    return;
  }
  well->refusal = Copy(in->message.text);
  well->count = well->first = 0;
}

static bool ReadWells(ShaleEntries *in, const char *chosen, double total, ShaleHistory *history,
                      ShaleMessage *message)
{
  const ShaleTable *table = in->table;
  ShaleWellRows found;
  size_t kept = 0, exact = 0;
  double volumes = 0;

  ShaleWellsFind(table, in->layout, history, &found);
  for (size_t w = 0; chosen && w < history->count; w++)
    exact += !strcasecmp(chosen, history->wells[w].name);
  ShaleMessage names = {{0}};

  if (history->count) ShaleFail(&names, "%.60s", history->wells->name);
  for (size_t w = 0; w < history->count; w++) {
    ShaleWellHistory well = history->wells[w];

    if (chosen && (exact ? strcasecmp(chosen, well.name) != 0 : !ShaleWellIs(&well, chosen))) {
      ClearWell(&well);
      continue;
    }
    ReadWell(in, &found, w, &well);
    volumes += well.account.volumes;
    /* A regulator's table has rows for plants and pipelines too. */
    if (in->count || well.refusal) history->wells[kept++] = well;
    else ClearWell(&well);
  }
  history->count = kept;
  free(found.rows);
  free(found.first);
  if (!chosen && fabs(total - volumes) > 0.002 * fabs(total))
    ShaleWarn(table->notices, "gas_disagrees",
              "%s: its row of totals has %.0f Mscf, but its volumes sum to %.0f", table->path,
              total / MSCF, volumes / MSCF);
  if (!kept && chosen)
    return ShaleFail(message, "%s has no row of well %.60s; its first well is '%s'", table->path,
                     chosen, names.text);
  return kept || ShaleFail(message, "%s has no row of production", table->path);
}

/* The user's, or else a title's, unless the columns state one. */
static double PressureBase(const ShaleTable *table, const ShaleLayout *layout,
                           const ShaleHistoryOptions *options)
{
  double base = options->pressure_base > 0 ? options->pressure_base : NAN;

  for (int i = 0; i < layout->count; i++)
    if (layout->columns[i].measure.base > 0 || layout->at[SHALE_ROLE_BASE] >= 0) return base;
  for (size_t i = 0; isnan(base) && ShaleTableTitle(table, i); i++) {
    const ShaleWords words = ShaleWordsOf(ShaleTableTitle(table, i));

    if (ShaleWordsHave(&words, "base|volume|mcf|mscf|standard"))
      base = ShalePressureBaseIn(ShaleTableTitle(table, i));
  }
  return base;
}

bool ShaleHistoryFromTable(ShaleTable *table, ShaleLayout *layout,
                           const ShaleHistoryOptions *options, ShaleHistory *history,
                           ShaleMessage *message)
{
  const double base = PressureBase(table, layout, options);
  ShaleTimes times = {.start = NAN};
  ShaleEntries *in = calloc(1, sizeof *in);
  double total;
  bool ok;

  if (!in) abort();
  *in = (ShaleEntries){.table = table,
                       .layout = layout,
                       .times = &times,
                       .repeats = options->repeats,
                       .pressure_base = base};
  history->path = Copy(table->path);
  table->rows += layout->first_row;
  table->count -= layout->first_row;
  layout->first_row = 0;
  total = DropTotals(table, layout);
  memcpy(times.columns, layout->times, sizeof times.columns);
  ok = (table->count || ShaleFail(message, "%s has no rows", table->path)) &&
       ShaleTableCheckWidth(table, message) &&
       ShaleTimesRead(table, &options->dates, &times, message);
  for (size_t row = 0; ok && isnan(times.start) && row < table->count; row++)
    if (times.seconds[row] > 200 * 365.25 * DAY)
      ok = ShaleFail(message,
                     "%s:%ld: this time is over 200 years, and no date either; give %s_columns "
                     "'time=NAME (UNIT)' or date=NAME",
                     table->path, table->rows[row].line, table->option);
  if (ok) {
    const ShaleMeasure *gas = &in->measures[SHALE_ROLE_VOLUME];

    history->date = times.start;
    history->plain = times.plain;
    TakeColumns(in, layout, options, history);
    total *= gas->scale * (base > 0 ? base / 101325 : gas->base > 0 ? gas->base / 101325 : 1);
    ok = ReadWells(in, options->well, total, history, message);
  }
  free(times.seconds);
  free(in->entries);
  free(in);
  return ok;
}

static bool CheckLayout(const ShaleTable *table, const ShaleLayout *layout, ShaleMessage *message)
{
  const int time = layout->times[SHALE_AT_TIME];
  double latest = 0;
  int dates = 0;

  if (!table->count) return ShaleFail(message, "%s has no rows", table->path);
  for (size_t i = 0; i < table->rows->count; i++)
    dates += ShaleFieldKindOf(table->rows->fields[i].text) == SHALE_FIELD_DATE;
  if (!layout->has_times && dates > 5)
    return ShaleFail(
        message,
        "%s has a column for each date, a layout that is not read; a history has a row for each "
        "period, for each product, or for each year with a column for each month",
        table->path);
  if (!layout->has_times || layout->gas == SHALE_ROLE_NONE)
    return ShaleFail(message,
                     "%s has no column of %s; the header should be like 'date,gas (Mscf),pressure "
                     "(psi)', or give %s_columns %s",
                     table->path, layout->has_times ? "gas" : "times or dates", table->option,
                     layout->has_times ? "'volume=NAME (UNIT)' or 'rate=NAME (UNIT)'"
                                       : "date=NAME, 'time=NAME (UNIT)' or year=NAME");
  if (time < 0 || layout->times[SHALE_AT_DATE] >= 0 || ShaleTimeUnitInName(table, time))
    return true;
  for (size_t row = layout->first_row; row < table->count; row++)
    latest = ShaleTableIsPlain(table, row, (size_t)time)
                 ? fmax(latest, table->rows[row].fields[time].number)
             : row + 1 < table->count ? INFINITY
                                      : latest;
  return latest >= DAY ||
         ShaleFail(message, "%s: its times have no unit; give %s_columns 'time=%d (day)'",
                   table->path, table->option, time + 1);
}

bool ShaleHistoryRead(const char *path, const ShaleTextOptions *text, const char *option,
                      const char *sheet, const char *columns, const ShaleHistoryOptions *options,
                      ShaleHistory *history, ShaleMessage *message)
{
  static const ShaleRole needed = SHALE_ROLE_VOLUME;
  ShaleTableChoice choice = ShaleLayoutChoice(&needed);
  ShaleTextOptions own = text ? *text : (ShaleTextOptions){0};
  ShaleHistoryOptions asked = *options;
  ShaleLayout layout = {0};
  ShaleTable table;
  bool ok;

  *history = (ShaleHistory){.date = NAN};
  own.notices = &history->notices;
  choice.option = option;
  choice.sheet = sheet;
  choice.columns = columns;
  ok = ShaleTableOpen(path, &own, &choice, &table, message) &&
       ShaleLayoutFind(&table, &layout, message) && CheckLayout(&table, &layout, message);
  asked.needs_wellhead &= ok && layout.at[SHALE_ROLE_PRESSURE] < 0;
  ok = ok && ShaleHistoryFromTable(&table, &layout, &asked, history, message);
  ShaleLayoutDestroy(&layout);
  ShaleTableDestroy(&table);
  return ok;
}

void ShaleHistoryDestroy(ShaleHistory *history)
{
  for (size_t w = 0; w < history->count; w++) ClearWell(&history->wells[w]);
  free(history->wells);
  free(history->path);
  ShaleNoticesClear(&history->notices);
  *history = (ShaleHistory){0};
}
