/* The time of each row of a history or schedule: from elapsed times, or from dates in any form. */
#pragma once
#include "text/table/time_columns.h"

typedef struct {
  const char *start; /* -start_date; NULL for the table's first date */
  const char *order; /* -date_order: dmy, mdy or ymd; NULL to settle it from the rows */
} ShaleDateOptions;

typedef struct {
  double *seconds; /* for each row, since time 0; negative before -start_date */
  double *ends; /* what the column of ends says, likewise; NULL without one. In seconds' memory */
  char *months; /* that the row's date names: 1 for 2021-01, 3 for 2021Q1, 0 for a day. Likewise */
  double start; /* the moment of time 0, as in dates.h; NaN if the table has no dates */
  bool plain;   /* no unit is stated, so that the numbers were taken as seconds */
  int columns[SHALE_TIME_COLUMNS]; /* those that were read, or -1 */
} ShaleTimes;

/* Reads the date that an option such as -start_date gives. order is -date_order, or NULL. */
bool ShaleDateOption(const char *name, const char *text, const char *order, double *moment,
                     ShaleMessage *message);

/* Whether the header has a column of times or dates. */
bool ShaleTableHasTimes(const ShaleTable *table);

/* Drops the last rows if they have no time or date, as where a sheet's formulas run on; with a
 * note. */
void ShaleTableDropUndated(ShaleTable *table);

/* The caller frees times->seconds, also after a failure. */
bool ShaleTableTimes(const ShaleTable *table, const ShaleDateOptions *options, ShaleTimes *times,
                     ShaleMessage *message);
/* The same from the columns that ShaleTimeColumnsFind has put into times->columns. A table with
   ends alone has them as its times too. */
bool ShaleTimesRead(const ShaleTable *table, const ShaleDateOptions *options, ShaleTimes *times,
                    ShaleMessage *message);
