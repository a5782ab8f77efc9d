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
    for (PetscInt first = 0; first < n; first += BLOCK_ROWS) {
      const Block block = {.stiff = (PetscBool)kind,
                           .first = first,
                           .rows = PetscMin(n - first, BLOCK_ROWS),
                           .row = placed};
      placed += (size_t)block.rows;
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
    PetscInt length = block->stiff ? 0 : row.length - (row.column[row.length - 1] < rows->count);
    for (PetscInt k = 0; k < row.length && block->stiff; k++) length += !stiff[row.column[k]];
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
  PetscInt slice_of[BLOCK_ROWS + 1], barred[BLOCK_ROWS + 1], filled[BLOCK_ROWS + 1] = {0}, open = 0;

  for (PetscInt r = 0; r <= BLOCK_ROWS; r++) {
    slice_of[r] = BLOCK_ROWS;
    barred[r] = -1;
  }
  for (PetscInt m = 0; m < sorted->count; m++) {
    const PetscInt r = sorted->place[m];
    const Row row = RowsAt(rows, BlockRow(blocks, block, r));
    for (PetscInt k = 0; k < row.length && !block->stiff; k++) {
      const size_t other = (size_t)(row.column[k] - block->first);
      barred[slice_of[PetscMin(other, BLOCK_ROWS)]] = r;
    }
    while (filled[open] == LANES) open++;
    PetscInt s = open;
    while (filled[s] == LANES || barred[s] == r) s++;
    if (s == block->slices) width[block->slices++] = (uint16_t)sorted->length[r];
    slice_of[r] = s;
    const PetscInt slot = s * LANES + filled[s]++;
    blocks->slot_of_row[block->row + r] = (uint16_t)slot;
    blocks->home[BlockRow(blocks, block, r)] = (PetscInt)block->slice * LANES + slot;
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
    PetscCheck((blocks->slices + BLOCK_ROWS) * LANES + rows->ghosts < INT32_MAX, PETSC_COMM_SELF,
               PETSC_ERR_USER_INPUT, "too many rows on one rank; use more ranks");
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void ListColumns(const Rows *rows, const int stiff[], Blocks *blocks, Block *block)
{
  const uint16_t *slot_of_row = blocks->slot_of_row + block->row;
  uint16_t *row_of_slot = blocks->row_of_slot + block->slice * LANES;
  size_t start[BLOCK_ROWS + 1];
  uint16_t first_row = 0; /* of the block's own kind; empty slots name it */

  while (block->slices && stiff[BlockRow(blocks, block, first_row)] != (int)block->stiff)
    first_row++;
  FindSliceStarts(blocks, block, start);
  for (PetscInt s = 0; s < block->slices; s++) {
    for (int l = 0; l < LANES; l++) row_of_slot[s * LANES + l] = first_row;
    for (size_t at = start[s]; at < start[s + 1]; at += LANES)
      for (int l = 0; l < LANES; l++)
        blocks->column[at + l] = (int32_t)((block->slice + s) * LANES + l);
  }
  for (PetscInt r = 0; r < block->rows; r++) {
    const PetscInt i = BlockRow(blocks, block, r), slot = slot_of_row[r];
    if (stiff[i] != (int)block->stiff) continue;
    const Row row = RowsAt(rows, i);
    int32_t *column = blocks->column + start[slot / LANES] + slot % LANES;

    row_of_slot[slot] = (uint16_t)r;
    if (row.column[row.length - 1] >= rows->count) block->has_ghosts = PETSC_TRUE;
    for (PetscInt k = 0; k < row.length; k++) {
      if (!IsHeld(rows, block, stiff, row, i, k)) continue;
      *column = (int32_t)blocks->home[row.column[k]];
      column += LANES;
    }
  }
}

PetscErrorCode BlocksCreate(const Rows *rows, const int stiff[], Blocks *blocks)
{
  PetscFunctionBegin;
  *blocks = (Blocks){0};
  PetscCall(CutIntoBlocks(rows, stiff, blocks));
  PetscCall(PetscMalloc1(rows->count + rows->ghosts, &blocks->home));
  PetscCall(PlaceRows(rows, stiff, blocks));
  blocks->length = blocks->slices * LANES;
  for (PetscInt g = 0; g < rows->ghosts; g++)
    blocks->home[rows->count + g] = (PetscInt)blocks->length++;
  PetscCall(AllocateAligned(blocks->entries * LANES, sizeof *blocks->column, &blocks->column));
  PetscCall(PetscMalloc1(blocks->slices * LANES, &blocks->row_of_slot));
  for (PetscInt k = 0; k < blocks->count; k++) ListColumns(rows, stiff, blocks, &blocks->block[k]);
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
    PetscCall(AllocateAligned(blocks->entries * LANES, BlocksValueSize(blocks), &blocks->value));
    PetscCall(AllocateAligned(blocks->slices * LANES, sizeof(double), &blocks->inverse));
    PetscCall(AllocateAligned(blocks->slices * LANES, sizeof(double), &blocks->b));
    PetscCall(AllocateAligned(blocks->length, sizeof(double), &blocks->x));
    for (size_t k = 0; k < blocks->slices * LANES; k++) blocks->inverse[k] = 1;
  }
  for (PetscInt k = 0; k < blocks->count; k++)
    SetBlock(blocks, &blocks->block[k], rows, stiff, relaxation);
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

static void SetWeights(Blocks *blocks, const Block *block, const Rows *prolongation)
{
  const PetscInt spare = prolongation->owned_columns + prolongation->ghosts;
  size_t start[BLOCK_ROWS + 1];

  start[0] = block->weight * LANES;
  for (PetscInt s = 0; s < block->slices; s++)
    start[s + 1] = start[s] + (size_t)blocks->coarse_width[block->slice + s] * LANES;
  for (size_t at = start[0]; at < start[block->slices]; at += LANES)
    for (int l = 0; l < LANES; l++) blocks->coarse_column[at + l] = (int32_t)(spare + l);
  for (PetscInt r = 0; r < block->rows; r++) {
    const PetscInt i = BlockRow(blocks, block, r);
    const size_t slot = (size_t)blocks->home[i] - block->slice * LANES;
    if (slot >= (size_t)block->slices * LANES) continue; /* a row of the other kind */
    const Row row = RowsAt(prolongation, i);
    size_t at = start[slot / LANES] + slot % LANES;

    for (PetscInt k = 0; k < row.length; k++, at += LANES) {
      blocks->coarse_column[at] = (int32_t)row.column[k];
      if (blocks->in_grains) ((uint16_t *)blocks->weight)[at] = (uint16_t)(row.value[k] / GRAIN);
      else BlocksPut(blocks, blocks->weight, at, row.value[k]);
    }
  }
}

PetscErrorCode BlocksSetProlongation(Blocks *blocks, const Rows *prolongation)
{
  PetscFunctionBegin;
  blocks->in_grains = IsInGrains(prolongation);
  PetscCall(AllocateAligned(blocks->slices, sizeof(int32_t), &blocks->coarse_width));
  for (PetscInt i = 0; i < prolongation->count; i++) {
    int32_t *width = &blocks->coarse_width[blocks->home[i] / LANES];
    *width = PetscMax(*width, (int32_t)RowsLength(prolongation, i));
  }
  blocks->weights = 0;
  for (Block *block = blocks->block; block < blocks->block + blocks->count; block++) {
    block->weight = blocks->weights;
    for (PetscInt s = 0; s < block->slices; s++)
      blocks->weights += blocks->coarse_width[block->slice + s];
  }
  PetscCall(AllocateAligned(blocks->weights * LANES, sizeof(int32_t), &blocks->coarse_column));
  PetscCall(AllocateAligned(blocks->weights * LANES, BlocksWeightSize(blocks), &blocks->weight));
  for (PetscInt k = 0; k < blocks->count; k++) SetWeights(blocks, &blocks->block[k], prolongation);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BlocksDropValues(Blocks *blocks)
{
  free(blocks->coarse_width);
  free(blocks->coarse_column);
  blocks->coarse_width = blocks->coarse_column = NULL;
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
  PetscCall(PetscFree(blocks->row_of_slot));
  PetscCall(PetscFree(blocks->home));
  free(blocks->block);
  free(blocks->width);
  free(blocks->column);
  *blocks = (Blocks){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
