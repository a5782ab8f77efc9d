/* The first reading of a property grid, in either format. */
#pragma once
#include "case/grid/grid.h"

/* Checks the file, and fills in what the grid takes from it. */
bool ShaleGridDescribe(ShaleGrid *grid, ShaleMessage *message);

/* The hash by which checkpoints of version 0.1.0 know a deck: that of all its values. It takes a
   reading for every two million cells. */
bool ShaleGridValueHash(const ShaleGrid *grid, uint64_t *hash, ShaleMessage *message);
