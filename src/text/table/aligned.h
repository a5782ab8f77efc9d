/* Tables that are laid out by position: columns of fixed width, and a block among other cells. */
#pragma once
#include "text/table/columns.h"

/* For a table that was split at blanks into rows of unequal length, although its columns line up:
   a copy of the text with tabs between the columns, so that names may have several words and cells
   may be empty. NULL for any other table, or without memory. The caller frees it. */
char *ShaleAlignedText(const char *text, const ShaleSplit *body, const ShaleTable *table);

typedef int (*ShaleHeaderScore)(const void *context, ShaleTable *table);

/* Looks among the first rows for a run of names, between empty cells, that scores above 0 as the
   header. If there is one, only the cells from there down are left in the body. */
bool ShaleAlignedBlock(ShaleSplit *body, size_t rows_tried, ShaleTable table,
                       ShaleHeaderScore score, const void *context);
