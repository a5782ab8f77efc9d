/* One well's rows as numbers: an entry for each row, or for each of its months. */
#pragma once
#include "case/history/layout.h"
#include "case/history/model.h"
#include "text/table/times.h"

#include <math.h>
#include <stdint.h>

typedef struct {
  double time;                       /* the row's own, on the table's clock */
  double start, end;                 /* of its period; NaN until that is known */
  double value[SHALE_NUMERIC_ROLES]; /* in SI; NaN if the row has none */
  uint64_t zone;                     /* differs between rows that are to be summed */
  long line;
  int months; /* that its date names, or 0 */
  bool shut, revised;
} ShaleEntry;

enum { SHALE_MOST_PRODUCTS = 64 };

/* What stays the same for all wells of a table, and the well in hand. */
typedef struct {
  const ShaleTable *table;
  const ShaleLayout *layout;
  const ShaleTimes *times;
  const char *repeats;  /* -repeated_rows, or NULL */
  double pressure_base; /* the user's, or NaN */
  /* Of each role, as far as all its columns agree: whether it is a rate or a share. */
  ShaleMeasure measures[SHALE_NUMERIC_ROLES];
  int product_count;
  struct {
    char name[160];
    ShaleRole role;
    ShaleMeasure measure;
  } products[SHALE_MOST_PRODUCTS];

  ShaleWellHistory *well;
  ShaleMessage message;
  size_t count, capacity;
  ShaleEntry *entries;
  double total; /* of the column of totals, or NaN */
} ShaleEntries;

/* Reads the rows in the groups from first_group to before end_group. */
bool ShaleEntriesRead(ShaleEntries *in, const size_t rows[], size_t count, int first_group,
                      int end_group);

/* Whether the word says that the well is shut in. */
bool ShaleIsShut(const char *word);

/* A sum in which an unknown part counts as nothing, unless both are unknown. */
static inline double ShaleKnownSum(double a, double b)
{
  return isnan(a) ? b : isnan(b) ? a : a + b;
}
