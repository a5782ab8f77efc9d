#include "case/tables/control_list.h"

#include "case/history/entries.h"
#include "text/lost_unit.h"

#include <stdlib.h>
#include <string.h>

typedef enum { WELL, CONTROL, VALUE, PRESSURE, GAS, HEAD, COLUMNS } Column;
enum { AT_HEAD = SHALE_CONTROL_SHUT + 1, OPEN, UNKNOWN };

typedef struct {
  ShaleScheduleSource *source;
  const ShaleTable *table;
  ShaleMessage *message;
  int at[COLUMNS];
  ShaleTimes times;
  size_t row;
  size_t blanks; /* rows without a value */
  long first_blank;
} Reader;

static const ShaleRole surface_roles[] = {[SHALE_WELLHEAD] = SHALE_ROLE_WELLHEAD,
                                          [SHALE_TUBING] = SHALE_ROLE_TUBING,
                                          [SHALE_CASING] = SHALE_ROLE_CASING,
                                          [SHALE_WATER] = SHALE_ROLE_WATER};

static const char *Text(const Reader *reader, Column column)
{
  const int at = reader->at[column];

  if (ShaleTableIsMissing(reader->table, reader->row, at)) return "";
  const ShaleField *field = &reader->table->rows[reader->row].fields[at];
  const bool unmeasured = column == PRESSURE
                              ? field->number <= 0
                              : column == GAS && (field->number == -999 || field->number == -9999 ||
                                                  field->number == -99999);

  return reader->source->measured && unmeasured ? "" : field->text;
}

static bool IsPlain(const Reader *reader, int column)
{
  return ShaleTableIsPlain(reader->table, reader->row, (size_t)column) &&
         isnan(reader->source->layout.columns[column].measure.scale);
}

/* By the unit that the layout found for the column, or else as any table's. */
static bool Quantity(const Reader *reader, int column, ShaleDimension dimension, double *value)
{
  const ShaleColumn *own = &reader->source->layout.columns[column];
  const double number = reader->table->rows[reader->row].fields[column].number;

  if (own->meaning.role >= SHALE_NUMERIC_ROLES || isnan(own->measure.scale + number))
    return ShaleTableQuantity(reader->table, reader->row, (size_t)column, dimension, value,
                              reader->message);
  *value = own->measure.scale * number + own->measure.offset;
  return isfinite(*value) ||
         ShaleFail(reader->message, "%s:%ld: %g is too large", reader->table->path,
                   reader->table->rows[reader->row].line, number);
}

static int KindOf(const char *word)
{
  static const char *const words[][7] = {
      [SHALE_CONTROL_PRESSURE] = {"pressure", "bhp"},
      [SHALE_CONTROL_RATE] = {"rate", "grat", "gas rate"},
      [AT_HEAD] = {"wellhead", "whp", "thp"},
      [OPEN] = {"", "open", "on", "producing", "flowing", "active"}};

  for (int kind = 0; kind < UNKNOWN; kind++)
    for (const char *const *known = words[kind]; *known; known++)
      if (!strcasecmp(word, *known)) return kind;
  return ShaleIsShut(word) ? SHALE_CONTROL_SHUT : UNKNOWN;
}

static bool ReadPressure(const Reader *reader, Column column, long line, double *pressure)
{
  if (!Quantity(reader, reader->at[column], SHALE_PRESSURE, pressure)) return false;
  if (*pressure < 0)
    return ShaleFail(reader->message, "%s:%ld: the pressure %.40s is negative", reader->table->path,
                     line, Text(reader, column));
  if (ShaleLostUnit(SHALE_PRESSURE, *pressure) && IsPlain(reader, reader->at[column]))
    return ShaleFail(reader->message,
                     "%s:%ld: a pressure of %g Pa is nearly a vacuum; name the unit, as in "
                     "%s_columns '%s=%d (psi)' or '%g Pa'",
                     reader->table->path, line, *pressure, reader->table->option,
                     column == HEAD ? "wellhead" : "pressure", reader->at[column] + 1, *pressure);
  return true;
}

static bool ReadRate(const Reader *reader, Column column, ShaleControl *control)
{
  const ShaleScheduleSource *source = reader->source;
  const int at = reader->at[column];
  const ShaleMeasure *measure = &source->layout.columns[at].measure;
  const double base =
      source->options->pressure_base > 0 ? source->options->pressure_base : measure->base;

  if (!Quantity(reader, at, SHALE_RATE, &control->rate)) return false;
  if (base > 0 && !IsPlain(reader, at) && !strcasestr(measure->unit, "mol") &&
      !strcasestr(Text(reader, column), "mol"))
    control->rate *= base / 101325;
  source->schedule->plain_rates |=
      control->rate != 0 && IsPlain(reader, at) && !source->by_pressure;
  return true;
}

/* A gauge that reads 0 or less is out of service. */
static bool ReadSurface(const Reader *reader, ShaleControl *control)
{
  const ShaleTable *table = reader->table;
  const ShaleLayout *layout = &reader->source->layout;

  for (int c = 0; c < SHALE_SURFACE_VALUES; c++) {
    const int at = layout->at[surface_roles[c]];
    const bool gauge = c != SHALE_WATER;
    double *value = &control->surface[c];

    *value = NAN;
    if (at < 0 || !layout->columns[at].used || ShaleTableIsMissing(table, reader->row, at) ||
        table->rows[reader->row].fields[at].number <= 0)
      continue;
    if (!Quantity(reader, at, gauge ? SHALE_PRESSURE : SHALE_LIQUID_RATE, value)) return false;
    if (IsPlain(reader, at) && (!gauge || ShaleLostUnit(SHALE_PRESSURE, *value)))
      return ShaleFail(reader->message,
                       "%s:%ld: column '%.60s' has no unit; give %s_columns '%s=%d (%s)'",
                       table->path, control->line, ShaleTableName(table, at), table->option,
                       ShaleRoleNameOf(surface_roles[c]).text, at + 1, gauge ? "psig" : "bbl/d");
    if (*value <= 0) *value = NAN;
  }
  return true;
}

/* A pressure at the wellhead is the target, or the limit of the row's rate. */
static bool ReadHead(const Reader *reader, ShaleControl *control)
{
  const Column column = Text(reader, HEAD)[0] ? HEAD : Text(reader, VALUE)[0] ? VALUE : PRESSURE;

  control->kind = Text(reader, GAS)[0] ? SHALE_CONTROL_RATE : SHALE_CONTROL_PRESSURE;
  if (!Text(reader, column)[0])
    return ShaleFail(reader->message, "%s:%ld: the row gives no pressure at the wellhead",
                     reader->table->path, control->line);
  return ReadPressure(reader, column, control->line, &control->head_pressure) &&
         (control->head_pressure > 0 ||
          ShaleFail(reader->message, "%s:%ld: the pressure is absolute, and must be greater than 0",
                    reader->table->path, control->line)) &&
         (column == PRESSURE || !Text(reader, PRESSURE)[0] ||
          ReadPressure(reader, PRESSURE, control->line, &control->pressure)) &&
         (!Text(reader, GAS)[0] || ReadRate(reader, GAS, control));
}

static bool ReadTargets(const Reader *reader, ShaleControl *control)
{
  const char *path = reader->table->path;
  const bool by_rate = control->kind == SHALE_CONTROL_RATE;
  const Column own = by_rate ? GAS : PRESSURE, target = Text(reader, VALUE)[0] ? VALUE : own;

  if (!Text(reader, target)[0])
    return ShaleFail(reader->message, "%s:%ld: the row gives no %s; to close the well write shut",
                     path, control->line, by_rate ? "rate" : "pressure");
  if (target == VALUE && Text(reader, own)[0])
    return ShaleFail(reader->message, "%s:%ld: the target is given twice; leave one field empty",
                     path, control->line);
  if (!by_rate && Text(reader, GAS)[0] && !reader->source->by_pressure)
    return ShaleFail(reader->message,
                     "%s:%ld: a pressure control takes no rate; for a rate with a pressure limit "
                     "write the control rate",
                     path, control->line);
  if (Text(reader, HEAD)[0] && !ReadPressure(reader, HEAD, control->line, &control->head_pressure))
    return false;
  if (!by_rate) return ReadPressure(reader, target, control->line, &control->pressure);
  return ReadRate(reader, target, control) &&
         (!Text(reader, PRESSURE)[0] ||
          ReadPressure(reader, PRESSURE, control->line, &control->pressure));
}

/* The control of a row that names none; OPEN if the row has no value to tell by. */
static bool ImpliedKind(const Reader *reader, ShaleControl *control, int *kind)
{
  const bool has_gas = Text(reader, GAS)[0], by_pressure = reader->source->by_pressure;

  *kind = SHALE_CONTROL_SHUT;
  for (Column c = VALUE; c <= HEAD; c++)
    if (ShaleIsShut(Text(reader, c))) return true;
  if (Text(reader, VALUE)[0])
    return ShaleFail(reader->message,
                     "%s:%ld: say in a control column whether '%.40s' is a pressure or a rate",
                     reader->table->path, control->line, Text(reader, VALUE));
  if (by_pressure && has_gas) {
    if (!ReadRate(reader, GAS, control)) return false;
    if (control->rate == 0) return true;
    control->rate = 0;
  }
  *kind = has_gas && !by_pressure     ? SHALE_CONTROL_RATE
          : Text(reader, HEAD)[0]     ? AT_HEAD
          : Text(reader, PRESSURE)[0] ? SHALE_CONTROL_PRESSURE
                                      : OPEN;
  return true;
}

bool ShaleControlName(const ShaleScheduleSource *source, const char *well, ShaleControl *control)
{
  if (strlen(well) >= sizeof control->well)
    return ShaleFail(source->message, "%s:%ld: the well's name is longer than %zu bytes",
                     source->table.path, control->line, sizeof control->well - 1);
  /* In a spreadsheet an empty cell often means "as above", so it cannot also mean "all". */
  if (source->well >= 0 && !well[0])
    return ShaleFail(source->message,
                     "%s:%ld: the well is missing; write its name, or * for every well",
                     source->table.path, control->line);
  if (strcmp(well, "*") != 0) memcpy(control->well, well, strlen(well) + 1);
  return true;
}

static bool ReadRow(Reader *reader)
{
  ShaleSchedule *schedule = reader->source->schedule;
  ShaleControl *control = &schedule->controls[schedule->count];
  const int diameter =
      reader->source->options->plan ? reader->source->layout.at[SHALE_ROLE_DIAMETER] : -1;
  int kind = KindOf(Text(reader, CONTROL));

  *control = (ShaleControl){.time = reader->times.seconds[reader->row],
                            .pressure = NAN,
                            .line = reader->table->rows[reader->row].line};
  if (!ShaleControlName(reader->source, Text(reader, WELL), control) ||
      (!ShaleTableIsMissing(reader->table, reader->row, diameter) &&
       !Quantity(reader, diameter, SHALE_LENGTH, &control->tubing_diameter)))
    return false;
  if (kind == UNKNOWN)
    return ShaleFail(
        reader->message,
        "%s:%ld: unknown control '%.40s'; use pressure, wellhead, rate or shut, or ignore the "
        "column with %s_columns control=none",
        reader->table->path, control->line, Text(reader, CONTROL), reader->table->option);
  if (schedule->at_wellhead) {
    if (!ReadSurface(reader, control)) return false;
    if (kind != SHALE_CONTROL_SHUT) kind = OPEN;
    if (kind == OPEN && !Text(reader, GAS)[0]) {
      control->rate = NAN;
      schedule->count++;
      return true;
    }
  }
  if (kind == OPEN && !ImpliedKind(reader, control, &kind)) return false;
  if (kind == OPEN) {
    if (!reader->blanks++) reader->first_blank = control->line;
    return true;
  }
  schedule->count++;
  if (kind == AT_HEAD) return ReadHead(reader, control);
  control->kind = (ShaleControlKind)kind;
  return kind == SHALE_CONTROL_SHUT || ReadTargets(reader, control);
}

/* Refuses a column that is not used, but seems meant as one that the list lacks. */
static bool CheckUnused(const Reader *reader, int count, const int used[])
{
  static const char *const names[] = {
      "well|wellname", "control|controlmode", "value|target",
      "pressure|bottomholepressure|pressurelimit|bhplimit|limit|minpressure",
      "rate|gasrate|flowrate"};
  const ShaleTable *table = reader->table;
  const ShaleLayout *layout = &reader->source->layout;

  for (Column c = WELL; c <= GAS; c++) {
    const char *word = c == GAS ? "rate" : "pressure";

    if (reader->at[c] >= 0 || ShaleTableHasChoice(table, names[c]) ||
        (c == PRESSURE && layout->at[SHALE_ROLE_PRESSURE] >= 0) ||
        (c == GAS && layout->gas != SHALE_ROLE_NONE))
      continue;
    if (!ShaleTableCheckNames(table, names[c], count, used, reader->message)) return false;
    for (int i = 0; c >= PRESSURE && i < layout->count; i++) {
      const ShaleColumn *column = &layout->columns[i];

      if (column->meaning.role == SHALE_ROLE_NONE && !column->used &&
          ShaleTableNameHas(table, i, word) &&
          (c == GAS ? !ShaleWordsHave(&column->words,
                                      "oil|water|liquid|cond|lift|inj|flare|fuel|#liquid") &&
                          ShaleWordsHave(&column->words, "rate")
                    : column->meaning.matters))
        return ShaleFail(
            reader->message, "%s:%ld: is '%.60s' the well's %s? Give %s_columns %s=%d, or %s=none",
            table->path, table->header.line, ShaleTableName(table, i),
            c == GAS ? "gas rate" : "bottom-hole pressure", table->option, word, i + 1, word);
    }
  }
  return true;
}

static bool FindColumns(Reader *reader)
{
  enum { SURFACE = COLUMNS + SHALE_TIME_COLUMNS, USED = SURFACE + SHALE_SURFACE_VALUES + 1 };
  ShaleScheduleSource *source = reader->source;
  ShaleLayout *layout = &source->layout;
  const int *roles = layout->at, status = roles[SHALE_ROLE_STATUS];
  const bool at_wellhead = source->schedule->at_wellhead;
  int *at = reader->at, used[USED];

  at[WELL] = source->well;
  at[CONTROL] = roles[SHALE_ROLE_CONTROL];
  if (at[CONTROL] < 0 && ShaleTableNameIs(reader->table, status, "status") &&
      !ShaleTableHasChoice(reader->table, "control"))
    at[CONTROL] = status;
  at[VALUE] = at_wellhead ? -1 : roles[SHALE_ROLE_VALUE];
  at[PRESSURE] = source->pressure;
  at[GAS] = source->gas;
  at[HEAD] = -1;
  if (!at_wellhead && (source->options->plan || roles[SHALE_ROLE_CONTROL] >= 0 ||
                       (at[GAS] < 0 && roles[SHALE_ROLE_PRESSURE] < 0)))
    for (int c = SHALE_CASING; c >= 0; c--)
      if (roles[surface_roles[c]] >= 0) at[HEAD] = roles[surface_roles[c]];
  memcpy(used, at, sizeof reader->at);
  memcpy(used + COLUMNS, reader->times.columns, sizeof reader->times.columns);
  for (int c = 0; c < SHALE_SURFACE_VALUES; c++) {
    const int column = roles[surface_roles[c]];

    /* Water needs to be a rate here, since a row has no period. */
    used[SURFACE + c] =
        at_wellhead && column >= 0 && (c != SHALE_WATER || layout->columns[column].measure.per > 0)
            ? column
            : -1;
    if (used[SURFACE + c] >= 0) layout->columns[column].used = true;
  }
  used[USED - 1] = source->options->plan ? roles[SHALE_ROLE_DIAMETER] : -1;
  if (!at_wellhead && !CheckUnused(reader, USED, used)) return false;
  ShaleTableNoteIgnored(reader->table, USED, used);
  return true;
}

static bool ReadRows(Reader *reader)
{
  const ShaleTable *table = reader->table;
  ShaleSchedule *schedule = reader->source->schedule;
  const int gas = reader->source->gas;

  if (!ShaleTableCheckWidth(table, reader->message) ||
      !ShaleTableTimes(table, &reader->source->options->dates, &reader->times, reader->message) ||
      !FindColumns(reader))
    return false;
  reader->source->date = reader->times.start;
  schedule->plain_times = reader->times.plain;
  schedule->daily_rates = gas >= 0 && reader->source->layout.columns[gas].measure.per == 86400 &&
                          reader->source->layout.columns[gas].measure.unit[0];
  schedule->controls = calloc(table->count, sizeof *schedule->controls);
  if (!schedule->controls) abort();
  for (; reader->row < table->count; reader->row++)
    if (!ReadRow(reader)) return false;
  if (reader->blanks == table->count)
    return ShaleFail(reader->message, "%s:%ld: no row gives a pressure or a rate", table->path,
                     reader->first_blank);
  if (reader->blanks)
    ShaleWarn(table->notices, "values_missing",
              "%s:%ld: no value in this row and %zu more; there the row before holds on",
              table->path, reader->first_blank, reader->blanks - 1);
  return true;
}

bool ShaleControlListRead(ShaleScheduleSource *source)
{
  Reader reader = {.source = source, .table = &source->table, .message = source->message};
  bool ok;

  ShaleTableDropFooter(&source->table);
  ShaleTableDropUndated(&source->table);
  ok = ReadRows(&reader);
  free(reader.times.seconds);
  return ok;
}
