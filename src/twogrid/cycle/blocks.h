/* The operator and the prolongation, laid out for the fused cycle.

   Rows are cut into blocks that fit the first-level cache. A block's rows sit in slots, LANES to a
   slice, and no two rows of a slice are coupled, so Gauss-Seidel relaxes a slice at once. After
   the slots come copies of the values outside the block that its rows need, so 16 bits index any
   of them. For the prolongation the same rows are grouped again, LANES to a tile, by the patches
   that they lie in; a tile is a small dense matrix. */
#pragma once
#include "twogrid/matrix/rows.h"

enum { LANES = 16, BLOCK_ROWS = 512, LONGEST_ROW = 2000 };
enum { MOST_SLOTS = BLOCK_ROWS * LANES }; /* if each row needs a slice of its own */

typedef struct {
  /* Stiff rows are solved for exactly, and their slices hold only the couplings to other rows. */
  PetscBool stiff, has_ghosts;
  PetscInt first, rows; /* its range of local rows, or of the stiff rows */
  PetscInt slices, copies, tiles;
  /* Where its parts start in the arrays below. */
  size_t x, slice, entry, copy, row, tile, tile_column;
} Block;

typedef struct {
  PetscInt count, relaxed; /* the stiff blocks come after the relaxed ones */
  Block *block;
  PetscInt stiff_rows, *stiff_row;
  size_t slices, entries, copies, tiles, tile_columns;
  size_t ghosts_at, length; /* x ends with the ghosts */
  PetscInt *home;           /* each local row's place in x */

  uint16_t *width;        /* [slice] */
  uint16_t *column;       /* [entry][LANES], from the block's x */
  int32_t *source;        /* [copy], in x */
  uint16_t *slot_of_row;  /* [row]; for a row of the other kind, any slot */
  uint16_t *row_of_slot;  /* [slice][LANES]; for an empty slot, any row */
  uint16_t *lane_of_slot; /* [slice][LANES], counted from one tile before the block's first */
  uint16_t *slot_of_lane; /* [tile][LANES] */
  int32_t *tile_width;    /* [tile] */
  int32_t *coarse_column; /* [tile_column], local to the prolongation */

  PetscBool single;    /* value and weight hold floats, or else doubles */
  PetscBool in_grains; /* but weight holds 16-bit multiples of GRAIN */
  double unit;         /* a power of two that brings the matrix's entries near one */
  void *value;         /* [entry][LANES], times the unit */
  void *weight;        /* [tile_column][LANES] */
  double *inverse, *b; /* [slice][LANES]: one over the divisor, and the right-hand side */
  double *x;
  /* Only for batches: [entry][LANES], in x; and one block's residual. */
  int32_t *place;
  double *residual;
} Blocks;

/* The flags cover the local columns. */
PETSC_INTERN PetscErrorCode BlocksCreate(const Rows *rows, const int stiff[], Blocks *blocks);
PETSC_INTERN PetscErrorCode BlocksCreateTiles(Blocks *blocks, const Rows *prolongation);

/* Fill in the values, in the precision that blocks->single asks for. */
PETSC_INTERN PetscErrorCode BlocksSetOperator(Blocks *blocks, const Rows *rows, const int stiff[],
                                              double relaxation);
PETSC_INTERN PetscErrorCode BlocksSetProlongation(Blocks *blocks, const Rows *prolongation);
PETSC_INTERN PetscErrorCode BlocksDropValues(Blocks *blocks);
PETSC_INTERN PetscErrorCode BlocksDestroy(Blocks *blocks);

static inline size_t BlocksValueSize(const Blocks *blocks)
{
  return blocks->single ? sizeof(float) : sizeof(double);
}

static inline size_t BlocksWeightSize(const Blocks *blocks)
{
  return blocks->in_grains ? sizeof(uint16_t) : BlocksValueSize(blocks);
}

/* Zeroed memory for so many values of a size, on a cache line's boundary. */
PETSC_INTERN PetscErrorCode BlocksAllocate(size_t count, size_t size, void *values);

/* The local row at a place in the block's range. */
static inline PetscInt BlockRow(const Blocks *blocks, const Block *block, PetscInt place)
{
  return block->stiff ? blocks->stiff_row[block->first + place] : block->first + place;
}

/* Returns the value as it is stored. */
static inline double BlocksPut(const Blocks *blocks, void *values, size_t place, double value)
{
  if (blocks->single) return ((float *)values)[place] = (float)value;
  return ((double *)values)[place] = value;
}

/* The place in the block's range of the row in this slot, or -1 if the slot is empty. */
static inline PetscInt BlockRowInSlot(const Blocks *blocks, const Block *block, PetscInt slot)
{
  const PetscInt r = blocks->row_of_slot[block->slice * LANES + slot];

  return blocks->slot_of_row[block->row + r] == slot ? r : -1;
}
