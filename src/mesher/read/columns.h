/* The layout of a table, from the names of its columns if it has any. */
#pragma once
#include "mesher/read/layout.h"

/* The dimension is the domain's, or 0. The caller frees columns->points.items in any case. */
bool ColumnsFind(const ShaleTable *table, const ReadSettings *settings, int dimension,
                 Columns *columns, ShaleMessage *message);
