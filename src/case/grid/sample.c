#include "case/grid/sample.h"

#include "case/grid/blocks.h"
#include "case/grid/cell_table.h"
#include "case/grid/eclipse.h"
#include "case/grid/pillars.h"

#include <stdlib.h>

/* What stands in for zero, which would make the equations singular. The permeability is 1e-5 nD. */
#define LEAST_PERMEABILITY 1e-26
#define LEAST_NET 1e-8

typedef struct {
  const ShaleGrid *grid;
  ShaleMessage *message;
  ShaleCellTable table;
  ShaleBlocks blocks;
  ShalePillars pillars;
  ShaleFrame frame;
  ShaleCells set;
} Sampler;

static bool ReadGeometry(Sampler *sampler)
{
  const ShaleGrid *grid = sampler->grid;

  if (grid->deck.pillars) return ShalePillarsRead(grid, &sampler->pillars, sampler->message);
  if (grid->is_deck) return ShaleBlocksFromDeck(grid, &sampler->blocks, sampler->message);
  if (!ShaleCellTableRead(grid, &sampler->table, sampler->message)) return false;
  for (int d = 0; d < 3; d++) {
    if (sampler->table.cells[d] != grid->cells[d])
      return ShaleFail(sampler->message, "%s changed while it was read", grid->source.path);
    /* In -grid_box, a table's cells are all alike. */
    if (grid->box_count) continue;
    sampler->blocks.edges[d] = sampler->table.edges[d];
    sampler->table.edges[d] = NULL;
  }
  return ShaleBlocksComplete(grid, &sampler->blocks, sampler->message);
}

/* The points' cells, and the top cell of each one's column, which may lend it values. */
static bool ReadValues(Sampler *sampler, const ShaleGridPoints *points)
{
  const ShaleGrid *grid = sampler->grid;
  ShaleCells *set = &sampler->set;

  set->cells = calloc(2 * points->count + 1, sizeof *set->cells);
  if (!set->cells) return ShaleGridOutOfMemory(grid, sampler->message);
  for (size_t p = 0; p < points->count; p++) {
    set->cells[set->count++] = points->cells[p];
    set->cells[set->count++] = points->cells[p] % (grid->cells[0] * grid->cells[1]);
  }
  ShaleCellsSort(set);
  set->has_tops = true;
  if (grid->is_deck) return ShaleEclipseValues(grid, SHALE_ROCK_ARRAYS, set, sampler->message);
  for (int array = 0; array <= SHALE_PORO; array++) {
    if (!sampler->table.values[array]) continue;
    if (!ShaleCellsValues(set, array)) return ShaleGridOutOfMemory(grid, sampler->message);
    for (size_t m = 0; m < set->count; m++)
      set->values[array][m] = sampler->table.values[array][set->cells[m]];
  }
  return true;
}

static bool Refuse(const Sampler *sampler, size_t cell, int array, double value)
{
  const size_t *n = sampler->grid->cells;

  return ShaleFail(sampler->message, "%s: in cell %zu,%zu,%zu, %s", sampler->grid->source.path,
                   cell % n[0] + 1, cell / n[0] % n[1] + 1, cell / n[0] / n[1] + 1,
                   array == SHALE_PORO && value > 1 ? "PORO is above 1; give a fraction"
                   : array == SHALE_PORO            ? "PORO is negative"
                   : array < SHALE_PORO             ? "a permeability is negative or not finite"
                                                    : "NTG or MULTPV is negative or not finite");
}

/* As in Eclipse, a cell without a porosity or permeability takes that of the top layer. */
static bool ReadRock(const Sampler *sampler, size_t m, ShaleGridRock *rock)
{
  const ShaleCells *set = &sampler->set;
  const size_t *n = sampler->grid->cells, top = ShaleCellsFind(set, set->cells[m] % (n[0] * n[1]));
  const double share_x = sampler->frame.share_x;
  double values[SHALE_ACTNUM], along[3];

  *rock = (ShaleGridRock){.inactive = ShaleCellsValue(set, SHALE_ACTNUM, m) == 0};
  for (int array = 0; array < SHALE_ACTNUM; array++) {
    double value = ShaleCellsValue(set, array, m);

    if (isnan(value)) value = ShaleCellsValue(set, array, top);
    rock->unset |= isnan(value) && sampler->grid->arrays & SHALE_BIT(array);
    rock->inactive |= array >= SHALE_PORO && value == 0;
    values[array] = isnan(value) && array < SHALE_PORO && array ? values[SHALE_PERMX] : value;
  }
  if (rock->inactive) {
    *rock = (ShaleGridRock){{LEAST_PERMEABILITY, LEAST_PERMEABILITY, LEAST_PERMEABILITY},
                            {1, 1, 1},
                            NAN,
                            LEAST_NET,
                            .inactive = true};
    return true;
  }
  for (int array = 0; array < SHALE_ACTNUM; array++)
    if (values[array] < 0 || values[array] > (array == SHALE_PORO ? 1 : 1e30))
      return Refuse(sampler, set->cells[m], array, values[array]);
  /* The diagonal of the tensor in the mesh's axes. NTG narrows the horizontal flow only. */
  along[0] = share_x * values[SHALE_PERMX] + (1 - share_x) * values[SHALE_PERMY];
  along[1] = share_x * values[SHALE_PERMY] + (1 - share_x) * values[SHALE_PERMX];
  along[2] = values[SHALE_PERMZ];
  for (int d = 0; d < 3; d++) {
    const int axis = sampler->frame.axes[d];

    rock->permeability[d] = along[axis] < LEAST_PERMEABILITY ? LEAST_PERMEABILITY : along[axis];
    rock->narrowing[d] = axis < 2 ? values[SHALE_NTG] : 1;
  }
  rock->porosity = values[SHALE_PORO];
  rock->net = values[SHALE_NTG] * values[SHALE_MULTPV];
  rock->oblique = share_x > 1e-3 && share_x < 1 - 1e-3 &&
                  fabs(values[SHALE_PERMX] - values[SHALE_PERMY]) > 0.01 * values[SHALE_PERMX];
  return true;
}

static bool Sample(Sampler *sampler, const ShaleMeshExtents *mesh, size_t count,
                   double *coordinates, ShaleGridSample *sample)
{
  const ShaleGrid *grid = sampler->grid;
  ShaleGridPoints points = {count, coordinates, sample->slots, sample->outside, 0};

  if (!ReadGeometry(sampler) ||
      !ShaleFrameCreate(grid,
                        grid->deck.pillars ? &sampler->pillars.bounds : &sampler->blocks.bounds,
                        mesh, &sampler->frame, sampler->message))
    return false;
  if (mesh->dim == 2 && sampler->frame.axes[2] == 2) points.layer = grid->layer ? grid->layer : 1;
  for (size_t p = 0; p < count; p++)
    ShaleFrameApply(&sampler->frame, mesh->dim, coordinates + 3 * p);
  if (!(grid->deck.pillars
            ? ShalePillarsLocate(grid, &sampler->pillars, &points, sampler->message)
            : ShaleBlocksLocate(grid, &sampler->blocks, &points, sampler->message)) ||
      !ReadValues(sampler, &points))
    return false;
  sample->rocks = calloc(sampler->set.count + 1, sizeof *sample->rocks);
  if (!sample->rocks) return ShaleGridOutOfMemory(grid, sampler->message);
  for (size_t p = 0; p < count; p++) {
    const size_t m = sample->slots[p] = ShaleCellsFind(&sampler->set, points.cells[p]);

    if (sample->rocks[m].net == 0 && !ReadRock(sampler, m, &sample->rocks[m])) return false;
  }
  return true;
}

bool ShaleGridSampleAt(const ShaleGrid *grid, const ShaleMeshExtents *mesh, size_t count,
                       double *points, ShaleGridSample *sample, ShaleMessage *message)
{
  Sampler sampler = {.grid = grid, .message = message};
  bool ok;

  *sample =
      (ShaleGridSample){calloc(count + 1, sizeof(size_t)), calloc(count + 1, sizeof(bool)), NULL};
  ok = sample->slots && sample->outside ? Sample(&sampler, mesh, count, points, sample)
                                        : ShaleGridOutOfMemory(grid, message);
  ShaleCellTableDestroy(&sampler.table);
  ShaleBlocksDestroy(&sampler.blocks);
  ShaleCellsDestroy(&sampler.set);
  free(sampler.pillars.lines);
  return ok;
}

void ShaleGridSampleDestroy(ShaleGridSample *sample)
{
  free(sample->slots);
  free(sample->outside);
  free(sample->rocks);
  *sample = (ShaleGridSample){NULL, NULL, NULL};
}
