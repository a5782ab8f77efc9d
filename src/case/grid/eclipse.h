#pragma once
#include "case/grid/grid.h"

bool ShaleGridIsEclipse(const char *text);
bool ShaleGridParseEclipse(const char *name, const char *text, size_t max_cells, ShaleGrid *grid,
                           ShaleMessage *message);
