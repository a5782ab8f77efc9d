/* -well_table or -pad: a row for each well, with its group and its own options. */
#pragma once
#include "fit/report/write.h"

typedef struct {
  const char *well, *key; /* its name, as written and as it is compared */
  const char *group;      /* "" if it has none */
  const char **values;    /* of each option; NULL for a blank */
  long line;
  /* For -pad. A start is a time or a date; NaN and NULL stand for blanks. */
  double offset, start;
  const char *start_date;
  bool used;
} FitWellRow;

typedef struct {
  const char *path, *folder; /* NULL without the option */
  int option_count, count;
  const char **options;
  FitWellRow *rows; /* sorted by key */
  FitNames missed;  /* the wells that have no row */
} FitWellTable;

/* Leaves a mistake in the job's message. */
bool FitWellTableRead(FitJob *job, FitWellTable *table);

/* The row of that name, whatever its case and whichever marks stand between its words; or NULL. */
FitWellRow *FitWellTableFind(FitJob *job, const FitWellTable *table, const char *name);

/* Adds the row's options, which then override those given before. row may be NULL. */
void FitWellTableApply(const FitWellTable *table, FitWellRow *row, ShaleArguments *arguments);

/* Whether the row has an option that changes how a history is read. row may be NULL. */
bool FitWellTableActsOnReading(const FitWellTable *table, const FitWellRow *row);

/* Records that a well has no row. */
void FitWellTableMiss(FitJob *job, FitWellTable *table, const char *name);
/* Warns of those wells, and with all of the rows that were never applied. */
void FitWellTableReview(FitJob *job, const FitWellTable *table, bool all);
