#include "case/tables/schedule_table.h"

#include "case/history/audit.h"
#include "case/history/read.h"
#include "case/tables/control_list.h"
#include "text/dates.h"

#include <stdlib.h>
#include <string.h>

#define DAY 86400.0
enum { FEWEST_REGULAR_ROWS = 10 };

typedef ShaleScheduleSource Source;

static bool NameIs(const Source *source, int column, const char *patterns)
{
  return column >= 0 && ShaleWordsHave(&source->layout.columns[column].words, patterns);
}

static bool Asked(const Source *source, const char *control)
{
  return source->options->control && !strcmp(source->options->control, control);
}

/* Whether most rows are an hour, a day or a month apart, and those cover most of the time. */
static bool IsRegular(const Source *source)
{
  ShaleTable table = source->table;
  ShaleMessage ignored = {{0}};
  ShaleTimes times;
  double covered = 0, first = INFINITY, last = -INFINITY;
  size_t regular = 0;

  table.notices = NULL;
  ShaleTableDropFooter(&table);
  ShaleTableDropUndated(&table);
  const bool read = ShaleTableTimes(&table, &source->options->dates, &times, &ignored);

  for (size_t row = 0; read && row < table.count; row++) {
    const double step = row ? fabs(times.seconds[row] - times.seconds[row - 1]) : 0;

    first = fmin(first, times.seconds[row]);
    last = fmax(last, times.seconds[row]);
    if (step > 0 && fabs(step - 3600) > 60 && fabs(step - DAY) > 0.12 * DAY &&
        fabs(step - 29.5 * DAY) > 1.6 * DAY &&
        (isnan(times.start) ||
         (fabs(step - 91 * DAY) > 2 * DAY && fabs(step - 182.5 * DAY) > 2 * DAY &&
          fabs(step - 365.5 * DAY) > DAY)))
      continue;
    regular++;
    covered += step;
  }
  free(times.seconds);
  return read ? table.count >= FEWEST_REGULAR_ROWS && 3 * regular >= 2 * table.count &&
                    2 * covered >= last - first
              : table.count >= FEWEST_REGULAR_ROWS;
}

/* Volumes make a history. So do rates, if other columns or their regular rows show that they were
   recorded, and neither a column of controls nor the plain name "rate" shows that they are set. */
static bool IsHistory(const Source *source)
{
  const ShaleLayout *layout = &source->layout;
  const int *at = layout->at;

  if (source->gas < 0) return false;
  if (layout->gas != SHALE_ROLE_RATE || layout->by_product || layout->group_count > 1 ||
      layout->simulated)
    return true;
  if (at[SHALE_ROLE_CONTROL] >= 0 || source->options->plan) return false;
  if (at[SHALE_ROLE_ON] >= 0 || at[SHALE_ROLE_DOWN] >= 0 || at[SHALE_ROLE_CUMULATIVE] >= 0 ||
      at[SHALE_ROLE_VOLUME] >= 0 || at[SHALE_ROLE_ZONE] >= 0 ||
      (at[SHALE_ROLE_ID] >= 0 && at[SHALE_ROLE_ID] != source->well) ||
      (at[SHALE_ROLE_WATER] >= 0 && layout->columns[at[SHALE_ROLE_WATER]].measure.per == 0 &&
       source->schedule->at_wellhead))
    return true;
  return !NameIs(source, source->gas, "^rate|^q|^flowrate") &&
         (layout->times[SHALE_AT_END] >= 0 || layout->columns[source->gas].measure.per > 27 * DAY ||
          IsRegular(source));
}

/* With both pressures and gas, one is the control and the other was measured. A pressure that is
   named as in a list of controls is the control beside measured gas, and the limit of a rate,
   unless the table is plainly a history. */
static bool ChooseControl(Source *source)
{
  const ShaleTable *table = &source->table;
  const ShaleLayout *layout = &source->layout;
  const int *at = layout->at;
  const char *asked = source->options->control;
  const bool listed = at[SHALE_ROLE_CONTROL] >= 0 || source->options->plan;
  const bool recorded = at[SHALE_ROLE_OIL] >= 0 || at[SHALE_ROLE_CONDENSATE] >= 0 ||
                        at[SHALE_ROLE_WATER] >= 0 || ShaleLayoutHasWellhead(layout);
  const bool gas_measured =
      source->gas >= 0 && !layout->insisted && !NameIs(source, source->gas, "*rate|^q|^qg");
  bool gauged = source->pressure >= 0 && layout->columns[source->pressure].meaning.rank > 0 &&
                !NameIs(source, source->pressure, "limit|min|target");

  source->measured =
      (recorded && !listed) || gas_measured || gauged || (source->by_pressure && source->gas >= 0);
  if (source->schedule->at_wellhead) source->pressure = -1;
  else if (asked && (source->by_pressure ? source->pressure : source->gas) < 0)
    return ShaleFail(source->message,
                     "%s has no %s column for -schedule_control; name it with -schedule_columns",
                     table->path, asked);
  if (!asked && gas_measured && !layout->by_product && !source->options->plan &&
      (at[SHALE_ROLE_VALUE] >= 0 ||
       (source->pressure >= 0 && !gauged && layout->times[SHALE_AT_DATE] < 0 &&
        NameIs(source, layout->times[SHALE_AT_TIME], "^time|^t|^start|^from")))) {
    ShaleNote(table->notices, "%s: the wells do not follow '%s'; -schedule_control rate would",
              table->path, ShaleTableName(table, source->gas));
    source->gas = -1;
  }
  if (source->gas < 0 || source->pressure < 0 || source->by_pressure || listed) return true;
  gauged |= (recorded || layout->gas != SHALE_ROLE_RATE) &&
            !ShaleTableIsChosen(table, source->pressure) &&
            NameIs(source, source->pressure, "^bhp|^pwf|^bottomholepressure");
  if (!asked)
    ShaleNote(table->notices,
              "%s: the wells follow '%s', and '%s' is %s; -schedule_control pressure follows that",
              table->path, ShaleTableName(table, source->gas),
              ShaleTableName(table, source->pressure), gauged ? "not used" : "the limit");
  if (gauged) source->pressure = -1;
  return true;
}

static bool FindColumns(Source *source)
{
  const ShaleTable *table = &source->table;
  const ShaleLayout *layout = &source->layout;
  const int *at = layout->at;
  const bool wellhead = ShaleLayoutHasWellhead(layout);

  source->well = at[SHALE_ROLE_WELL];
  if (!ShaleTableIsChosen(table, source->well) &&
      !NameIs(source, source->well, "^well|^wellname|^name"))
    source->well =
        NameIs(source, at[SHALE_ROLE_ID], "^wellid") && !ShaleTableHasChoice(table, "well")
            ? at[SHALE_ROLE_ID]
            : -1;
  source->pressure = at[SHALE_ROLE_PRESSURE];
  source->gas =
      layout->gas == SHALE_ROLE_NONE ? -1 : at[layout->by_product ? SHALE_ROLE_VALUE : layout->gas];
  if (source->gas < 0 && layout->gas == SHALE_ROLE_VOLUME) source->gas = at[SHALE_ROLE_CASINGHEAD];
  if (source->schedule->at_wellhead && (!layout->has_times || !wellhead))
    return ShaleFail(
        source->message,
        "%s: -schedule_control wellhead needs a time and a pressure at the wellhead; give "
        "-schedule_columns 'time=NAME (UNIT),wellhead=NAME (UNIT)'",
        table->path);
  if (!layout->has_times || (!wellhead && source->gas < 0 && source->pressure < 0 &&
                             at[SHALE_ROLE_CONTROL] < 0 && at[SHALE_ROLE_STATUS] < 0))
    return ShaleFail(source->message,
                     "%s:%ld: no %s column; the header should be like 'time (day),well,control,"
                     "pressure (psi),rate (Mscf/d)', or give %s_columns '%s=NAME (UNIT)'",
                     table->path, table->header.count ? table->header.line : table->rows[0].line,
                     layout->has_times ? "control, pressure or rate" : "time", table->option,
                     layout->has_times ? "rate" : "time");
  source->schedule->at_wellhead |= wellhead && source->gas < 0 && source->pressure < 0 &&
                                   at[SHALE_ROLE_CONTROL] < 0 && !source->options->plan;
  return ChooseControl(source);
}

/* False for a period that leaves the control as it was. The well makes no gas that the file lacks,
   but a rate that was not recorded is taken to hold on. */
static bool Follow(const Source *source, const ShalePeriod *period, ShaleControl *control)
{
  const double length = period->end - period->start;
  const bool volumes =
      source->layout.gas != SHALE_ROLE_RATE && source->layout.gas != SHALE_ROLE_PRODUCING_RATE;

  control->time = period->start;
  control->pressure =
      source->pressure >= 0 && period->gas != 0 ? period->pressure[SHALE_GAUGE_BOTTOM] : NAN;
  for (int c = 0; c < SHALE_WATER; c++)
    control->surface[c] = period->pressure[SHALE_GAUGE_WELLHEAD + c];
  control->surface[SHALE_WATER] = period->water / length;
  control->kind = SHALE_CONTROL_SHUT;
  if (period->gas == 0 || (isnan(period->gas) && volumes && !source->by_pressure)) return true;
  control->kind =
      source->by_pressure || isnan(period->gas) ? SHALE_CONTROL_PRESSURE : SHALE_CONTROL_RATE;
  if (control->kind == SHALE_CONTROL_RATE) control->rate = period->gas / length;
  return control->kind == SHALE_CONTROL_RATE || !isnan(control->pressure);
}

static bool FollowWell(Source *source, const ShaleHistory *history, const ShaleWellHistory *well)
{
  const ShaleTable *table = &source->table;
  ShaleSchedule *schedule = source->schedule;
  size_t blanks = 0;
  long line = 0, first_blank = 0;

  if (well->refusal) return ShaleFail(source->message, "%s", well->refusal);
  ShaleNoticesAppend(table->notices, &well->notices);
  ShaleWellDescribe(history, well, table->notices);
  for (const ShalePeriod *period = well->periods; period < well->periods + well->count; period++) {
    ShaleControl *control = &schedule->controls[schedule->count];

    if (period->line) line = period->line;
    *control = (ShaleControl){.line = line};
    if (!ShaleControlName(source, source->well >= 0 || history->count > 1 ? well->name : "",
                          control))
      return false;
    if (Follow(source, period, control)) schedule->count++;
    else if (!blanks++) first_blank = line;
  }
  if (blanks && source->by_pressure)
    ShaleWarn(table->notices, "values_missing",
              "%s:%ld: no value in this row and %zu more; there the row before holds on",
              table->path, first_blank, blanks - 1);
  return true;
}

static bool FollowHistory(Source *source)
{
  const ShaleScheduleOptions *asked = source->options;
  const ShaleHistoryOptions options = {asked->dates, NULL, asked->repeats, asked->pressure_base,
                                       source->schedule->at_wellhead};
  ShaleHistory history = {0};
  size_t count = 1;
  bool ok;

  for (ShaleRole role = SHALE_ROLE_WELLHEAD;
       !source->schedule->at_wellhead && role <= SHALE_ROLE_LINE; role++) {
    if (source->layout.at[role] >= 0)
      source->layout.columns[source->layout.at[role]].meaning.matters = false;
    source->layout.at[role] = -1;
  }
  ok = ShaleHistoryFromTable(&source->table, &source->layout, &options, &history, source->message);

  source->date = history.date;
  for (size_t w = 0; w < history.count; w++) count += history.wells[w].count;
  source->schedule->controls = calloc(count, sizeof(ShaleControl));
  if (!source->schedule->controls) abort();
  source->schedule->plain_times = history.plain;
  source->schedule->daily_rates = source->layout.columns[source->gas].measure.per == DAY;
  if (ok)
    ShaleNote(source->table.notices, "%s: %s. The last row holds on", history.path,
              history.columns);
  for (size_t w = 0; ok && w < history.count; w++)
    ok = FollowWell(source, &history, &history.wells[w]);
  ShaleHistoryDestroy(&history);
  return ok &&
         (source->schedule->count ||
          ShaleFail(source->message, "%s: no row gives a pressure or a rate", source->table.path));
}

/* At one time, the row for every well comes first, so that a well's own row overrides it. */
static int ByTime(const void *first, const void *second)
{
  const ShaleControl *a = first, *b = second;
  const int by_well = strcasecmp(a->well, b->well);

  if (a->time != b->time) return a->time > b->time ? 1 : -1;
  return by_well ? by_well : (a->line > b->line) - (a->line < b->line);
}

static bool Order(const Source *source)
{
  ShaleControl *const controls = source->schedule->controls;

  qsort(controls, source->schedule->count, sizeof *controls, ByTime);
  for (ShaleControl *c = controls; c < controls + source->schedule->count; c++) {
    if (c > controls && c->time == c[-1].time && !strcasecmp(c->well, c[-1].well))
      return ShaleFail(source->message, "%s:%ld: line %ld already sets this well at this time%s",
                       source->table.path, c->line, c[-1].line,
                       source->well < 0 ? "; for several wells give -schedule_columns well=NAME"
                                        : "");
    if (isinf(c->rate) || !isfinite(c->time))
      return ShaleFail(source->message, "%s:%ld: this volume and its period make no finite rate",
                       source->table.path, c->line);
    if (c->kind == SHALE_CONTROL_RATE && c->rate == 0) c->kind = SHALE_CONTROL_SHUT;
    if (!isnan(c->surface[SHALE_WELLHEAD]) && source->schedule->at_wellhead)
      c->surface[SHALE_TUBING] = c->surface[SHALE_CASING] = NAN;
  }
  return true;
}

/* Rows before -start_date move to time 0 in their order, so that the last of them holds there. */
static void PlaceStart(const Source *source)
{
  ShaleSchedule *schedule = source->schedule;
  const double shift = source->options->dates.start ? 0 : fmin(schedule->controls[0].time, 0);
  size_t early = 0;

  schedule->dated = !isnan(source->date);
  for (size_t i = 0; i < schedule->count; i++) {
    early += schedule->controls[i].time < shift;
    schedule->controls[i].time = fmax(schedule->controls[i].time - shift, 0);
  }
  if (!schedule->dated) return;
  ShaleNote(source->table.notices, "%s: time 0 is %s%s", source->table.path,
            ShaleDateFormat(source->date + shift).text,
            source->options->dates.start ? "" : "; -start_date sets another");
  if (early > 1 || early == schedule->count)
    ShaleWarn(source->table.notices, "rows_before_start",
              "%s: %zu of its %zu rows lie before -start_date; their gas is not produced, and the "
              "last of them holds from time 0",
              source->table.path, early, schedule->count);
}

bool ShaleScheduleDecode(const char *name, const void *bytes, size_t size,
                         const ShaleTextOptions *text, const ShaleScheduleOptions *options,
                         ShaleSchedule *schedule, ShaleMessage *message)
{
  Source source = {.options = options, .schedule = schedule, .message = message};
  const ShaleRole needed = Asked(&source, "wellhead") ? SHALE_ROLE_WELLHEAD : SHALE_ROLE_NONE;
  ShaleTableChoice choice = ShaleLayoutChoice(&needed);
  bool ok;

  choice.option = options->option ? options->option : "-schedule";
  choice.sheet = options->sheet;
  choice.columns = options->columns;
  source.by_pressure = Asked(&source, "pressure");
  *schedule = (ShaleSchedule){.at_wellhead = needed == SHALE_ROLE_WELLHEAD};
  ok = ShaleTableDecode(name, bytes, size, text, &choice, &source.table, message) &&
       (source.table.count ||
        ShaleFail(message, "%s: the schedule has no rows", source.table.path)) &&
       ShaleLayoutFind(&source.table, &source.layout, message) && FindColumns(&source) &&
       (IsHistory(&source) ? FollowHistory : ShaleControlListRead)(&source) && Order(&source);
  if (ok) PlaceStart(&source);
  ShaleLayoutDestroy(&source.layout);
  ShaleTableDestroy(&source.table);
  if (!ok) ShaleScheduleDestroy(schedule);
  return ok;
}

bool ShaleScheduleRead(const char *path, const ShaleTextOptions *text,
                       const ShaleScheduleOptions *options, ShaleSchedule *schedule,
                       ShaleMessage *message)
{
  char *bytes;
  size_t size;
  bool ok;

  *schedule = (ShaleSchedule){0};
  ok = ShaleBytesRead(path, text, &bytes, &size, message) &&
       ShaleScheduleDecode(path, bytes, size, text, options, schedule, message);
  free(bytes);
  return ok;
}

void ShaleScheduleDestroy(ShaleSchedule *schedule)
{
  free(schedule->controls);
  *schedule = (ShaleSchedule){0};
}
