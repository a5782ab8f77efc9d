#include "text/table/date_order.h"

#include "text/dates.h"

#include <math.h>
#include <string.h>

#define DAY 86400.0

static const char *const order_names[] = {"dmy", "mdy", "ymd"};

int ShaleDateOrderNamed(const char *word)
{
  for (int o = 0; word && o < SHALE_DATE_ORDERS; o++)
    if (!strcasecmp(word, order_names[o])) return o;
  return -1;
}

int ShaleDateOrderInName(const char *name)
{
  const char *day = strcasestr(name, "dd"), *month = strcasestr(name, "mm");
  const char *year = strcasestr(name, "yy");

  if (!day || !month || !year) return -1;
  return year < day ? SHALE_YEAR_FIRST : day < month ? SHALE_DAY_FIRST : SHALE_MONTH_FIRST;
}

/* What the rows say about reading them in one order. */
typedef struct {
  bool impossible, days_differ;
  double first, last;
  int day; /* of the month */
} Reading;

static bool AskForOrder(const ShaleTable *table, int column, int a, int b, ShaleMessage *message)
{
  for (size_t row = 0; row < table->count; row++) {
    ShaleDate date;

    if (ShaleDateParse(ShaleTableText(table, row, (size_t)column), &date) &&
        date.moment[a] != date.moment[b])
      return ShaleFail(message,
                       "%s:%ld: the date '%.40s' may be %s or %s, and no other row settles the "
                       "order of day and month; give -date_order %s or %s",
                       table->path, table->rows[row].line,
                       ShaleTableText(table, row, (size_t)column),
                       ShaleDateFormat(date.moment[a]).text, ShaleDateFormat(date.moment[b]).text,
                       order_names[a], order_names[b]);
  }
  return true;
}

static bool Survey(const ShaleTable *table, int column, Reading readings[SHALE_DATE_ORDERS],
                   ShaleMessage *message)
{
  for (size_t row = 0; column >= 0 && row < table->count; row++) {
    ShaleDate date;
    bool possible = false;

    if (!ShaleDateParse(ShaleTableText(table, row, (size_t)column), &date)) continue;
    for (int o = 0; o < SHALE_DATE_ORDERS; o++) {
      Reading *reading = &readings[o];

      reading->impossible |= isnan(date.moment[o]);
      if (reading->impossible) continue;
      possible = true;
      reading->first = fmin(reading->first, date.moment[o]);
      reading->last = fmax(reading->last, date.moment[o]);
      if (reading->days_differ) continue;
      if (!reading->day) reading->day = ShaleDateSplit(date.moment[o]).day;
      reading->days_differ = reading->day != ShaleDateSplit(date.moment[o]).day;
    }
    if (!possible)
      return ShaleFail(
          message, "%s:%ld: '%.40s' has day and month in another order than the dates above",
          table->path, table->rows[row].line, ShaleTableText(table, row, (size_t)column));
  }
  return true;
}

/* The order is the only one that makes a date of every row. Or it is the one that puts all on the
   first of a month, where the other would have a few days of each January. Few put a two-digit year
   first, so that reading is a rival only if it brings the dates closer together. */
bool ShaleDateOrderSettle(const ShaleTable *table, int column, int end, int *order,
                          ShaleMessage *message)
{
  const bool monthly = ShaleTableNameHas(table, column, "month");
  Reading readings[SHALE_DATE_ORDERS];

  for (int o = 0; o < SHALE_DATE_ORDERS; o++)
    readings[o] = (Reading){.first = INFINITY, .last = -INFINITY};
  if (!Survey(table, column, readings, message) || !Survey(table, end, readings, message))
    return false;
  for (*order = SHALE_DAY_FIRST; *order <= SHALE_MONTH_FIRST; ++*order) {
    const Reading *own = &readings[*order], *other = &readings[!*order];

    if (!own->impossible && own->day == 1 && !own->days_differ && other->days_differ &&
        (monthly || other->last - other->first > 31 * DAY))
      return true;
  }
  for (*order = 0; readings[*order].impossible;) ++*order;
  for (int o = *order + 1; o < SHALE_DATE_ORDERS; o++) {
    const bool closer =
        readings[o].last - readings[o].first < readings[*order].last - readings[*order].first;

    if (!readings[o].impossible && (o != SHALE_YEAR_FIRST || closer) &&
        !AskForOrder(table, column, *order, o, message))
      return false;
  }
  return true;
}
