#include "case/grid/grid.h"

#include <stdlib.h>
#include <string.h>

void ShaleGridDestroy(ShaleGrid *grid)
{
  for (int d = 0; d < 3; d++) free(grid->deck.sizes[d]);
  *grid = (ShaleGrid){.box_count = 0};
}

static void Squeeze(const size_t cells[3], size_t squeezed[3])
{
  for (int d = 0, count = 0; d < 3; d++)
    if (cells[d] > 1) squeezed[count++] = cells[d];
}

bool ShaleGridCheckShape(const ShaleGrid *grid, const size_t cells[3], ShaleMessage *message)
{
  size_t given[3] = {0}, found[3] = {0};

  Squeeze(grid->given, given);
  Squeeze(cells, found);
  return !grid->given[0] || !memcmp(given, found, sizeof given) ||
         ShaleFail(message, "%s has %zu x %zu x %zu cells, but -grid_cells says %zu,%zu,%zu",
                   grid->source.path, cells[0], cells[1], cells[2], grid->given[0], grid->given[1],
                   grid->given[2]);
}

bool ShaleGridOutOfMemory(const ShaleGrid *grid, ShaleMessage *message)
{
  return ShaleFail(message, "%s: not enough memory to read it", grid->source.path);
}

size_t ShaleEdgesFind(const double *edges, size_t count, double position)
{
  size_t low = 0, high = count;

  while (high - low > 1) {
    const size_t middle = (low + high) / 2;

    if (edges[middle] <= position) low = middle;
    else high = middle;
  }
  return low;
}
