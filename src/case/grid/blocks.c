#include "case/grid/blocks.h"

#include "case/grid/eclipse.h"

#include <stdlib.h>

/* The grid's extent is taken from a lattice of columns, so many along each axis. The layers of the
   columns that hold points are read in a few batches, to bound the memory. */
enum { LATTICE = 33, BATCHES = 4, SMALLEST_BATCH = 1 << 19 };

static bool Has(const ShaleGrid *grid, int array)
{
  return grid->arrays & SHALE_BIT(array);
}

void ShaleBlocksDestroy(ShaleBlocks *blocks)
{
  for (int d = 0; d < 3; d++) free(blocks->edges[d]);
  *blocks = (ShaleBlocks){.edges = {NULL}};
}

bool ShaleBlocksComplete(const ShaleGrid *grid, ShaleBlocks *blocks, ShaleMessage *message)
{
  ShaleGridBounds *bounds = &blocks->bounds;

  for (int d = 0; d < 3; d++) {
    double **edges = &blocks->edges[d];

    bounds->sized[d] = *edges;
    bounds->placed[d] = *edges && !grid->is_deck;
    if (!*edges) {
      *edges = malloc((grid->cells[d] + 1) * sizeof **edges);
      if (!*edges) return ShaleGridOutOfMemory(grid, message);
      for (size_t i = 0; i <= grid->cells[d]; i++) (*edges)[i] = (double)i;
    }
    bounds->low[d] = (*edges)[0];
    bounds->high[d] = (*edges)[grid->cells[d]];
    bounds->first[d] = ((*edges)[0] + (*edges)[1]) / 2;
  }
  bounds->along_i[0] = 1;
  return true;
}

/* The edges along i or j: from DXV or DYV, or else from DX or DY in the first row of cells. */
static bool ReadEdges(const ShaleGrid *grid, int d, double **edges, ShaleMessage *message)
{
  const size_t count = grid->cells[d];
  const double *sizes = grid->deck.sizes[d];
  ShaleCells row = {.count = count};
  bool ok = true;

  if (!sizes && !Has(grid, SHALE_DX + d)) return true;
  *edges = calloc(count + 1, sizeof **edges);
  row.cells = calloc(count, sizeof *row.cells);
  if (!*edges || !row.cells) ok = ShaleGridOutOfMemory(grid, message);
  for (size_t i = 0; ok && i < count; i++) row.cells[i] = d ? i * grid->cells[0] : i;
  ok = ok && (sizes || ShaleEclipseValues(grid, SHALE_BIT(SHALE_DX + d), &row, message));
  for (size_t i = 0; ok && i < count; i++) {
    const double size = sizes ? sizes[i] : ShaleCellsValue(&row, SHALE_DX + d, i);

    (*edges)[i + 1] = (*edges)[i] + size;
    if (!(size > 0 && size < 1e15))
      ok = ShaleFail(message, "%s: %s is not a positive length at %c = %zu", grid->source.path,
                     ShaleArrayNames[SHALE_DX + d], "ij"[d], i + 1);
  }
  ShaleCellsDestroy(&row);
  return ok;
}

/* Reads all layers of some columns, so that layer k of column c is at k count + c. A layer without
   DZ is as thick as the one above, and one without TOPS lies right below it. */
static bool ReadLayers(const ShaleGrid *grid, const size_t *columns, size_t count, unsigned also,
                       ShaleCells *set, ShaleMessage *message)
{
  const size_t plan = grid->cells[0] * grid->cells[1];
  double *tops, *heights;

  *set = (ShaleCells){.count = count * grid->cells[2]};
  set->cells = calloc(set->count, sizeof *set->cells);
  if (!set->cells) return ShaleGridOutOfMemory(grid, message);
  for (size_t m = 0; m < set->count; m++) set->cells[m] = m / count * plan + columns[m % count];
  if (!ShaleEclipseValues(grid, also | SHALE_BIT(SHALE_DZ) | SHALE_BIT(SHALE_TOPS), set, message))
    return false;
  tops = ShaleCellsValues(set, SHALE_TOPS);
  heights = ShaleCellsValues(set, SHALE_DZ);
  if (!tops || !heights) return ShaleGridOutOfMemory(grid, message);
  if (!Has(grid, SHALE_DZ) && !grid->deck.sizes[2]) return true;
  for (size_t m = 0; m < set->count; m++) {
    if (grid->deck.sizes[2]) heights[m] = grid->deck.sizes[2][m / count];
    if (m >= count && isnan(heights[m])) heights[m] = heights[m - count];
    if (m >= count && isnan(tops[m])) tops[m] = tops[m - count] + heights[m - count];
    if (m < count && !Has(grid, SHALE_TOPS)) tops[m] = 0;
    if (!(heights[m] >= 0 && fabs(tops[m]) + heights[m] < 1e15))
      return ShaleFail(message, "%s: DZ or TOPS is missing or negative in cell %zu,%zu,%zu",
                       grid->source.path, set->cells[m] % grid->cells[0] + 1,
                       set->cells[m] % plan / grid->cells[0] + 1, m / count + 1);
  }
  return true;
}

static bool CheckRectangular(const ShaleGrid *grid, const ShaleBlocks *blocks,
                             const ShaleCells *set, ShaleMessage *message)
{
  for (int d = 0; d < 2; d++)
    for (size_t m = 0; set->values[SHALE_DX + d] && m < set->count; m++) {
      const size_t i = (d ? set->cells[m] / grid->cells[0] : set->cells[m]) % grid->cells[d];
      const double size = blocks->edges[d][i + 1] - blocks->edges[d][i];

      if (fabs(set->values[SHALE_DX + d][m] - size) > 1e-4 * size)
        return ShaleFail(message,
                         "%s: %s differs between cells with %c = %zu, so they do not say where "
                         "they lie; export the grid with COORD and ZCORN",
                         grid->source.path, ShaleArrayNames[SHALE_DX + d], "ij"[d], i + 1);
    }
  return true;
}

static void MeasureDepths(const ShaleGrid *grid, const ShaleCells *set, ShaleGridBounds *bounds)
{
  const double *tops = set->values[SHALE_TOPS], *heights = set->values[SHALE_DZ];

  bounds->sized[2] = true;
  bounds->placed[2] = Has(grid, SHALE_TOPS);
  bounds->first[2] = tops[0] + heights[0] / 2;
  bounds->low[2] = bounds->high[2] = tops[0];
  for (size_t m = 0; m < set->count; m++) {
    bounds->low[2] = fmin(bounds->low[2], tops[m]);
    bounds->high[2] = fmax(bounds->high[2], tops[m] + heights[m]);
  }
}

bool ShaleBlocksFromDeck(const ShaleGrid *grid, ShaleBlocks *blocks, ShaleMessage *message)
{
  const size_t *n = grid->cells;
  size_t columns[LATTICE * LATTICE];
  ShaleCells lattice = {.count = LATTICE * LATTICE, .cells = columns}, set = {.count = 0};
  const bool layered = Has(grid, SHALE_DZ) || grid->deck.sizes[2];
  bool ok;

  *blocks = (ShaleBlocks){.edges = {NULL}};
  if (!ReadEdges(grid, 0, &blocks->edges[0], message) ||
      !ReadEdges(grid, 1, &blocks->edges[1], message) ||
      !ShaleBlocksComplete(grid, blocks, message))
    return false;
  if (!layered && !Has(grid, SHALE_DX) && !Has(grid, SHALE_DY)) return true;
  for (size_t c = 0; c < lattice.count; c++)
    columns[c] = c % LATTICE * (n[0] - 1) / (LATTICE - 1) +
                 n[0] * (c / LATTICE * (n[1] - 1) / (LATTICE - 1));
  ShaleCellsSort(&lattice);
  ok = ReadLayers(grid, columns, lattice.count, SHALE_BIT(SHALE_DX) | SHALE_BIT(SHALE_DY), &set,
                  message) &&
       CheckRectangular(grid, blocks, &set, message);
  if (ok && layered) {
    MeasureDepths(grid, &set, &blocks->bounds);
    free(blocks->edges[2]);
    blocks->edges[2] = NULL;
  }
  ShaleCellsDestroy(&set);
  return ok;
}

/* Finds the layers of the points in some of the columns. A point's cell is its column so far. */
static bool LocateInBatch(const ShaleGrid *grid, const ShaleCells *batch, ShaleGridPoints *points,
                          ShaleMessage *message)
{
  ShaleCells set;
  const bool ok = ReadLayers(grid, batch->cells, batch->count, 0, &set, message);

  for (size_t p = 0; ok && p < points->count; p++) {
    const double *tops = set.values[SHALE_TOPS], *heights = set.values[SHALE_DZ];
    const size_t c = ShaleCellsFind(batch, points->cells[p]);
    double nearest = INFINITY;

    if (c == batch->count || batch->cells[c] != points->cells[p]) continue;
    for (size_t m = c; m < set.count && nearest > 0; m += batch->count) {
      const double distance =
          ShaleRangeDistance(points->coordinates[3 * p + 2], tops[m], tops[m] + heights[m]);

      if (heights[m] == 0 || distance >= nearest) continue;
      nearest = distance;
      points->cells[p] = set.cells[m];
    }
    points->outside[p] |= nearest > 0;
  }
  ShaleCellsDestroy(&set);
  return ok;
}

static bool LocateLayers(const ShaleGrid *grid, ShaleGridPoints *points, ShaleMessage *message)
{
  ShaleCells columns = {.count = points->count, .cells = calloc(points->count + 1, sizeof(size_t))};
  size_t width;
  bool ok = true;

  if (!columns.cells) return ShaleGridOutOfMemory(grid, message);
  for (size_t p = 0; p < points->count; p++) columns.cells[p] = points->cells[p];
  ShaleCellsSort(&columns);
  width =
      1 + (size_t)fmax((double)columns.count / BATCHES, SMALLEST_BATCH / (double)grid->cells[2]);
  for (size_t first = 0; ok && first < columns.count; first += width) {
    const ShaleCells batch = {.count =
                                  columns.count - first < width ? columns.count - first : width,
                              .cells = columns.cells + first};

    ok = LocateInBatch(grid, &batch, points, message);
  }
  free(columns.cells);
  return ok;
}

bool ShaleBlocksLocate(const ShaleGrid *grid, const ShaleBlocks *blocks, ShaleGridPoints *points,
                       ShaleMessage *message)
{
  const int searched = points->layer || !blocks->edges[2] ? 2 : 3;

  for (size_t p = 0; p < points->count; p++) {
    size_t cell = points->layer ? points->layer - 1 : 0;

    for (int d = searched - 1; d >= 0; d--) {
      const double position = points->coordinates[3 * p + d], *edges = blocks->edges[d];

      cell = cell * grid->cells[d] + ShaleEdgesFind(edges, grid->cells[d], position);
      points->outside[p] |= ShaleRangeDistance(position, edges[0], edges[grid->cells[d]]) > 0;
    }
    points->cells[p] = cell;
  }
  return points->layer || blocks->edges[2] || LocateLayers(grid, points, message);
}
