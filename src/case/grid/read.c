#include "case/grid/read.h"

#include "base/hash.h"
#include "case/grid/cell_table.h"
#include "case/grid/eclipse.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { HASHED_AT_ONCE = 1 << 21 };

/* sums holds those of the arrays up to the porosity, or 0. A permeability that the file leaves out
   is that along x, and three equal ones count as one. */
static uint64_t Combine(bool deck, const size_t cells[3], double *const edges[3],
                        const uint64_t sums[])
{
  const uint64_t x = sums[0], y = sums[1] ? sums[1] : x, z = sums[2] ? sums[2] : x;
  const bool isotropic = y == x && z == x;
  const uint64_t parts[] = {sums[SHALE_PORO], x, isotropic ? 0 : y, isotropic ? 0 : z};
  uint64_t hash = deck;

  for (int d = 0; d < 3; d++)
    hash = ShaleHashMix(hash + cells[d] + ShaleHashWords(edges[d], 0, edges[d] ? cells[d] + 1 : 0));
  for (int k = 0; k < 4; k++) hash = ShaleHashMix(hash + parts[k]);
  return hash;
}

static bool DescribeTable(ShaleGrid *grid, ShaleMessage *message)
{
  uint64_t sums[SHALE_PORO + 1] = {0};
  ShaleCellTable table;
  const bool ok = ShaleCellTableRead(grid, &table, message);

  memcpy(grid->cells, table.cells, sizeof grid->cells);
  grid->table_unit = table.unit;
  for (int array = 0; ok && array <= SHALE_PORO; array++) {
    if (!table.values[array]) continue;
    grid->arrays |= SHALE_BIT(array);
    sums[array] = ShaleHashWords(table.values[array], 0, (size_t)ShaleGridSize(table.cells));
  }
  if (ok) grid->hash = Combine(false, table.cells, table.edges, sums);
  ShaleCellTableDestroy(&table);
  return ok;
}

bool ShaleGridDescribe(ShaleGrid *grid, ShaleMessage *message)
{
  struct stat status;

  if (!grid->source.text && stat(grid->source.path, &status) == 0 && !S_ISREG(status.st_mode))
    return ShaleFail(
        message,
        "%s is a directory, pipe or device; a grid must be a file, which can be read twice",
        grid->source.path);
  grid->is_deck = !grid->sheet && !grid->columns && ShaleGridIsEclipse(&grid->source);
  if (!(grid->is_deck ? ShaleEclipseDescribe : DescribeTable)(grid, message)) return false;
  if (grid->is_deck) grid->hash = ShaleHashMix(grid->hash + (uint64_t)(grid->z_axis + 1));
  if (!(grid->arrays & SHALE_BIT(SHALE_PERMX)) &&
      grid->arrays & (SHALE_BIT(SHALE_PERMY) | SHALE_BIT(SHALE_PERMZ)))
    return ShaleFail(message, "%s has a permeability along y or z, but none along x",
                     grid->source.path);
  if (!(grid->arrays & SHALE_ROCK_ARRAYS))
    return ShaleFail(message, "%s holds neither porosity nor permeability%s", grid->source.path,
                     grid->is_deck ? " (PORO, PERMX); to join files, INCLUDE each in a new one"
                                   : "");
  return true;
}

bool ShaleGridValueHash(const ShaleGrid *grid, uint64_t *hash, ShaleMessage *message)
{
  const size_t size = (size_t)ShaleGridSize(grid->cells);
  uint64_t sums[SHALE_PORO + 1] = {0};
  bool ok = true;

  for (size_t first = 0; ok && first < size; first += HASHED_AT_ONCE) {
    ShaleCells set = {.count = size - first < HASHED_AT_ONCE ? size - first : HASHED_AT_ONCE};

    set.cells = calloc(set.count, sizeof *set.cells);
    if (!set.cells) return ShaleGridOutOfMemory(grid, message);
    for (size_t m = 0; m < set.count; m++) set.cells[m] = first + m;
    ok = ShaleEclipseValues(grid, SHALE_BIT(SHALE_PORO + 1) - 1, &set, message);
    for (int array = 0; ok && array <= SHALE_PORO; array++)
      if (set.values[array]) sums[array] += ShaleHashWords(set.values[array], first, set.count);
    ShaleCellsDestroy(&set);
  }
  *hash = Combine(true, grid->given[0] ? grid->given : grid->cells, (double *[3]){NULL}, sums);
  return ok;
}
