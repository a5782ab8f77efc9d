#include "text/table/times.h"

#include "text/dates.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define TIME_NAMES "time|t|start|starttime|from"
#define DATE_NAMES                                                                                 \
  "date|dates|datetime|timestamp|productiondate|proddate|startdate|fromdate|datum|fecha|dato"
#define ELAPSED_NAMES "elapsedtime|elapsed|cumulativetime|cumtime|period|productionmonth|prodmonth"
#define DAY 86400.0

static const char *const order_names[] = {"dmy", "mdy", "ymd"};

/* Columns whose name is their unit. */
static const struct {
  const char *names, *unit;
} counts[] = {
    {"days|day|elapseddays|dayselapsed|cumdays|cumulativedays|daynumber|dayson|daysonline|"
     "daysonproduction|producingdays|productiondays|proddays",
     "day"},
    {"hours|hour|elapsedhours", "h"},
    {"weeks|week", "week"},
    {"months|month|elapsedmonths", "month"},
    {"years|year|elapsedyears", "yr"}};
enum { COUNTS = sizeof counts / sizeof *counts };

typedef struct {
  const ShaleTable *table;
  const ShaleDateOptions *options;
  ShaleTimes *times;
  ShaleMessage *message;
  int order; /* the user's, or -1 */
} Reader;

static const char *Text(const Reader *reader, size_t row, int column)
{
  return column < 0 ? "" : ShaleTableText(reader->table, row, (size_t)column);
}

static double Number(const Reader *reader, size_t row, int column)
{
  return Text(reader, row, column)[0] ? reader->table->rows[row].fields[column].number : NAN;
}

/* A name such as "Report date", if there is only one. */
static int OtherDateColumn(const ShaleTable *table)
{
  int found = -1;

  if (ShaleTableHasChoice(table, DATE_NAMES)) return -1;
  for (int i = 0; (size_t)i < table->header.count; i++) {
    if (!ShaleTableNameHas(table, i, "date") ||
        ShaleTableNameHas(table, i, "update|todate|enddate|spud|first|completion"))
      continue;
    if (found >= 0) return -1;
    found = i;
  }
  return found;
}

static int ElapsedColumn(const ShaleTable *table)
{
  int column = ShaleTableColumn(table, ELAPSED_NAMES);

  /* Beside a column of months, one of days counts the days on production. */
  for (int i = COUNTS - 2; column < 0 && i >= 0; i--)
    column = ShaleTableColumn(table, counts[i].names);
  return column >= 0 ? column : ShaleTableColumn(table, counts[COUNTS - 1].names);
}

bool ShaleTableHasTimes(const ShaleTable *table)
{
  return ShaleTableColumn(table, TIME_NAMES) >= 0 || ShaleTableColumn(table, DATE_NAMES) >= 0 ||
         OtherDateColumn(table) >= 0 || ElapsedColumn(table) >= 0;
}

void ShaleTableDropUndated(ShaleTable *table)
{
  const int columns[] = {ShaleTableColumn(table, TIME_NAMES), ShaleTableColumn(table, DATE_NAMES),
                         OtherDateColumn(table), ElapsedColumn(table)};
  size_t count = table->count;

  for (bool blank = true; blank && count; count -= blank)
    for (int c = 0; c < 4; c++) blank &= !ShaleTableText(table, count - 1, (size_t)columns[c])[0];
  if (!count || count == table->count) return;
  ShaleWarn(table->notices, "rows_left_out",
            "%s:%ld: the rows from here on have no time, and are left out", table->path,
            table->rows[count].line);
  table->count = count;
}

static bool AllWithin(const Reader *reader, int column, double low, double high)
{
  for (size_t row = 0; row < reader->table->count; row++)
    if (!(Number(reader, row, column) >= low && Number(reader, row, column) <= high)) return false;
  return true;
}

static bool NotADate(const Reader *reader, size_t row, int column)
{
  return ShaleFail(reader->message,
                   "%s:%ld: column '%.60s': '%.40s' is not a date; write it as in 2021-01-31",
                   reader->table->path, reader->table->rows[row].line,
                   ShaleTableName(reader->table, column), Text(reader, row, column));
}

/* The order that a name such as "Date (dd/mm/yyyy)" states, or -1. */
static int OrderInName(const char *name)
{
  const char *day = strcasestr(name, "dd"), *month = strcasestr(name, "mm");
  const char *year = strcasestr(name, "yy");

  if (!day || !month || !year) return -1;
  return year < day ? SHALE_YEAR_FIRST : day < month ? SHALE_DAY_FIRST : SHALE_MONTH_FIRST;
}

/* What the rows say about reading them in one order. */
typedef struct {
  bool impossible;
  double first, last;
} Reading;

static bool AskForOrder(const Reader *reader, int column, int a, int b)
{
  for (size_t row = 0; row < reader->table->count; row++) {
    ShaleDate date;

    if (ShaleDateParse(Text(reader, row, column), &date) && date.moment[a] != date.moment[b])
      return ShaleFail(reader->message,
                       "%s:%ld: the date '%.40s' may be %s or %s, and no other row settles the "
                       "order of day and month; give -date_order %s or %s",
                       reader->table->path, reader->table->rows[row].line,
                       Text(reader, row, column), ShaleDateFormat(date.moment[a]).text,
                       ShaleDateFormat(date.moment[b]).text, order_names[a], order_names[b]);
  }
  return true;
}

/* The order is the only one that makes a date of every row. Few put a two-digit year first, so that
   reading is a rival only if it brings the dates closer together. */
static bool SettleOrder(const Reader *reader, int column, int *order)
{
  Reading readings[SHALE_DATE_ORDERS];

  for (int o = 0; o < SHALE_DATE_ORDERS; o++) readings[o] = (Reading){false, INFINITY, -INFINITY};
  for (size_t row = 0; row < reader->table->count; row++) {
    ShaleDate date;
    bool possible = false;

    if (!ShaleDateParse(Text(reader, row, column), &date)) continue;
    for (int o = 0; o < SHALE_DATE_ORDERS; o++) {
      readings[o].impossible |= isnan(date.moment[o]);
      readings[o].first = fmin(readings[o].first, date.moment[o]);
      readings[o].last = fmax(readings[o].last, date.moment[o]);
      possible |= !readings[o].impossible;
    }
    if (!possible)
      return ShaleFail(reader->message,
                       "%s:%ld: '%.40s' has day and month in another order than the dates above",
                       reader->table->path, reader->table->rows[row].line,
                       Text(reader, row, column));
  }
  for (*order = 0; readings[*order].impossible;) ++*order;
  for (int o = *order + 1; o < SHALE_DATE_ORDERS; o++) {
    const bool closer =
        readings[o].last - readings[o].first < readings[*order].last - readings[*order].first;

    if (!readings[o].impossible && (o != SHALE_YEAR_FIRST || closer) &&
        !AskForOrder(reader, column, *order, o))
      return false;
  }
  return true;
}

static double DateOfNumber(double number, bool years)
{
  if (years) return number == floor(number) ? ShaleDateOf((int)number, 1, 1) : NAN;
  return number >= 3654 && number < 109575 ? ShaleDateOfSerial(number) : ShaleDateOfDigits(number);
}

/* What kinds of dates a column has. */
typedef struct {
  bool serial, short_year, needs_order;
  bool cell, late_cell; /* a workbook's date cell, and one after the 12th of its month */
} Forms;

static bool ReadDate(const Reader *reader, size_t row, int order, bool years, Forms *forms)
{
  const int column = reader->times->columns[0], clock = reader->times->columns[1];
  const double number = Number(reader, row, column);
  double *moment = &reader->times->seconds[row], seconds = 0;
  ShaleDate date;

  *moment = isnan(number) ? NAN : DateOfNumber(number, years);
  forms->serial |= !years && number < 109575;
  if (ShaleDateParse(Text(reader, row, column), &date)) {
    const bool certain = date.moment[0] == date.moment[1] && date.moment[1] == date.moment[2];

    *moment = date.moment[order];
    forms->short_year |= date.short_year;
    forms->needs_order |= date.moment[0] != date.moment[1];
    forms->cell |= certain && reader->table->from_workbook;
    forms->late_cell |= certain && ShaleDateSplit(*moment).day > 12;
  }
  if (isnan(*moment)) return NotADate(reader, row, column);
  if (Text(reader, row, clock)[0] && !ShaleClockParse(Text(reader, row, clock), &seconds))
    return ShaleFail(reader->message, "%s:%ld: '%.40s' is not a time of day, such as 06:30",
                     reader->table->path, reader->table->rows[row].line, Text(reader, row, clock));
  *moment += seconds;
  return true;
}

static bool ReadDates(const Reader *reader)
{
  static const char *const orders[] = {"day first", "month first", "year first"};
  const ShaleTable *table = reader->table;
  const int column = reader->times->columns[0];
  const bool years = AllWithin(reader, column, 1900, 2200);
  int order = reader->order >= 0 ? reader->order : OrderInName(ShaleTableName(table, column));
  Forms forms = {0};

  if (order < 0 && !SettleOrder(reader, column, &order)) return false;
  for (size_t row = 0; row < table->count; row++)
    if (!ReadDate(reader, row, order, years, &forms)) return false;
  /* A spreadsheet that expects the other order converts what it can, wrongly, and keeps the rest
     as text. */
  if (forms.cell && !forms.late_cell && forms.needs_order)
    return ShaleFail(
        reader->message,
        "%s: column '%.60s' mixes date cells and dates as text, so the spreadsheet has "
        "likely swapped day and month in the cells; import the dates again",
        table->path, ShaleTableName(table, column));
  if (forms.serial)
    ShaleNote(table->notices, "%s: the numbers in column '%s' are read as Excel's serial dates",
              table->path, ShaleTableName(table, column));
  if (forms.needs_order && reader->order < 0)
    ShaleNote(table->notices, "%s: dates are read %s; -date_order sets the order", table->path,
              orders[order]);
  if (forms.short_year)
    ShaleNote(table->notices, "%s: years of two digits are taken as 1950 to 2049", table->path);
  return true;
}

/* Dates from separate columns of years, months and perhaps days. */
static bool ReadParts(const Reader *reader)
{
  const int *at = reader->times->columns;

  for (size_t row = 0; row < reader->table->count; row++) {
    const double day = at[2] < 0 ? 1 : Number(reader, row, at[2]);
    ShaleMessage joined = {{0}};
    ShaleDate date;

    ShaleFail(&joined, "%.0f-%.20s-%.0f", Number(reader, row, at[0]), Text(reader, row, at[1]),
              day);
    if (!ShaleDateParse(joined.text, &date))
      return ShaleFail(reader->message, "%s:%ld: year, month and day make no date: %s",
                       reader->table->path, reader->table->rows[row].line, joined.text);
    reader->times->seconds[row] = date.moment[0];
  }
  return true;
}

static const char *UnitInName(const ShaleTable *table, int column)
{
  for (int i = 0; i < COUNTS; i++)
    if (ShaleTableNameIs(table, column, counts[i].names)) return counts[i].unit;
  return NULL;
}

static bool ReadElapsed(const Reader *reader)
{
  const ShaleTable *table = reader->table;
  const int column = reader->times->columns[0];
  const char *unit = UnitInName(table, column);

  reader->times->plain = !unit;
  for (size_t row = 0; row < table->count; row++) {
    const bool plain = ShaleTableIsPlain(table, row, (size_t)column);
    double *seconds = &reader->times->seconds[row];

    reader->times->plain &= plain;
    if (ShaleClockParse(Text(reader, row, column), seconds)) continue;
    if (!ShaleTableQuantity(table, row, (size_t)column, SHALE_TIME, seconds, reader->message) ||
        (plain && unit && !ShaleUnitConvert(unit, SHALE_TIME, seconds, reader->message)))
      return false;
    if (*seconds < 0)
      return ShaleFail(reader->message, "%s:%ld: the time %.40s is negative", table->path,
                       table->rows[row].line, Text(reader, row, column));
  }
  return true;
}

/* Whether a column that is named for times holds dates. Numbers do only where no elapsed time would
   look so: days that all come after 80 years, or several that all spell yyyymmdd. */
static bool HoldsDates(const Reader *reader, int column)
{
  const ShaleTable *table = reader->table;
  const ShaleColumnUnit stated = ShaleTableUnit(table, (size_t)column);
  const char *unit = stated.text[0] ? stated.text : UnitInName(table, column);
  ShaleMessage ignored = {{0}};
  double scale = 1;
  bool digits = table->count > 1 || reader->options->start;
  ShaleDate date;

  if (unit && !ShaleUnitConvert(unit, SHALE_TIME, &scale, &ignored)) unit = NULL;
  for (size_t row = 0; row < table->count; row++) {
    const double number = Number(reader, row, column);

    if (isnan(number) && ShaleDateParse(Text(reader, row, column), &date)) return true;
    digits &= !isnan(ShaleDateOfDigits(number)) && (number > 1e7 || scale > DAY);
  }
  if (unit && scale < DAY) return false;
  if (scale > 360 * DAY) return digits || AllWithin(reader, column, 1900, 2200);
  return digits || ((unit || reader->options->start) && AllWithin(reader, column, 29221, 73050));
}

static bool ReadRows(const Reader *reader, bool *dated)
{
  const ShaleTable *table = reader->table;
  const int year = ShaleTableColumn(table, "year"), month = ShaleTableColumn(table, "month");
  int *at = reader->times->columns, time, date;
  double seconds;
  bool by_clock;

  if (!ShaleTableFind(table, TIME_NAMES, &time, reader->message) ||
      !ShaleTableFind(table, DATE_NAMES, &date, reader->message))
    return false;
  if (date < 0) date = OtherDateColumn(table);
  by_clock = ShaleClockParse(Text(reader, 0, time), &seconds);
  *dated = true;
  if (date >= 0 && (time < 0 || by_clock || ShaleTableIsChosen(table, date) ||
                    (reader->options->start && !ShaleTableIsChosen(table, time)))) {
    at[0] = date;
    at[1] = by_clock ? time : -1;
    if (!ShaleTableUnitIs(table, date, SHALE_TIME)) return ReadDates(reader);
  } else if (time < 0 && month >= 0 && AllWithin(reader, year, 1900, 2200) &&
             !HoldsDates(reader, month)) {
    at[0] = year;
    at[1] = month;
    at[2] = ShaleTableColumn(table, "day");
    return ReadParts(reader);
  } else at[0] = time >= 0 ? time : ElapsedColumn(table);
  *dated = HoldsDates(reader, at[0]);
  return *dated ? ReadDates(reader) : ReadElapsed(reader);
}

static int OrderOf(const char *word)
{
  for (int o = 0; word && o < SHALE_DATE_ORDERS; o++)
    if (!strcasecmp(word, order_names[o])) return o;
  return -1;
}

bool ShaleDateOption(const char *name, const char *text, const char *order, double *moment,
                     ShaleMessage *message)
{
  double number;
  ShaleDate date;

  if (ShaleTextNumber(text, &number))
    *moment = DateOfNumber(number, number >= 1900 && number < 2200);
  else if (!ShaleDateParse(text, &date)) *moment = NAN;
  else if (OrderOf(order) >= 0) *moment = date.moment[OrderOf(order)];
  else if (fabs(date.moment[0] - date.moment[1]) > 0)
    return ShaleFail(message, "%s %.40s may be %s or %s; write it so, or give -date_order", name,
                     text, ShaleDateFormat(date.moment[0]).text,
                     ShaleDateFormat(date.moment[1]).text);
  else *moment = fmin(date.moment[0], date.moment[1]);
  return !isnan(*moment) ||
         ShaleFail(message, "%s %.40s is not a date; write it as in 2021-01-31", name, text);
}

bool ShaleTableTimes(const ShaleTable *table, const ShaleDateOptions *options, ShaleTimes *times,
                     ShaleMessage *message)
{
  Reader reader = {table, options, times, message, OrderOf(options->order)};
  double first = INFINITY, last = -INFINITY;
  bool dated;

  *times = (ShaleTimes){calloc(table->count + 1, sizeof(double)), NAN, false, {-1, -1, -1}};
  if (!times->seconds) return ShaleFail(message, "%s: not enough memory to read it", table->path);
  if (!table->count || !ShaleTableHasTimes(table))
    return ShaleFail(message, "%s has no column of times or dates", table->path);
  if ((options->start &&
       !ShaleDateOption("-start_date", options->start, options->order, &times->start, message)) ||
      !ReadRows(&reader, &dated))
    return false;
  if (!dated) {
    if (options->start)
      ShaleNote(table->notices, "%s has no dates, so -start_date does not move it", table->path);
    times->start = NAN;
    return true;
  }
  for (size_t row = 0; row < table->count; row++) {
    first = fmin(first, times->seconds[row]);
    last = fmax(last, times->seconds[row]);
  }
  if (!options->start) times->start = first;
  for (size_t row = 0; row < table->count; row++) times->seconds[row] -= times->start;
  ShaleNote(table->notices, "%s: its dates run from %s to %s", table->path,
            ShaleDateFormat(first).text, ShaleDateFormat(last).text);
  return true;
}
