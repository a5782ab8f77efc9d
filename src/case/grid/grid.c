#include "case/grid/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool ShaleGridCheckValue(int property, double value, const char *name, long line,
                         ShaleMessage *message)
{
  if (property == SHALE_GRID_POROSITY && value > 1)
    return ShaleFail(message,
                     "%s:%ld: a porosity of %g is above 1; give a fraction, or in a table name the "
                     "column 'porosity (%%)'",
                     name, line, value);
  if (value > 0 && isfinite(value)) return true;
  return ShaleFail(message, "%s:%ld: a %s must be positive; give inactive cells a small value",
                   name, line, property == SHALE_GRID_POROSITY ? "porosity" : "permeability");
}

static void Squeeze(const size_t cells[3], size_t squeezed[3])
{
  for (int d = 0, count = 0; d < 3; d++)
    if (cells[d] > 1) squeezed[count++] = cells[d];
}

bool ShaleGridSetShape(ShaleGrid *grid, const size_t cells[3], const char *name,
                       ShaleMessage *message)
{
  size_t given[3] = {0}, found[3] = {0};

  Squeeze(grid->cells, given);
  Squeeze(cells, found);
  if (!grid->cells[0]) memcpy(grid->cells, cells, sizeof grid->cells);
  else if (memcmp(given, found, sizeof given) != 0)
    return ShaleFail(message, "%s has %zu x %zu x %zu cells, but -grid_cells says %zu,%zu,%zu",
                     name, cells[0], cells[1], cells[2], grid->cells[0], grid->cells[1],
                     grid->cells[2]);
  return true;
}

void ShaleGridDestroy(ShaleGrid *grid)
{
  for (int d = 0; d < 3; d++) free(grid->edges[d]);
  for (int p = 0; p < SHALE_GRID_PROPERTIES; p++) free(*ShaleGridProperty(grid, p));
  *grid = (ShaleGrid){0};
}
