/* The layout of a table, from the shape of its rows. */
#pragma once
#include "mesher/read/layout.h"

/* Settles the layout of a table without names. */
bool ColumnsGuess(const ShaleTable *table, Columns *columns, ShaleMessage *message);
