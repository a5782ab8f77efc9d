/* The layout of a table, from the shape of its rows. */
#pragma once
#include "mesher/table/layout.h"

/* Settles the columns of a table that has rows but no names. */
bool ColumnsGuess(TableReader *reader);

/* Whether the row could be a box, as x0,y0,z0,x1,y1,z1. */
bool RowIsBox(const ShaleRow *row);
