/* Tells a table's wells apart: by their API number or other id, or else by their name. */
#pragma once
#include "case/history/layout.h"
#include "case/history/model.h"

/* Well w has the rows rows[first[w]] to rows[first[w + 1] - 1], in the file's order. */
typedef struct {
  size_t *rows, *first;
} ShaleWellRows;

/* Makes the history's wells, with their names and ids. A summary's wells are its groups of columns,
   and share all rows. The caller frees both lists. */
void ShaleWellsFind(const ShaleTable *table, const ShaleLayout *layout, ShaleHistory *history,
                    ShaleWellRows *found);

/* Whether the text is the well's name or id, whatever its case and punctuation. */
bool ShaleWellIs(const ShaleWellHistory *well, const char *text);
