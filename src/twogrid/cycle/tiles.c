/* The prolongation as dense tiles. */
#include "twogrid/cycle/blocks.h"

typedef struct {
  Buffer slots, widths, columns;
  size_t *seen; /* for each coarse column, one past its last place in the tiles' lists */
} Tiling;

static int Ascending(const void *a, const void *b)
{
  return (*(const uint64_t *)a > *(const uint64_t *)b) -
         (*(const uint64_t *)a < *(const uint64_t *)b);
}

/* By their rows' first and last columns, so that rows of the same patches come together. A key's
   lowest 16 bits are its slot. */
static PetscInt SortSlots(const Blocks *blocks, const Block *block, const Rows *prolongation,
                          uint64_t key[])
{
  PetscInt count = 0;

  for (PetscInt slot = 0; slot < block->slices * LANES; slot++) {
    const PetscInt r = BlockRowInSlot(blocks, block, slot);
    if (r < 0) continue;
    const Row row = RowsAt(prolongation, BlockRow(blocks, block, r));
    if (!row.length) continue;
    const uint64_t last = row.column[row.length - 1] - row.column[0];
    key[count++] = (uint64_t)row.column[0] << 36 | (last & 0xfffff) << 16 | (uint64_t)slot;
  }
  qsort(key, count, sizeof *key, Ascending);
  return count;
}

static PetscErrorCode TileBlock(Blocks *blocks, Block *block, const Rows *prolongation,
                                Tiling *tiling)
{
  uint64_t key[BLOCK_ROWS];
  const PetscInt count = SortSlots(blocks, block, prolongation, key);
  size_t first = 0;

  PetscFunctionBegin;
  block->tile = blocks->tiles;
  block->tile_column = blocks->tile_columns;
  block->tiles = (count + LANES - 1) / LANES;
  blocks->tiles += block->tiles;
  PetscCall(BufferReserve(&tiling->slots, blocks->tiles * LANES * sizeof(uint16_t)));
  PetscCall(BufferReserve(&tiling->widths, blocks->tiles * sizeof(int32_t)));
  blocks->slot_of_lane = tiling->slots.data;
  blocks->tile_width = tiling->widths.data;
  memset(blocks->slot_of_lane + block->tile * LANES, 0, block->tiles * LANES * sizeof(uint16_t));
  for (PetscInt lane = 0; lane < count; lane++) {
    const uint16_t slot = (uint16_t)key[lane];
    const PetscInt r = blocks->row_of_slot[block->slice * LANES + slot];
    const Row row = RowsAt(prolongation, BlockRow(blocks, block, r));

    if (lane % LANES == 0) first = blocks->tile_columns;
    blocks->slot_of_lane[block->tile * LANES + lane] = slot;
    blocks->lane_of_slot[block->slice * LANES + slot] = (uint16_t)(LANES + lane);
    PetscCall(
        BufferReserve(&tiling->columns, (blocks->tile_columns + row.length) * sizeof(int32_t)));
    blocks->coarse_column = tiling->columns.data;
    for (PetscInt k = 0; k < row.length; k++) {
      if (tiling->seen[row.column[k]] > first) continue;
      blocks->coarse_column[blocks->tile_columns++] = (int32_t)row.column[k];
      tiling->seen[row.column[k]] = blocks->tile_columns;
    }
    blocks->tile_width[block->tile + lane / LANES] = (int32_t)(blocks->tile_columns - first);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BlocksCreateTiles(Blocks *blocks, const Rows *prolongation)
{
  Tiling tiling = {0};

  PetscFunctionBegin;
  PetscCall(PetscCalloc1(blocks->slices * LANES, &blocks->lane_of_slot));
  PetscCall(PetscCalloc1(prolongation->owned_columns + prolongation->ghosts, &tiling.seen));
  for (PetscInt k = 0; k < blocks->count; k++)
    PetscCall(TileBlock(blocks, &blocks->block[k], prolongation, &tiling));
  PetscCall(PetscFree(tiling.seen));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool IsInGrains(const Rows *prolongation)
{
  for (int part = 0; part < 2 && prolongation->part[part]; part++)
    for (PetscInt k = 0; k < prolongation->start[part][prolongation->count]; k++) {
      const double value = prolongation->value[part][k];
      if (!(value >= 0 && value <= 1) || GRAIN * (int)(value / GRAIN) != value) return PETSC_FALSE;
    }
  return PETSC_TRUE;
}

PetscErrorCode BlocksSetProlongation(Blocks *blocks, const Rows *prolongation)
{
  size_t *place;

  PetscFunctionBegin;
  blocks->in_grains = IsInGrains(prolongation);
  PetscCall(
      BlocksAllocate(blocks->tile_columns * LANES, BlocksWeightSize(blocks), &blocks->weight));
  PetscCall(PetscMalloc1(prolongation->owned_columns + prolongation->ghosts, &place));
  for (const Block *block = blocks->block; block < blocks->block + blocks->count; block++)
    for (size_t lane = 0, c = block->tile_column; lane < (size_t)block->tiles * LANES; lane++) {
      const size_t slot = block->slice * LANES + blocks->slot_of_lane[block->tile * LANES + lane];
      for (int32_t k = 0; lane % LANES == 0 && k < blocks->tile_width[block->tile + lane / LANES];
           k++, c++)
        place[blocks->coarse_column[c]] = c * LANES;
      if (blocks->lane_of_slot[slot] != LANES + lane) continue;
      const Row row = RowsAt(prolongation, BlockRow(blocks, block, blocks->row_of_slot[slot]));
      for (PetscInt k = 0; k < row.length; k++) {
        const size_t at = place[row.column[k]] + lane % LANES;
        if (blocks->in_grains) ((uint16_t *)blocks->weight)[at] = (uint16_t)(row.value[k] / GRAIN);
        else BlocksPut(blocks, blocks->weight, at, row.value[k]);
      }
    }
  PetscCall(PetscFree(place));
  PetscFunctionReturn(PETSC_SUCCESS);
}
