#include "text/table/times.h"

#include "text/dates.h"
#include "text/table/date_order.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DAY 86400.0

typedef struct {
  const ShaleTable *table;
  const ShaleDateOptions *options;
  ShaleTimes *times;
  ShaleMessage *message;
  int order; /* the user's, or -1 */
  bool hours_vary;
} Reader;

static const char *Text(const Reader *reader, size_t row, int column)
{
  return column < 0 ? "" : ShaleTableText(reader->table, row, (size_t)column);
}

static double Number(const Reader *reader, size_t row, int column)
{
  return Text(reader, row, column)[0] ? reader->table->rows[row].fields[column].number : NAN;
}

bool ShaleTableHasTimes(const ShaleTable *table)
{
  int at[SHALE_TIME_COLUMNS];

  return ShaleTimeColumnsFind(table, false, at);
}

void ShaleTableDropUndated(ShaleTable *table)
{
  int at[SHALE_TIME_COLUMNS];
  size_t count = table->count;

  for (bool blank = ShaleTimeColumnsFind(table, false, at); blank && count; count -= blank)
    for (int c = 0; c < SHALE_TIME_COLUMNS; c++)
      blank &= !ShaleTableText(table, count - 1, (size_t)at[c])[0];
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
                   "%s:%ld: column '%.60s': '%.40s' is not a date such as 2021-01-31; %s_columns "
                   "date=NAME takes another column",
                   reader->table->path, reader->table->rows[row].line,
                   ShaleTableName(reader->table, column), Text(reader, row, column),
                   reader->table->option);
}

static bool IsYear(double number)
{
  return number >= 1900 && number <= 2200 && number == floor(number);
}

static double DateOfNumber(double number)
{
  if (IsYear(number)) return ShaleDateOf((int)number, 1, 1);
  return number >= 3654 && number < 109575 ? ShaleDateOfSerial(number) : ShaleDateOfDigits(number);
}

/* What kinds of dates a column has. */
typedef struct {
  int order;
  bool serial, short_year, needs_order;
  bool cell, late_cell; /* a workbook's date cell, and one after the 12th of its month */
  double zone;          /* of the first date */
} Forms;

/* Dates are local. Midnights stay so when summer time starts; other hours keep their distance. */
static double ReadDate(const Reader *reader, size_t row, int column, Forms *forms, char *months)
{
  const double number = Number(reader, row, column);
  ShaleDate date;
  double moment;
  bool certain;

  if (!isnan(number)) {
    forms->serial |= !IsYear(number) && number < 109575;
    *months = (char)(IsYear(number) ? 12 : number >= 190001 && number <= 220012);
    return DateOfNumber(number +
                        (reader->table->from_1904 && number >= 3654 && number < 100000 ? 1462 : 0));
  }
  if (!ShaleDateParse(Text(reader, row, column), &date)) return NAN;
  certain = date.moment[0] == date.moment[1] && date.moment[1] == date.moment[2];
  moment = date.moment[forms->order];
  *months = (char)date.months;
  forms->short_year |= date.short_year;
  forms->needs_order |= date.moment[0] != date.moment[1];
  forms->cell |= certain && reader->table->from_workbook;
  forms->late_cell = forms->late_cell || (certain && ShaleDateSplit(moment).day > 12);
  if (isnan(forms->zone)) forms->zone = date.zone;
  return reader->hours_vary ? moment - date.zone + forms->zone : moment;
}

static bool HoursVary(const Reader *reader, int column)
{
  double first = NAN;
  ShaleDate date;

  for (size_t row = 0; row < reader->table->count; row++) {
    if (!strchr(Text(reader, row, column), ':') ||
        !ShaleDateParse(Text(reader, row, column), &date))
      continue;
    if (isnan(first)) first = date.clock;
    if (date.clock != first) return true;
  }
  return false;
}

static bool ReadDates(Reader *reader, int column)
{
  static const char *const orders[] = {"day first", "month first", "year first"};
  const ShaleTable *table = reader->table;
  const ShaleTimes *times = reader->times;
  const int end = times->columns[SHALE_AT_END];
  Forms forms = {.order = reader->order, .zone = NAN};

  if (forms.order < 0) forms.order = ShaleDateOrderInName(ShaleTableName(table, column));
  if (forms.order < 0 && !ShaleDateOrderSettle(table, column, end, &forms.order, reader->message))
    return false;
  reader->hours_vary = HoursVary(reader, column);
  for (size_t row = 0; row < table->count; row++) {
    char months = 0;

    times->seconds[row] = ReadDate(reader, row, column, &forms, &times->months[row]);
    if (isnan(times->seconds[row])) return NotADate(reader, row, column);
    if (end < 0) continue;
    times->ends[row] = ReadDate(reader, row, end, &forms, &months);
    if (months) times->ends[row] = ShaleDateAddMonths(times->ends[row], months) - DAY;
    if (isnan(times->ends[row]) && !ShaleTableIsMissing(table, row, end))
      return NotADate(reader, row, end);
  }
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
              orders[forms.order]);
  if (forms.short_year)
    ShaleNote(table->notices, "%s: years of two digits are taken as 1950 to 2049", table->path);
  return true;
}

/* Dates from separate columns. A row without its month, or its quarter, stands for its year. */
static bool ReadParts(const Reader *reader)
{
  const ShaleTable *table = reader->table;
  const int *at = reader->times->columns;
  const bool halves = ShaleTableNameHas(table, at[SHALE_AT_QUARTER], "half|semest");

  for (size_t row = 0; row < table->count; row++) {
    const bool day = !ShaleTableIsMissing(table, row, at[SHALE_AT_DAY]);
    const bool month = !ShaleTableIsMissing(table, row, at[SHALE_AT_MONTH]);
    const bool quarter = !month && !ShaleTableIsMissing(table, row, at[SHALE_AT_QUARTER]);
    const double year = Number(reader, row, at[SHALE_AT_YEAR]);
    const char *part = Text(reader, row, at[month ? SHALE_AT_MONTH : SHALE_AT_QUARTER]);
    const int span = halves || part[0] == 'H' ? 6 : 3;
    double number = month || quarter ? ShaleMonthOf(part) : 1;
    double *moment = &reader->times->seconds[row];

    if (quarter) number = span * (strtod(part + strcspn(part, "0123456789"), NULL) - 1) + 1;
    else if (number == 0) number = Number(reader, row, at[SHALE_AT_MONTH]);
    *moment =
        IsYear(year) && number >= 1 && number <= 12 && number == floor(number)
            ? ShaleDateOf((int)year, (int)number,
                          day ? (int)fmin(fmax(Number(reader, row, at[SHALE_AT_DAY]), 0), 32) : 1)
            : NAN;
    reader->times->months[row] = (char)(day ? 0 : month ? 1 : quarter ? span : 12);
    if (isnan(*moment))
      return ShaleFail(reader->message,
                       "%s:%ld: '%.20s', '%.20s' and '%.20s' are no year, %s and day; %s_columns "
                       "year=NAME,month=NAME takes other columns",
                       table->path, table->rows[row].line, Text(reader, row, at[SHALE_AT_YEAR]),
                       part, Text(reader, row, at[SHALE_AT_DAY]), quarter ? "quarter" : "month",
                       table->option);
  }
  return true;
}

static bool AddClocks(const Reader *reader, int column)
{
  for (size_t row = 0; column >= 0 && row < reader->table->count; row++) {
    double seconds = 0;

    if (Text(reader, row, column)[0] && !ShaleClockParse(Text(reader, row, column), &seconds))
      return ShaleFail(reader->message, "%s:%ld: '%.40s' is not a time of day, such as 06:30",
                       reader->table->path, reader->table->rows[row].line,
                       Text(reader, row, column));
    reader->times->seconds[row] += seconds;
  }
  return true;
}

static bool ReadElapsed(const Reader *reader, int column, double *times)
{
  const ShaleTable *table = reader->table;
  const char *unit = ShaleTimeUnitInName(table, column);

  reader->times->plain = !unit;
  for (size_t row = 0; row < table->count; row++) {
    const bool plain = ShaleTableIsPlain(table, row, (size_t)column);
    double *seconds = &times[row];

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
  const char *unit = stated.text[0] ? stated.text : ShaleTimeUnitInName(table, column);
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

static bool ReadRows(Reader *reader, bool *dated)
{
  ShaleTimes *times = reader->times;
  int *at = times->columns;
  const int date = at[SHALE_AT_DATE], end = at[SHALE_AT_END];
  const int column = date >= 0 ? date : at[SHALE_AT_TIME] >= 0 ? at[SHALE_AT_TIME] : end;

  *dated = true;
  if (at[SHALE_AT_YEAR] >= 0) {
    at[SHALE_AT_END] = -1;
    times->ends = NULL;
    return ReadParts(reader) && AddClocks(reader, at[SHALE_AT_TIME]);
  }
  if (date >= 0 && !ShaleTableUnitIs(reader->table, date, SHALE_TIME))
    return ReadDates(reader, date) && AddClocks(reader, at[SHALE_AT_TIME]);
  *dated = HoldsDates(reader, column);
  if (*dated) return ReadDates(reader, column);
  return (end < 0 || ReadElapsed(reader, end, times->ends)) &&
         ReadElapsed(reader, column, times->seconds);
}

bool ShaleDateOption(const char *name, const char *text, const char *order, double *moment,
                     ShaleMessage *message)
{
  double number;
  ShaleDate date;

  if (ShaleTextNumber(text, &number)) *moment = DateOfNumber(number);
  else if (!ShaleDateParse(text, &date)) *moment = NAN;
  else if (ShaleDateOrderNamed(order) >= 0) *moment = date.moment[ShaleDateOrderNamed(order)];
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
  double first = INFINITY, last = -INFINITY;

  *times = (ShaleTimes){.start = NAN};
  if (!ShaleTimeColumnsFind(table, options->start, times->columns) || !table->count)
    return ShaleFail(message, "%s has no column of times or dates", table->path);
  if (times->columns[SHALE_AT_TIME] >= 0 || times->columns[SHALE_AT_DATE] >= 0)
    times->columns[SHALE_AT_END] = -1;
  if (!ShaleTimesRead(table, options, times, message)) return false;
  for (size_t row = 0; row < table->count; row++) {
    first = fmin(first, times->start + times->seconds[row]);
    last = fmax(last, times->start + times->seconds[row]);
  }
  if (!isnan(times->start))
    ShaleNote(table->notices, "%s: its dates run from %s to %s", table->path,
              ShaleDateFormat(first).text, ShaleDateFormat(last).text);
  return true;
}

bool ShaleTimesRead(const ShaleTable *table, const ShaleDateOptions *options, ShaleTimes *times,
                    ShaleMessage *message)
{
  Reader reader = {table, options, times, message, ShaleDateOrderNamed(options->order), false};
  const size_t arrays = times->columns[SHALE_AT_END] >= 0 ? 2 : 1;
  double first = INFINITY;
  bool dated;

  times->seconds = calloc(table->count + 1, arrays * sizeof(double) + 1);
  if (!times->seconds) return ShaleFail(message, "%s: not enough memory to read it", table->path);
  times->ends = arrays > 1 ? times->seconds + table->count : NULL;
  times->months = (char *)(times->seconds + arrays * table->count);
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
  for (size_t row = 0; row < table->count; row++) first = fmin(first, times->seconds[row]);
  if (!options->start) times->start = first;
  for (size_t i = 0; i < arrays * table->count; i++) times->seconds[i] -= times->start;
  return true;
}
