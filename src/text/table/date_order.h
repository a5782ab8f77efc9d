/* Whether 01/02/03 has its day, its month or its year first. An order is a ShaleDateOrder. */
#pragma once
#include "text/table/columns.h"

/* That of dmy, mdy or ymd; -1 for any other word, and for NULL. */
int ShaleDateOrderNamed(const char *word);

/* That which a name such as "Date (dd/mm/yyyy)" states, or -1. */
int ShaleDateOrderInName(const char *name);

/* From the dates in a column, and in a second one unless that is -1. */
bool ShaleDateOrderSettle(const ShaleTable *table, int column, int end, int *order,
                          ShaleMessage *message);
