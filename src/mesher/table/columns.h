/* The layout of a table, from the names of its columns if it has any. */
#pragma once
#include "mesher/table/layout.h"

/* Fills the reader's columns. The caller frees columns.points.items in any case. */
bool ColumnsFind(TableReader *reader);
/* Whether the header names coordinates. */
bool ColumnsAreNamed(const ShaleTable *table, const ReadSettings *settings);
