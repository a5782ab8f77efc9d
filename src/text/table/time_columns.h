/* Which columns of a table tell the time of its rows. */
#pragma once
#include "text/table/columns.h"

#define SHALE_TIME_ROLES "time|date|end|year|quarter|month|day"

typedef enum {
  SHALE_AT_TIME, /* elapsed, or the time of day beside a date. It may turn out to hold dates */
  SHALE_AT_DATE,
  SHALE_AT_END, /* of the row's period */
  SHALE_AT_YEAR,
  SHALE_AT_QUARTER,
  SHALE_AT_MONTH,
  SHALE_AT_DAY,
  SHALE_TIME_COLUMNS
} ShaleTimeColumn;

/* Fills in -1 for those that are not to be read. Of an elapsed time and a date, prefer_dates takes
   the date. Returns whether the table has times at all. The fields' numbers need not be read. */
bool ShaleTimeColumnsFind(const ShaleTable *table, bool prefer_dates, int at[SHALE_TIME_COLUMNS]);

/* The unit of a column of times that is named for it, as "Days" is; or NULL. */
const char *ShaleTimeUnitInName(const ShaleTable *table, int column);
