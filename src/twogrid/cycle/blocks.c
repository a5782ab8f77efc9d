/* Lays the operator out as blocks.h describes: sliced ELLPACK, coloured within each block. */
#include "twogrid/cycle/blocks.h"

/* Whether a block's slices hold this entry of row i. A row that reaches other ranks holds its
   diagonal too, since the sweeps may have to divide it by a larger one. */
static inline int IsHeld(const Rows *rows, const Block *block, const int stiff[], Row row,
                         PetscInt i, PetscInt k)
{
  if (block->stiff) return !stiff[row.column[k]];
  return row.column[k] != i || row.column[row.length - 1] >= rows->count;
}

static PetscErrorCode CutIntoBlocks(const Rows *rows, const int stiff[], Blocks *blocks)
{
  const PetscInt most_entries = UINT16_MAX - MOST_SLOTS - LONGEST_ROW - LANES;
  Buffer list = {0};
  size_t placed = 0;

  PetscFunctionBegin;
  for (PetscInt i = 0; i < rows->count; i++) blocks->stiff_rows += stiff[i];
  PetscCall(PetscMalloc1(blocks->stiff_rows, &blocks->stiff_row));
  for (PetscInt i = 0, k = 0; i < rows->count; i++)
    if (stiff[i]) blocks->stiff_row[k++] = i;
  for (int kind = 0; kind < 2; kind++) {
    const PetscInt n = kind ? blocks->stiff_rows : rows->count;
    blocks->relaxed = blocks->count;
    for (PetscInt first = 0; first < n;) {
      Block block = {.stiff = (PetscBool)kind, .first = first, .row = placed};
      for (PetscInt entries = 0; first < n && block.rows < BLOCK_ROWS && entries < most_entries;
           first++)
        entries += RowsAt(rows, BlockRow(blocks, &block, block.rows++)).length;
      placed += (size_t)(block.rows + LANES - 1) / LANES * LANES;
      PetscCall(BufferReserve(&list, (blocks->count + 1) * sizeof block));
      ((Block *)list.data)[blocks->count++] = block;
    }
  }
  blocks->block = list.data;
  PetscCall(PetscCalloc1(placed, &blocks->slot_of_row));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The rows of one block, longest first, so that those of a slice are about equally long. */
typedef struct {
  PetscInt count, place[BLOCK_ROWS], length[BLOCK_ROWS];
} Sorted;

static void SortByLength(const Rows *rows, const int stiff[], const Blocks *blocks,
                         const Block *block, Sorted *sorted)
{
  PetscInt start[LONGEST_ROW + 2], longest = 0;

  for (PetscInt r = 0; r < block->rows; r++) {
    const PetscInt i = BlockRow(blocks, block, r);
    const Row row = RowsAt(rows, i);
    PetscInt length = 0;
    for (PetscInt k = 0; k < row.length; k++) length += IsHeld(rows, block, stiff, row, i, k);
    sorted->length[r] = stiff[i] == (int)block->stiff ? length : -1;
    longest = PetscMax(longest, sorted->length[r]);
  }
  memset(start, 0, (longest + 2) * sizeof *start);
  for (PetscInt r = 0; r < block->rows; r++)
    if (sorted->length[r] >= 0) start[longest - sorted->length[r] + 1]++;
  Accumulate(longest + 1, start);
  sorted->count = start[longest + 1];
  for (PetscInt r = 0; r < block->rows; r++)
    if (sorted->length[r] >= 0) sorted->place[start[longest - sorted->length[r]]++] = r;
}

/* Puts each row in the first slice that has room and holds none of its neighbours. */
static void FillSlices(const Rows *rows, const Sorted *sorted, Blocks *blocks, Block *block,
                       uint16_t width[])
{
  PetscInt slice_of[BLOCK_ROWS], barred[BLOCK_ROWS + 1], filled[BLOCK_ROWS + 1] = {0}, open = 0;

  for (PetscInt r = 0; r < BLOCK_ROWS; r++) {
    slice_of[r] = BLOCK_ROWS;
    barred[r] = -1;
  }
  for (PetscInt m = 0; m < sorted->count; m++) {
    const PetscInt r = sorted->place[m];
    const Row row = RowsAt(rows, BlockRow(blocks, block, r));
    for (PetscInt k = 0; k < row.length && !block->stiff; k++) {
      const PetscInt other = row.column[k] - block->first;
      if (other >= 0 && other < block->rows) barred[slice_of[other]] = r;
    }
    while (filled[open] == LANES) open++;
    PetscInt s = open;
    while (filled[s] == LANES || barred[s] == r) s++;
    if (s == block->slices) width[block->slices++] = (uint16_t)sorted->length[r];
    slice_of[r] = s;
    blocks->slot_of_row[block->row + r] = (uint16_t)(s * LANES + filled[s]++);
  }
}

/* Where each slice's entries start, in lanes. */
static void FindSliceStarts(const Blocks *blocks, const Block *block, size_t start[])
{
  start[0] = block->entry * LANES;
  for (PetscInt s = 0; s < block->slices; s++)
    start[s + 1] = start[s] + (size_t)blocks->width[block->slice + s] * LANES;
}

static PetscErrorCode PlaceRows(const Rows *rows, const int stiff[], Blocks *blocks)
{
  Buffer widths = {0};
  Sorted sorted;

  PetscFunctionBegin;
  for (Block *block = blocks->block; block < blocks->block + blocks->count; block++) {
    block->slice = blocks->slices;
    block->entry = blocks->entries;
    PetscCall(BufferReserve(&widths, (blocks->slices + BLOCK_ROWS) * sizeof(uint16_t)));
    blocks->width = widths.data;
    SortByLength(rows, stiff, blocks, block, &sorted);
    FillSlices(rows, &sorted, blocks, block, blocks->width + block->slice);
    for (PetscInt s = 0; s < block->slices; s++) blocks->entries += blocks->width[blocks->slices++];
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Lists the block's columns, and in `source` the local columns that it copies. `seen` holds
   where a local column is in x, from the last block that used it. */
static void ListColumns(const Rows *rows, const int stiff[], Blocks *blocks, Block *block,
                        PetscInt seen[], int32_t source[])
{
  const uint16_t *slot_of_row = blocks->slot_of_row + block->row;
  uint16_t *row_of_slot = blocks->row_of_slot + block->slice * LANES;
  const PetscInt x = (PetscInt)block->x, slots = block->slices * LANES;
  size_t start[BLOCK_ROWS + 1];
  uint16_t first_row = 0; /* of the block's own kind; empty slots name it */

  while (slots && stiff[BlockRow(blocks, block, first_row)] != (int)block->stiff) first_row++;
  FindSliceStarts(blocks, block, start);
  for (PetscInt slot = 0; slot < slots; slot++) row_of_slot[slot] = first_row;
  for (PetscInt r = 0; r < block->rows; r++) {
    const PetscInt i = BlockRow(blocks, block, r);
    if (stiff[i] != (int)block->stiff) continue;
    seen[i] = blocks->home[i] = x + slot_of_row[r];
    row_of_slot[slot_of_row[r]] = (uint16_t)r;
  }
  for (PetscInt slot = 0; slot < slots; slot++) {
    if (BlockRowInSlot(blocks, block, slot) < 0) continue;
    const PetscInt i = BlockRow(blocks, block, row_of_slot[slot]);
    const Row row = RowsAt(rows, i);
    uint16_t *column = blocks->column + start[slot / LANES] + slot % LANES;
    for (PetscInt k = 0; k < row.length; k++) {
      const PetscInt j = row.column[k];
      if (!IsHeld(rows, block, stiff, row, i, k)) continue;
      if (seen[j] < x) {
        seen[j] = x + slots + block->copies;
        source[block->copies++] = (int32_t)j;
        if (j >= rows->count) block->has_ghosts = PETSC_TRUE;
      }
      *column = (uint16_t)(seen[j] - x);
      column += LANES;
    }
  }
  for (; block->copies % LANES; block->copies++) source[block->copies] = source[0];
}

PetscErrorCode BlocksCreate(const Rows *rows, const int stiff[], Blocks *blocks)
{
  Buffer sources = {0};
  PetscInt *seen;

  PetscFunctionBegin;
  *blocks = (Blocks){0};
  PetscCall(CutIntoBlocks(rows, stiff, blocks));
  PetscCall(PlaceRows(rows, stiff, blocks));
  PetscCall(PetscCalloc3(blocks->entries * LANES, &blocks->column, blocks->slices * LANES,
                         &blocks->row_of_slot, rows->count, &blocks->home));
  PetscCall(PetscCalloc1(rows->count + rows->ghosts, &seen));
  blocks->length = LANES; /* so that no block starts at 0, which `seen` takes for never */
  for (Block *block = blocks->block; block < blocks->block + blocks->count; block++) {
    block->x = blocks->length;
    block->copy = blocks->copies;
    PetscCall(BufferReserve(&sources, (blocks->copies + UINT16_MAX) * sizeof(int32_t)));
    blocks->source = sources.data;
    ListColumns(rows, stiff, blocks, block, seen, blocks->source + block->copy);
    blocks->copies += block->copies;
    blocks->length += block->slices * LANES + block->copies;
    PetscCheck(blocks->length + rows->ghosts < INT32_MAX - UINT16_MAX, PETSC_COMM_SELF,
               PETSC_ERR_USER_INPUT, "too many rows on one rank; use more ranks");
  }
  blocks->ghosts_at = blocks->length;
  blocks->length += rows->ghosts;
  for (size_t k = 0; k < blocks->copies; k++) {
    const PetscInt j = blocks->source[k];
    blocks->source[k] = (int32_t)(j < rows->count ? blocks->home[j]
                                                  : (PetscInt)blocks->ghosts_at + j - rows->count);
  }
  PetscCall(PetscFree(seen));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BlocksAllocate(size_t count, size_t size, void *values)
{
  const size_t bytes = (count * size / 64 + 1) * 64;
  void *memory = aligned_alloc(64, bytes);

  PetscFunctionBegin;
  PetscCheck(memory, PETSC_COMM_SELF, PETSC_ERR_MEM, "no memory for %zu more bytes", bytes);
  *(void **)values = memset(memory, 0, bytes);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Ranks relax at the same time, as in Jacobi. That converges if a row's divisor outweighs what it
   has on other ranks (Baker, Falgout, Kolev and Yang's l1 smoother). */
static double Divisor(const Rows *rows, const int stiff[], Row row, double diagonal,
                      double relaxation)
{
  double elsewhere = 0;

  for (PetscInt k = row.length - 1; k >= 0 && row.column[k] >= rows->count; k--)
    if (!stiff[row.column[k]]) elsewhere += fabs(row.value[k]);
  return PetscMax(diagonal, relaxation * (0.5 * diagonal + 0.6 * elsewhere));
}

static void SetBlock(Blocks *blocks, const Block *block, const Rows *rows, const int stiff[],
                     double relaxation)
{
  size_t start[BLOCK_ROWS + 1];

  FindSliceStarts(blocks, block, start);
  for (PetscInt r = 0; r < block->rows; r++) {
    const PetscInt i = BlockRow(blocks, block, r), slot = blocks->slot_of_row[block->row + r];
    if (stiff[i] != (int)block->stiff) continue;
    const Row row = RowsAt(rows, i);
    const double divisor =
        block->stiff ? 0 : Divisor(rows, stiff, row, RowDiagonal(row, i), relaxation);
    size_t place = start[slot / LANES] + slot % LANES;
    double rounded_away = 0;

    for (PetscInt k = 0; k < row.length; k++) {
      if (!IsHeld(rows, block, stiff, row, i, k)) continue;
      const double entry = (row.value[k] - (row.column[k] == i ? divisor : 0)) * blocks->unit;
      rounded_away += entry - BlocksPut(blocks, blocks->value, place, entry);
      place += LANES;
    }
    /* The row keeps its sum, so rounding creates no sink, however stiff the row is. */
    if (!block->stiff)
      blocks->inverse[block->slice * LANES + slot] = 1 / (divisor * blocks->unit + rounded_away);
  }
}

PetscErrorCode BlocksSetOperator(Blocks *blocks, const Rows *rows, const int stiff[],
                                 double relaxation)
{
  PetscFunctionBegin;
  if (!blocks->value) {
    PetscCall(BlocksAllocate(blocks->entries * LANES, BlocksValueSize(blocks), &blocks->value));
    PetscCall(BlocksAllocate(blocks->slices * LANES, sizeof(double), &blocks->inverse));
    PetscCall(BlocksAllocate(blocks->slices * LANES, sizeof(double), &blocks->b));
    PetscCall(BlocksAllocate(blocks->length, sizeof(double), &blocks->x));
    for (size_t k = 0; k < blocks->slices * LANES; k++) blocks->inverse[k] = 1;
  }
  for (PetscInt k = 0; k < blocks->count; k++)
    SetBlock(blocks, &blocks->block[k], rows, stiff, relaxation);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BlocksDropValues(Blocks *blocks)
{
  free(blocks->value);
  free(blocks->weight);
  free(blocks->inverse);
  free(blocks->b);
  free(blocks->x);
  blocks->value = blocks->weight = blocks->inverse = blocks->b = blocks->x = NULL;
  return PETSC_SUCCESS;
}

PetscErrorCode BlocksDestroy(Blocks *blocks)
{
  PetscFunctionBegin;
  PetscCall(BlocksDropValues(blocks));
  PetscCall(PetscFree(blocks->stiff_row));
  PetscCall(PetscFree(blocks->slot_of_row));
  PetscCall(PetscFree(blocks->lane_of_slot));
  PetscCall(PetscFree3(blocks->column, blocks->row_of_slot, blocks->home));
  free(blocks->block);
  free(blocks->width);
  free(blocks->source);
  free(blocks->slot_of_lane);
  free(blocks->tile_width);
  free(blocks->coarse_column);
  *blocks = (Blocks){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
