/* Reads a property grid in either format. */
#pragma once
#include "case/grid/grid.h"

/* cells is the user's -grid_cells, or zeros to take the shape from the file. */
bool ShaleGridRead(const char *path, const ShaleTextOptions *options, const size_t cells[3],
                   ShaleGrid *grid, ShaleMessage *message);
bool ShaleGridParse(const char *name, const char *text, const size_t cells[3], size_t max_cells,
                    ShaleGrid *grid, ShaleMessage *message);
