/* Tells a table's header from the titles above it and the data below. */
#pragma once
#include "text/table/columns.h"

/* The rows of a file, and the memory of a header that was put together from several of them. */
typedef struct {
  ShaleSplit body, comment;
  ShaleField *joined;
  char separator; /* 0 for a workbook */
} ShaleRows;
void ShaleRowsDestroy(ShaleRows *rows);

/* Takes the last row of names above the data, with a row of units below it. False without memory,
   here and below. */
bool ShaleHeaderFind(ShaleRows *rows, ShaleTable *table);

/* Prefers a comment in the text, if it has a name for each column. */
void ShaleHeaderFindInComments(const char *text, ShaleRows *rows, ShaleTable *table);

/* Takes the header from depth rows of names, from the row first on, and a row of units below them.
 *found is false if they are not rows of names. */
bool ShaleHeaderTake(ShaleRows *rows, size_t first, size_t depth, ShaleTable *table, bool *found);

/* If the row above the header holds the upper parts of its names, as "Wellhead" above "Pressure",
   joins the two. Such a row starts with an empty cell, or with one that is merged downwards. */
bool ShaleHeaderStack(ShaleRows *rows, ShaleTable *table);

/* Turns rows of a name, a value and perhaps a unit into a header and one row. */
bool ShaleHeaderFromPairs(ShaleRows *rows, ShaleTable *table);
