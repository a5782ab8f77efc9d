#pragma once
#include "case/grid/grid.h"

bool ShaleGridParseTable(const char *name, const char *text, ShaleGrid *grid,
                         ShaleMessage *message);
