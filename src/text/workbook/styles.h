/* A workbook stores dates, times and percentages as plain numbers. Only the cell's style tells
   them apart. */
#pragma once
#include "text/workbook/package.h"

typedef enum {
  SHALE_SHOWS_NUMBER,
  SHALE_SHOWS_PERCENT,
  SHALE_SHOWS_DATE,
  SHALE_SHOWS_CLOCK /* hours and minutes, without a date */
} ShaleShows;

typedef struct {
  ShaleShows shows;
  char unit[20];     /* shown after the number, by a format such as 0 "psi" */
  bool unit_unknown; /* that is one word, but no unit that we know */
} ShaleStyle;

typedef struct {
  size_t count, capacity;
  ShaleStyle *items;
} ShaleStyles;

/* The caller frees styles->items. */
bool ShaleStylesRead(ShalePackage *package, const char *part, ShaleStyles *styles);
