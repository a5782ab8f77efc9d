#include "case/tables/schedule_table.h"

#include "text/table/table.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TIME_NAMES "time|t|start|starttime|from"
#define WELL_NAMES "well|wellname|wellid|name"
#define CONTROL_NAMES "control|mode|type|kind|status|controlmode"
#define VALUE_NAMES "value|target"
#define PRESSURE_NAMES                                                                             \
  "pressure|p|bhp|pwf|bottomholepressure|pressurelimit|bhplimit|limit|minpressure|minbhp"
#define RATE_NAMES "rate|q|qg|gasrate|flowrate"

enum { TIME, WELL, CONTROL, VALUE, PRESSURE, RATE, COLUMNS };

typedef struct {
  const ShaleTable *table;
  size_t row;
  int at[COLUMNS];
} Row;

static bool FindColumns(Row *row, ShaleMessage *message)
{
  static const char *const names[COLUMNS] = {TIME_NAMES,  WELL_NAMES,     CONTROL_NAMES,
                                             VALUE_NAMES, PRESSURE_NAMES, RATE_NAMES};
  const ShaleTable *table = row->table;
  const int *at = row->at;

  for (int c = 0; c < COLUMNS; c++)
    if (!ShaleTableFind(table, names[c], &row->at[c], message)) return false;
  if (at[TIME] < 0 || (at[CONTROL] < 0 && at[PRESSURE] < 0 && at[RATE] < 0))
    return ShaleFail(message,
                     "%s:%ld: no %s column; the header should be like "
                     "'time (day),well,control,pressure (psi),rate (Mscf/d)'",
                     table->path, table->header.count ? table->header.line : table->rows[0].line,
                     at[TIME] < 0 ? "time" : "control, pressure or rate");
  return ShaleTableCheckNames(table,
                              TIME_NAMES "|" WELL_NAMES "|" CONTROL_NAMES "|" VALUE_NAMES
                                         "|" PRESSURE_NAMES "|" RATE_NAMES,
                              0, NULL, message) &&
         ShaleTableCheckWidth(table, message);
}

/* A dash holds the place of an empty field in a file that is separated by spaces. */
static const char *Text(const Row *row, int column)
{
  const int at = row->at[column];
  const char *text = at < 0 ? "" : ShaleTableText(row->table, row->row, (size_t)at);

  return strcmp(text, "-") ? text : "";
}

/* The control that a word names, or -1. */
static int KindOf(const char *word)
{
  static const char *const words[][8] = {
      [SHALE_CONTROL_PRESSURE] = {"pressure", "bhp"},
      [SHALE_CONTROL_RATE] = {"rate", "grat", "gas rate"},
      [SHALE_CONTROL_SHUT] = {"shut", "shutin", "shut-in", "shut_in", "shut in", "closed", "stop"}};

  for (int kind = 0; kind <= SHALE_CONTROL_SHUT; kind++)
    for (const char *const *known = words[kind]; *known; known++)
      if (!strcasecmp(word, *known)) return kind;
  return -1;
}

static bool ReadKind(const Row *row, ShaleControl *control, ShaleMessage *message)
{
  const char *word = Text(row, CONTROL);
  int kind = KindOf(word);

  if (kind < 0 && word[0] && strcasecmp(word, "open") != 0)
    return ShaleFail(message, "%s:%ld: unknown control '%.40s'; use pressure, rate or shut",
                     row->table->path, control->line, word);
  for (int c = VALUE; c <= RATE && kind < 0; c++)
    if (KindOf(Text(row, c)) == SHALE_CONTROL_SHUT) kind = SHALE_CONTROL_SHUT;
  if (kind < 0 && Text(row, VALUE)[0])
    return ShaleFail(message,
                     "%s:%ld: say in a control column whether '%.40s' is a pressure or a rate",
                     row->table->path, control->line, Text(row, VALUE));
  if (kind < 0) kind = Text(row, RATE)[0] ? SHALE_CONTROL_RATE : SHALE_CONTROL_PRESSURE;
  control->kind = (ShaleControlKind)kind;
  return true;
}

static bool Quantity(const Row *row, int column, ShaleDimension dimension, double *value,
                     ShaleMessage *message)
{
  return ShaleTableQuantity(row->table, row->row, (size_t)row->at[column], dimension, value,
                            message);
}

static bool ReadPressure(const Row *row, int column, ShaleControl *control, ShaleMessage *message)
{
  if (!Quantity(row, column, SHALE_PRESSURE, &control->pressure, message)) return false;
  if (control->pressure < 0)
    return ShaleFail(message, "%s:%ld: the pressure %.40s is negative", row->table->path,
                     control->line, Text(row, column));
  if (control->pressure > 0 && control->pressure < 2e4 &&
      ShaleTableIsPlain(row->table, row->row, (size_t)row->at[column]))
    return ShaleFail(message,
                     "%s:%ld: a pressure of %g Pa is nearly a vacuum; name the unit, as in "
                     "'pressure (psi)' or '%g Pa'",
                     row->table->path, control->line, control->pressure, control->pressure);
  return true;
}

static bool ReadTargets(const Row *row, ShaleControl *control, ShaleMessage *message)
{
  const bool by_rate = control->kind == SHALE_CONTROL_RATE;
  const int own = by_rate ? RATE : PRESSURE, target = Text(row, VALUE)[0] ? VALUE : own;

  if (!Text(row, target)[0])
    return ShaleFail(message, "%s:%ld: the row gives no %s; to close the well write shut",
                     row->table->path, control->line, by_rate ? "rate" : "pressure");
  if (target == VALUE && Text(row, own)[0])
    return ShaleFail(message, "%s:%ld: the target is given twice; leave one field empty",
                     row->table->path, control->line);
  if (!by_rate && Text(row, RATE)[0])
    return ShaleFail(message,
                     "%s:%ld: a pressure control takes no rate; for a rate with a pressure limit "
                     "write the control rate",
                     row->table->path, control->line);
  if (!by_rate) return ReadPressure(row, target, control, message);
  if (!Quantity(row, target, SHALE_RATE, &control->rate, message)) return false;
  if (control->rate == 0) control->kind = SHALE_CONTROL_SHUT;
  return !Text(row, PRESSURE)[0] || ReadPressure(row, PRESSURE, control, message);
}

static bool ReadControl(const Row *row, ShaleControl *control, ShaleMessage *message)
{
  const char *path = row->table->path, *well = Text(row, WELL);

  *control = (ShaleControl){.pressure = NAN, .line = row->table->rows[row->row].line};
  if (!Quantity(row, TIME, SHALE_TIME, &control->time, message)) {
    const size_t length = strlen(message->text);

    if (strpbrk(Text(row, TIME), "-/:"))
      (void)snprintf(message->text + length, sizeof message->text - length,
                     "; times count from the start of the run, and dates are not read");
    return false;
  }
  if (control->time < 0)
    return ShaleFail(message, "%s:%ld: the time %.40s is negative", path, control->line,
                     Text(row, TIME));
  if (strlen(well) >= sizeof control->well)
    return ShaleFail(message, "%s:%ld: the well's name is longer than %zu bytes", path,
                     control->line, sizeof control->well - 1);
  /* In a spreadsheet an empty cell often means "as above", so it cannot also mean "all". */
  if (row->at[WELL] >= 0 && !well[0])
    return ShaleFail(message, "%s:%ld: the well is missing; write its name, or * for every well",
                     path, control->line);
  if (strcmp(well, "*") != 0) memcpy(control->well, well, strlen(well) + 1);
  if (!ReadKind(row, control, message)) return false;
  return control->kind == SHALE_CONTROL_SHUT || ReadTargets(row, control, message);
}

/* At one time, the row for every well comes first, so that a well's own row overrides it. */
static int Compare(const void *first, const void *second)
{
  const ShaleControl *a = first, *b = second;
  const int by_well = strcasecmp(a->well, b->well);

  if (a->time != b->time) return a->time < b->time ? -1 : 1;
  return by_well ? by_well : (a->line > b->line) - (a->line < b->line);
}

static bool FromTable(const ShaleTable *table, ShaleSchedule *schedule, ShaleMessage *message)
{
  Row row = {.table = table};
  ShaleControl *controls;

  if (!table->count) return ShaleFail(message, "%s: the schedule has no rows", table->path);
  if (!FindColumns(&row, message)) return false;
  controls = calloc(table->count, sizeof *controls);
  if (!controls) return ShaleFail(message, "%s: not enough memory to read it", table->path);
  *schedule = (ShaleSchedule){table->count, controls};
  for (; row.row < table->count; row.row++)
    if (!ReadControl(&row, &controls[row.row], message)) return false;
  qsort(controls, table->count, sizeof *controls, Compare);
  for (size_t i = 1; i < table->count; i++)
    if (controls[i].time == controls[i - 1].time &&
        !strcasecmp(controls[i].well, controls[i - 1].well))
      return ShaleFail(message, "%s:%ld: line %ld already sets this well at this time", table->path,
                       controls[i].line, controls[i - 1].line);
  return true;
}

bool ShaleScheduleParse(const char *name, const char *text, ShaleSchedule *schedule,
                        ShaleMessage *message)
{
  ShaleTable table;
  bool ok;

  *schedule = (ShaleSchedule){0};
  ok = ShaleTableParse(name, text, &table, message) && FromTable(&table, schedule, message);
  ShaleTableDestroy(&table);
  if (!ok) ShaleScheduleDestroy(schedule);
  return ok;
}

bool ShaleScheduleRead(const char *path, const ShaleTextOptions *options, ShaleSchedule *schedule,
                       ShaleMessage *message)
{
  char *text;
  bool ok;

  *schedule = (ShaleSchedule){0};
  ok = ShaleTextRead(path, options, &text, message) &&
       ShaleScheduleParse(path, text, schedule, message);
  free(text);
  return ok;
}

void ShaleScheduleDestroy(ShaleSchedule *schedule)
{
  free(schedule->controls);
  *schedule = (ShaleSchedule){0};
}
