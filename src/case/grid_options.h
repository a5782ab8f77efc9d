#pragma once
#include "case/grid/grid.h"
#include "case/options.h"

/* Reads -grid_file and the options that go with it, and checks the file. */
void ShaleGridOptionsRead(ShaleOptions *options, const ShaleTextOptions *text, ShaleZAxis z_axis,
                          ShaleGrid *grid);
