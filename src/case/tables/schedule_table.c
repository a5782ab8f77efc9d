#include "case/tables/schedule_table.h"

#include "case/tables/schedule_order.h"
#include "case/tables/surface.h"
#include "text/dates.h"
#include "text/lost_unit.h"
#include "text/table/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define WELL SHALE_COLUMN_WELL
#define CONTROL SHALE_COLUMN_CONTROL
#define VALUE SHALE_COLUMN_VALUE
#define PRESSURE SHALE_COLUMN_PRESSURE
#define GAS SHALE_COLUMN_GAS

typedef struct {
  ShaleTable table;
  const ShaleScheduleOptions *options;
  ShaleSchedule *schedule;
  ShaleMessage *message;
  ShaleProductionColumns columns;
  ShaleSurfaceColumns surface;
  ShaleTimes times;
  bool by_pressure; /* the gas column only tells when the well is shut */
  size_t row;
  size_t blanks; /* rows without a value */
  long first_blank;
} Reader;

/* Databases write -999 or -9999 for gas that was not measured, and a failed gauge reads 0. */
static bool IsUnmeasured(const Reader *reader, int column)
{
  const ShaleProductionColumns *columns = &reader->columns;
  const double value = reader->table.rows[reader->row].fields[columns->at[column]].number;

  if (column == PRESSURE)
    return (reader->by_pressure || columns->measured_pressure) && value <= 0 &&
           (columns->measured_pressure || columns->history || columns->at[GAS] >= 0);
  return column == GAS && (columns->measured_gas || columns->history) &&
         (value == -999 || value == -9999 || value == -99999);
}

static const char *Text(const Reader *reader, int column)
{
  const int at = reader->columns.at[column];

  return ShaleTableIsMissing(&reader->table, reader->row, at) || IsUnmeasured(reader, column)
             ? ""
             : ShaleTableText(&reader->table, reader->row, (size_t)at);
}

static bool IsPlain(const Reader *reader, int column)
{
  return ShaleTableIsPlain(&reader->table, reader->row, (size_t)reader->columns.at[column]);
}

static bool Quantity(const Reader *reader, int column, ShaleDimension dimension, double *value)
{
  return ShaleTableQuantity(&reader->table, reader->row, (size_t)reader->columns.at[column],
                            dimension, value, reader->message);
}

/* With both pressures and gas, one is the control and the other was measured. A pressure that is
   named as in a list of controls is the control beside measured gas, and the limit of a rate,
   unless the table is plainly a history. */
static bool ChooseControl(Reader *reader)
{
  const ShaleTable *table = &reader->table;
  const char *asked = reader->options->control;
  ShaleProductionColumns *columns = &reader->columns;
  int *at = columns->at;

  reader->by_pressure = asked && !strcmp(asked, "pressure");
  if (asked && at[reader->by_pressure ? PRESSURE : GAS] < 0)
    return ShaleFail(reader->message,
                     "%s has no %s column for -schedule_control; name it with -schedule_columns",
                     table->path, asked);
  if (!asked && columns->measured_gas &&
      (at[VALUE] >= 0 ||
       (at[PRESSURE] >= 0 && !columns->measured_pressure && isnan(reader->times.start) &&
        ShaleTableNameIs(table, reader->times.columns[0], "time|t|start|from")))) {
    ShaleNote(table->notices, "%s: the wells do not follow '%s'; -schedule_control rate would",
              table->path, ShaleTableName(table, at[GAS]));
    at[GAS] = -1;
    columns->gas = SHALE_GAS_RATE;
  }
  if (at[GAS] < 0 || at[PRESSURE] < 0 || reader->by_pressure) return true;
  if ((columns->history || columns->gas != SHALE_GAS_RATE) &&
      !ShaleTableIsChosen(table, at[PRESSURE]) &&
      ShaleTableNameIs(table, at[PRESSURE], "bhp|pwf|bottomholepressure"))
    columns->measured_pressure = true;
  if (!asked && at[CONTROL] < 0)
    ShaleNote(table->notices,
              "%s: the wells follow '%s', and '%s' is %s; -schedule_control pressure follows that",
              table->path, ShaleTableName(table, at[GAS]), ShaleTableName(table, at[PRESSURE]),
              columns->measured_pressure ? "not used" : "the limit");
  if (columns->measured_pressure && at[CONTROL] < 0) at[PRESSURE] = -1;
  return true;
}

static bool ChooseWellhead(Reader *reader)
{
  const ShaleTable *table = &reader->table;
  int *at = reader->columns.at;

  if (!ShaleSurfaceColumnsFind(table, &reader->surface, reader->message)) return false;
  if (!ShaleSurfaceFit(table, NULL))
    return ShaleFail(
        reader->message,
        "%s: -schedule_control wellhead needs a time and a pressure at the wellhead; give "
        "-schedule_columns 'time=NAME (UNIT),wellhead=NAME (UNIT)'",
        table->path);
  at[PRESSURE] = at[VALUE] = -1;
  if (at[GAS] < 0)
    ShaleWarn(table->notices, "friction_left_out",
              "%s has no column of gas, so the pressure lost to friction in the "
              "well is left out",
              table->path);
  return true;
}

static bool FindColumns(Reader *reader)
{
  enum {
    TIMES = SHALE_PRODUCTION_COLUMNS,
    SURFACE = TIMES + SHALE_TIME_COLUMNS,
    USED = SURFACE + SHALE_SURFACE_VALUES
  };
  const bool at_wellhead = reader->schedule->at_wellhead;
  const ShaleTable *table = &reader->table;
  const int *at = reader->columns.at;
  int used[USED];

  if (!ShaleProductionColumnsFind(table, &reader->columns, reader->message)) return false;
  if (at_wellhead && !ChooseWellhead(reader)) return false;
  if (!at_wellhead && !ShaleProductionFit(table, NULL) && ShaleSurfaceFit(table, NULL))
    return ShaleFail(reader->message,
                     "%s has pressures at the wellhead only; to follow them give "
                     "-schedule_control wellhead",
                     table->path);
  if (!at_wellhead && !ShaleProductionFit(table, NULL))
    return ShaleFail(reader->message,
                     "%s:%ld: no %s column; the header should be like 'time (day),well,control,"
                     "pressure (psi),rate (Mscf/d)', or give -schedule_columns '%s=NAME (UNIT)'",
                     table->path, table->header.count ? table->header.line : table->rows[0].line,
                     ShaleTableHasTimes(table) ? "control, pressure or rate" : "time",
                     ShaleTableHasTimes(table) ? "rate" : "time");
  if (!ShaleTableCheckWidth(table, reader->message) ||
      !ShaleTableTimes(table, &reader->options->dates, &reader->times, reader->message))
    return false;
  memcpy(used, at, sizeof reader->columns.at);
  memcpy(used + TIMES, reader->times.columns, sizeof reader->times.columns);
  for (int c = 0; c < SHALE_SURFACE_VALUES; c++)
    used[SURFACE + c] = at_wellhead ? reader->surface.at[c] : -1;
  if (!at_wellhead &&
      (!ShaleProductionCheckUnused(table, &reader->columns, USED, used, reader->message) ||
       !ChooseControl(reader)))
    return false;
  memcpy(used, at, sizeof reader->columns.at);
  ShaleTableNoteIgnored(table, USED, used);
  return true;
}

enum { OPEN = SHALE_CONTROL_SHUT + 1, UNKNOWN };

static int KindOf(const char *word)
{
  static const char *const words[][12] = {
      [SHALE_CONTROL_PRESSURE] = {"pressure", "bhp"},
      [SHALE_CONTROL_RATE] = {"rate", "grat", "gas rate"},
      [SHALE_CONTROL_SHUT] = {"shut", "shutin", "shut-in", "shut_in", "shut in", "closed", "stop",
                              "si", "off", "down"},
      [OPEN] = {"", "open", "on", "producing", "flowing", "active"}};

  for (int kind = 0; kind < UNKNOWN; kind++)
    for (const char *const *known = words[kind]; *known; known++)
      if (!strcasecmp(word, *known)) return kind;
  return UNKNOWN;
}

static bool ReadPressure(const Reader *reader, int column, ShaleControl *control)
{
  if (!Quantity(reader, column, SHALE_PRESSURE, &control->pressure)) return false;
  if (control->pressure < 0)
    return ShaleFail(reader->message, "%s:%ld: the pressure %.40s is negative", reader->table.path,
                     control->line, Text(reader, column));
  if (ShaleLostUnit(SHALE_PRESSURE, control->pressure) && IsPlain(reader, column))
    return ShaleFail(reader->message,
                     "%s:%ld: a pressure of %g Pa is nearly a vacuum; name the unit, as in "
                     "'pressure (psi)' or '%g Pa'",
                     reader->table.path, control->line, control->pressure, control->pressure);
  return true;
}

/* Leaves a volume in the place of the rate. */
static bool ReadGas(const Reader *reader, int column, ShaleControl *control)
{
  const bool rate = column == VALUE || reader->columns.gas == SHALE_GAS_RATE;

  if (!Quantity(reader, column, rate ? SHALE_RATE : SHALE_AMOUNT, &control->rate)) return false;
  if (control->rate == 0 || !IsPlain(reader, column) || reader->by_pressure) return true;
  reader->schedule->plain_rates = true;
  return !reader->columns.measured_gas ||
         ShaleFail(reader->message,
                   "%s:%ld: column '%.60s' has no unit; give -schedule_columns 'rate=%d (Mscf/d)' "
                   "or 'volume=%d (Mscf)'",
                   reader->table.path, reader->table.header.line,
                   ShaleTableName(&reader->table, reader->columns.at[column]),
                   reader->columns.at[column] + 1, reader->columns.at[column] + 1);
}

static bool ReadTargets(const Reader *reader, ShaleControl *control)
{
  const char *path = reader->table.path;
  const bool by_rate = control->kind == SHALE_CONTROL_RATE;
  const int own = by_rate ? GAS : PRESSURE, target = Text(reader, VALUE)[0] ? VALUE : own;

  if (!Text(reader, target)[0])
    return ShaleFail(reader->message, "%s:%ld: the row gives no %s; to close the well write shut",
                     path, control->line, by_rate ? "rate" : "pressure");
  if (target == VALUE && Text(reader, own)[0])
    return ShaleFail(reader->message, "%s:%ld: the target is given twice; leave one field empty",
                     path, control->line);
  if (!by_rate && Text(reader, GAS)[0] && !reader->by_pressure)
    return ShaleFail(reader->message,
                     "%s:%ld: a pressure control takes no rate; for a rate with a pressure limit "
                     "write the control rate",
                     path, control->line);
  if (!by_rate) return ReadPressure(reader, target, control);
  return ReadGas(reader, target, control) &&
         (!Text(reader, PRESSURE)[0] || ReadPressure(reader, PRESSURE, control));
}

/* The control of a row that names none; OPEN if the row has no value to tell by. */
static bool ImpliedKind(const Reader *reader, ShaleControl *control, int *kind)
{
  const bool has_gas = Text(reader, GAS)[0];

  *kind = SHALE_CONTROL_SHUT;
  for (int c = VALUE; c <= GAS; c++)
    if (KindOf(Text(reader, c)) == SHALE_CONTROL_SHUT) return true;
  if (Text(reader, VALUE)[0])
    return ShaleFail(reader->message,
                     "%s:%ld: say in a control column whether '%.40s' is a pressure or a rate",
                     reader->table.path, control->line, Text(reader, VALUE));
  if (reader->by_pressure && has_gas) {
    if (!ReadGas(reader, GAS, control)) return false;
    if (control->rate == 0) return true;
    control->rate = 0;
  }
  if (has_gas && !reader->by_pressure) *kind = SHALE_CONTROL_RATE;
  else if (!reader->by_pressure && reader->columns.gas != SHALE_GAS_RATE) *kind = OPEN;
  else *kind = Text(reader, PRESSURE)[0] ? SHALE_CONTROL_PRESSURE : OPEN;
  return true;
}

static bool ReadRow(Reader *reader)
{
  const char *path = reader->table.path, *well = Text(reader, WELL);
  ShaleSchedule *schedule = reader->schedule;
  ShaleControl *control = &schedule->controls[schedule->count];
  int kind = KindOf(Text(reader, CONTROL));

  *control = (ShaleControl){.time = reader->times.seconds[reader->row],
                            .pressure = NAN,
                            .line = reader->table.rows[reader->row].line};
  if (strlen(well) >= sizeof control->well)
    return ShaleFail(reader->message, "%s:%ld: the well's name is longer than %zu bytes", path,
                     control->line, sizeof control->well - 1);
  /* In a spreadsheet an empty cell often means "as above", so it cannot also mean "all". */
  if (reader->columns.at[WELL] >= 0 && !well[0])
    return ShaleFail(reader->message,
                     "%s:%ld: the well is missing; write its name, or * for every well", path,
                     control->line);
  if (strcmp(well, "*") != 0) memcpy(control->well, well, strlen(well) + 1);
  if (kind == UNKNOWN)
    return ShaleFail(reader->message,
                     "%s:%ld: unknown control '%.40s'; use pressure, rate or shut, or ignore the "
                     "column with -schedule_columns control=none",
                     path, control->line, Text(reader, CONTROL));
  if (schedule->at_wellhead) {
    if (!ShaleSurfaceRead(&reader->table, &reader->surface, reader->row, control->surface,
                          reader->message))
      return false;
    if (kind != SHALE_CONTROL_SHUT) kind = OPEN;
    if (kind == OPEN && reader->columns.at[GAS] < 0) {
      schedule->count++;
      return true;
    }
  }
  if (kind == OPEN && !ImpliedKind(reader, control, &kind)) return false;
  if (kind == OPEN) {
    if (!reader->blanks++) reader->first_blank = control->line;
    if (reader->by_pressure || reader->columns.gas != SHALE_GAS_VOLUME) return true;
    kind = SHALE_CONTROL_SHUT;
  }
  control->kind = (ShaleControlKind)kind;
  schedule->count++;
  return kind == SHALE_CONTROL_SHUT || ReadTargets(reader, control);
}

/* Rows before -start_date move to time 0 in their order, so that the last of them holds there. */
static void PlaceStart(Reader *reader)
{
  ShaleSchedule *schedule = reader->schedule;
  const double shift = reader->options->dates.start ? 0 : fmin(schedule->controls[0].time, 0);
  size_t early = 0;

  if (isnan(reader->times.start)) return;
  for (size_t i = 0; i < schedule->count; i++) {
    early += schedule->controls[i].time < shift;
    schedule->controls[i].time = fmax(schedule->controls[i].time - shift, 0);
  }
  ShaleNote(reader->table.notices, "%s: time 0 is %s%s", reader->table.path,
            ShaleDateFormat(reader->times.start + shift).text,
            reader->options->dates.start ? "" : "; -start_date sets another");
  if (early > 1 || early == schedule->count)
    ShaleWarn(reader->table.notices, "rows_before_start",
              "%s: %zu of its %zu rows lie before -start_date; their gas is not produced, and the "
              "last of them holds from time 0",
              reader->table.path, early, schedule->count);
}

static bool FromTable(Reader *reader)
{
  ShaleTable *table = &reader->table;
  ShaleSchedule *schedule = reader->schedule;

  if (!table->count) return ShaleFail(reader->message, "%s: the schedule has no rows", table->path);
  ShaleTableDropFooter(table);
  ShaleTableDropUndated(table);
  if (!FindColumns(reader)) return false;
  schedule->plain_times = reader->times.plain;
  schedule->daily_rates =
      strpbrk(ShaleTableUnit(table, (size_t)reader->columns.at[GAS]).text, "dD");
  schedule->controls = calloc(table->count, sizeof *schedule->controls);
  if (!schedule->controls)
    return ShaleFail(reader->message, "%s: not enough memory to read it", table->path);
  for (; reader->row < table->count; reader->row++)
    if (!ReadRow(reader)) return false;
  if (reader->blanks == table->count)
    return ShaleFail(reader->message, "%s:%ld: no row gives a pressure or a rate", table->path,
                     reader->first_blank);
  if (reader->blanks)
    ShaleWarn(table->notices, "values_missing",
              "%s:%ld: no value in this row and %zu more; there %s", table->path,
              reader->first_blank, reader->blanks - 1,
              schedule->count == table->count ? "the well is shut" : "the row before holds on");
  if (!ShaleScheduleOrder(
          table, &reader->columns, reader->columns.gas != SHALE_GAS_RATE && !reader->by_pressure,
          reader->surface.water_volumes, reader->times.start, schedule, reader->message))
    return false;
  PlaceStart(reader);
  return true;
}

bool ShaleScheduleDecode(const char *name, const void *bytes, size_t size,
                         const ShaleTextOptions *text, const ShaleScheduleOptions *options,
                         ShaleSchedule *schedule, ShaleMessage *message)
{
  const bool at_wellhead = options->control && !strcmp(options->control, "wellhead");
  const ShaleTableChoice choice = {.option = "-schedule",
                                   .sheet = options->sheet,
                                   .columns = options->columns,
                                   .roles = SHALE_PRODUCTION_ROLES "|" SHALE_SURFACE_ROLES,
                                   .fit = at_wellhead ? ShaleSurfaceFit : ShaleProductionFit};
  Reader reader = {.options = options, .schedule = schedule, .message = message};
  bool ok;

  *schedule = (ShaleSchedule){.at_wellhead = at_wellhead};
  ok = ShaleTableDecode(name, bytes, size, text, &choice, &reader.table, message) &&
       FromTable(&reader);
  ShaleTableDestroy(&reader.table);
  free(reader.times.seconds);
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
