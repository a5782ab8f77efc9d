/* The operator and the prolongation, laid out for the fused cycle.

   Rows are cut into blocks that fit the first-level cache. A block's rows sit in slots, LANES to a
   slice, and no two rows of a slice are coupled, so Gauss-Seidel relaxes a slice at once. Both
   matrices are stored slice by slice, with rows padded to one length (sliced ELLPACK). */
#pragma once
#include "twogrid/matrix/rows.h"

enum { LANES = 16, BLOCK_ROWS = 512, LONGEST_ROW = 2000 };

typedef struct {
  /* Stiff rows are solved for exactly, and their slices hold only the couplings to other rows. */
  PetscBool stiff, has_ghosts;
  PetscInt first, rows; /* its range of local rows, or of the stiff rows */
  PetscInt slices;
  size_t slice, entry, row, weight; /* where its parts start in the arrays below */
} Block;

typedef struct {
  PetscInt count, relaxed; /* the stiff blocks come after the relaxed ones */
  Block *block;
  PetscInt stiff_rows, *stiff_row;
  size_t slices, entries, weights;
  size_t length;  /* of x, which has the slots and then the ghosts */
  PetscInt *home; /* each local column's place in x */

  uint16_t *width;        /* [slice] */
  int32_t *column;        /* [entry][LANES], in x; padding names its own slot */
  uint16_t *slot_of_row;  /* [row]; for a row of the other kind, any slot */
  uint16_t *row_of_slot;  /* [slice][LANES]; for an empty slot, any row */
  int32_t *coarse_width;  /* [slice] */
  int32_t *coarse_column; /* [weight][LANES]; padding names one of LANES spare columns at the end */

  PetscBool single;    /* value and weight hold floats, or else doubles */
  PetscBool in_grains; /* but weight holds 16-bit multiples of GRAIN */
  double unit;         /* a power of two that brings the matrix's entries near one */
  void *value;         /* [entry][LANES], times the unit */
  void *weight;        /* [weight][LANES], of the prolongation */
  double *inverse, *b; /* [slice][LANES]: one over the divisor, and the right-hand side */
  double *x;
} Blocks;

/* The flags cover the local columns. */
PETSC_INTERN PetscErrorCode BlocksCreate(const Rows *rows, const int stiff[], Blocks *blocks);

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
