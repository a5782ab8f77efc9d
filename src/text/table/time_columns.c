#include "text/table/time_columns.h"

#include "text/dates.h"
#include "text/table/words.h"

enum { SAMPLES = 16 };

/* Dates of other events than the row's production. */
#define OTHER_DATES                                                                                \
  "spud|*first|last|complet|updat|accept|submi|receiv|permit|creat|modif|load|*ingreso|=data|"     \
  "plug|abandon|status|issue|licen|releas|approv|=filed|revis|amend|drill|frac|test|export|"       \
  "*onprod|*online|peak|run"
#define ENDS "=end|ending|*enddate|*periodend|until|thru|through|^to|^todate|^dateto|hasta"

/* Columns whose name is their unit. Beside a column of months, one of days is the time on. */
static const struct {
  const char *names, *unit;
} counts[] = {
    {"months|month|elapsedmonths|monthson|monthsonline|monthsonproduction|monthonproduction|"
     "monthnumber|producingmonth|producingmonths|producingmonthnumber|totalprodmonths|prodmonth|"
     "productionmonth|mes",
     "month"},
    {"weeks|week", "week"},
    {"day|elapseddays|dayselapsed|cumdays|cumulativedays|daynumber|startday|endday", "day"},
    {"hour|elapsedhours", "h"},
    {"year|elapsedyears", "yr"},
    {"days|dayson|daysonline|daysonproduction|producingdays|productiondays|proddays", "day"},
    {"hours", "h"},
    {"years", "yr"}};
enum { COUNTS = sizeof counts / sizeof *counts };

typedef bool (*Test)(const char *text);

static bool IsWritten(const char *text)
{
  ShaleDate date;

  return ShaleDateParse(text, &date);
}

/* Also as 202101 or as a spreadsheet's serial number from 1980 on. */
static bool IsDate(const char *text)
{
  double number;

  return IsWritten(text) || (ShaleTextNumber(text, &number) && number >= 29221);
}

static bool IsYear(const char *text)
{
  double number;

  return ShaleTextNumber(text, &number) && number >= 1900 && number <= 2200;
}

static bool IsPart(const char *text)
{
  return !IsDate(text);
}

static bool IsQuarterOrHalf(const char *text)
{
  return (text[0] == 'Q' || text[0] == 'H') && text[1] >= '1' && text[1] <= '4' && !text[2];
}

static bool IsClock(const char *text)
{
  double seconds;

  return ShaleClockParse(text, &seconds);
}

static const char *Sample(const ShaleTable *table, int column, size_t sample)
{
  const size_t row = sample * table->count / SAMPLES;

  return !table->count || ShaleTableIsMissing(table, row, column)
             ? ""
             : ShaleTableText(table, row, (size_t)column);
}

/* Whether most of the values in rows spread over the table pass. */
static bool Holds(const ShaleTable *table, int column, Test test)
{
  int votes = 0;

  for (size_t s = 0; s < SAMPLES; s++)
    if (Sample(table, column, s)[0]) votes += test(Sample(table, column, s)) ? 1 : -1;
  return votes > 0;
}

/* The user's choice for the role; or else the first column with such a name and such values. */
static int Find(const ShaleTable *table, const char *role, const char *with, const char *without,
                Test test)
{
  if (ShaleTableHasChoice(table, role)) return ShaleTableColumn(table, role);
  for (int i = 0; (size_t)i < table->header.count; i++) {
    const ShaleWords words = ShaleWordsOf(ShaleTableName(table, i));

    if (!ShaleTableIsChosen(table, i) && (!with || ShaleWordsHave(&words, with)) &&
        !ShaleWordsHave(&words, without) && (!test || Holds(table, i, test)))
      return i;
  }
  return -1;
}

const char *ShaleTimeUnitInName(const ShaleTable *table, int column)
{
  for (int i = 0; i < COUNTS; i++)
    if (ShaleTableNameIs(table, column, counts[i].names)) return counts[i].unit;
  return NULL;
}

static int FindElapsed(const ShaleTable *table)
{
  int column = ShaleTableColumn(table, "elapsedtime|elapsed|cumulativetime|cumtime");

  for (int i = 0; column < 0 && i < COUNTS; i++) column = ShaleTableColumn(table, counts[i].names);
  return column >= 0 ? column : ShaleTableColumn(table, "period|timeonproduction|producingtime");
}

static bool FindParts(const ShaleTable *table, int at[SHALE_TIME_COLUMNS])
{
  at[SHALE_AT_YEAR] = Find(table, "year", "*year|=yr|=anio|=año|=ano|=jahr|=année|=annee",
                           OTHER_DATES "|*gas|*oil|*water|cum", IsYear);
  if (at[SHALE_AT_YEAR] < 0) return false;
  at[SHALE_AT_QUARTER] =
      Find(table, "quarter", "*quarter|=qtr|^q|trimestre|half|semest", "*gas|*oil", IsPart);
  if (at[SHALE_AT_QUARTER] < 0)
    at[SHALE_AT_QUARTER] = Find(table, "quarter", "*period", "", IsQuarterOrHalf);
  at[SHALE_AT_MONTH] =
      Find(table, "month", "=month|^mo|=mth|^mon|=mes|=monat|=mois|^prodmonth|^reportmonth",
           OTHER_DATES "|*gas|*oil|*water|cum|=on|=per|mcf|mscf|bbl", IsPart);
  if (at[SHALE_AT_MONTH] >= 0) at[SHALE_AT_DAY] = Find(table, "day", "^day|^dia|^día", "", NULL);
  if (at[SHALE_AT_QUARTER] >= 0 && ShaleTableUnit(table, (size_t)at[SHALE_AT_QUARTER]).text[0] &&
      ShaleTableNameIs(table, at[SHALE_AT_QUARTER], "q"))
    at[SHALE_AT_QUARTER] = -1; /* a rate */
  return at[SHALE_AT_MONTH] >= 0 || at[SHALE_AT_QUARTER] >= 0;
}

/* In the order of trust: a plain name, a period's start, a month, parts, any other date. */
static bool FindCalendar(const ShaleTable *table, int at[SHALE_TIME_COLUMNS])
{
  const bool by_parts = ShaleTableColumn(table, "year") >= 0 && ShaleTableHasChoice(table, "year");
  int *date = &at[SHALE_AT_DATE];

  if (!by_parts) {
    *date = Find(table, "date",
                 "^date|^dates|^datetime|^timestamp|^productiondate|^proddate|^datum|^fecha|^dato",
                 "", NULL);
    if (*date < 0)
      *date = Find(table, "date",
                   "^startdate|^fromdate|^datefrom|^begindate|*periodstart|"
                   "*periodbegin|*periodfrom|desde",
                   "", IsDate);
    if (*date < 0)
      *date = Find(table, "date", "*month|*period|*quarter|*yyyymm|=mes|^ym|^cycle",
                   OTHER_DATES "|" ENDS "|*gas|*oil|*water|cum|=id|vol|mcf|mscf|bbl|=per|=monthly",
                   IsDate);
    if (*date >= 0) return true;
  }
  if (FindParts(table, at) || by_parts) return true;
  *date = Find(table, "date", "*date|=dt|fecha", OTHER_DATES "|" ENDS, IsDate);
  if (*date < 0 && at[SHALE_AT_TIME] < 0)
    *date =
        Find(table, "date", NULL, OTHER_DATES "|" ENDS "|well|api|uwi|=id|name|leas", IsWritten);
  if (*date >= 0) at[SHALE_AT_YEAR] = -1;
  return *date >= 0 || at[SHALE_AT_YEAR] >= 0;
}

bool ShaleTimeColumnsFind(const ShaleTable *table, bool prefer_dates, int at[SHALE_TIME_COLUMNS])
{
  int *time = &at[SHALE_AT_TIME];
  bool calendar;

  for (int c = 0; c < SHALE_TIME_COLUMNS; c++) at[c] = -1;
  *time = ShaleTableColumn(table, "time|t|start|starttime|startday|from");
  calendar = FindCalendar(table, at);
  if (calendar && *time >= 0 && !Holds(table, *time, IsClock)) {
    const bool dates = ShaleTableIsChosen(table, at[SHALE_AT_DATE]) ||
                       ShaleTableIsChosen(table, at[SHALE_AT_YEAR]) ||
                       (prefer_dates && !ShaleTableIsChosen(table, *time) &&
                        (at[SHALE_AT_MONTH] >= 0 || Holds(table, at[SHALE_AT_DATE], IsDate)));

    if (dates) *time = -1;
    for (int c = SHALE_AT_DATE; !dates && c < SHALE_TIME_COLUMNS; c++) at[c] = -1;
    calendar = dates;
  }
  if (calendar || (*time >= 0 && Holds(table, *time, IsWritten)))
    at[SHALE_AT_END] = Find(table, "end", ENDS, OTHER_DATES "|*gas|*oil|cum|bal|pres|inv", IsDate);
  else if (*time >= 0) at[SHALE_AT_END] = ShaleTableColumn(table, "end|endtime|endday|to|until");
  else at[SHALE_AT_END] = Find(table, "end", ENDS, OTHER_DATES "|*gas|*oil|cum", IsWritten);
  if (!calendar && *time < 0 && at[SHALE_AT_END] < 0 && !ShaleTableHasChoice(table, "time"))
    *time = FindElapsed(table);
  return calendar || *time >= 0 || at[SHALE_AT_END] >= 0;
}
