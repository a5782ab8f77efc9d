#include "twogrid/batch/kernels.h"

#define INLINE static inline __attribute__((always_inline))

typedef double Batch[BATCH];

INLINE void Scale(double out[], double factor, const double in[])
{
#pragma omp simd
  for (int l = 0; l < BATCH; l++) out[l] = factor * in[l];
}

/* Four rows of a slice go together, which hides the latency of their sums. */
enum { GROUP = 4 };

/* Subtracts the entries times x from sum, for the rows from this lane on. */
INLINE void Subtract(const Blocks *blocks, size_t entry, int width, int lane, Batch sum[GROUP])
{
  const Batch *x = (const Batch *)blocks->x;

  for (size_t at = entry * LANES + lane; at < (entry + width) * LANES; at += LANES)
    for (int g = 0; g < GROUP; g++) {
      const double value = blocks->single ? ((const float *)blocks->value)[at + g]
                                          : ((const double *)blocks->value)[at + g];
      AddScaled(BATCH, sum[g], -value, x[blocks->column[at + g]]);
    }
}

/* One entry of the prolongation for each row of a slice. */
INLINE void ReadWeights(const Blocks *blocks, size_t column, double weight[LANES])
{
  const size_t at = column * LANES;

  if (blocks->in_grains)
    for (int l = 0; l < LANES; l++) weight[l] = GRAIN * ((const uint16_t *)blocks->weight)[at + l];
  else if (blocks->single)
    for (int l = 0; l < LANES; l++) weight[l] = ((const float *)blocks->weight)[at + l];
  else memcpy(weight, (const double *)blocks->weight + at, LANES * sizeof *weight);
}

CLONED static void Load(const Blocks *blocks, const Block *block, const double in[])
{
  const uint16_t *row = blocks->row_of_slot + block->slice * LANES;
  const Batch *given = (const Batch *)in + block->first;
  Batch *b = (Batch *)blocks->b + block->slice * LANES,
        *x = (Batch *)blocks->x + block->slice * LANES;

  for (PetscInt r = 0; r < block->rows; r++) __builtin_prefetch(given[r], 0, 2);
  if (!block->stiff) memset(x, 0, sizeof *x * block->slices * LANES);
  for (PetscInt k = 0; k < block->slices * LANES; k++)
    Scale(block->stiff ? x[k] : b[k], block->stiff ? 1 : blocks->unit, given[row[k]]);
}

CLONED static void Relax(const Blocks *blocks, const Block *block, double relaxation, int reverse,
                         const Block *next)
{
  const Batch *b = (const Batch *)blocks->b + block->slice * LANES;
  const double *inverse = blocks->inverse + block->slice * LANES;
  const uint16_t *width = blocks->width + block->slice;
  Batch *x = (Batch *)blocks->x + block->slice * LANES;
  size_t entry = block->entry;

  for (PetscInt s = 0; reverse && s < block->slices; s++) entry += width[s];
  for (PetscInt k = 0; k < block->slices; k++) {
    const PetscInt s = reverse ? block->slices - 1 - k : k;

    if (reverse) entry -= width[s];
    for (int lane = 0; lane < LANES; lane += GROUP) {
      const PetscInt slot = s * LANES + lane;
      Batch sum[GROUP];

      for (int g = 0; g < GROUP && next && reverse && k < next->slices; g++) {
        __builtin_prefetch((Batch *)blocks->x + (next->slice + k) * LANES + lane + g, 1, 2);
        __builtin_prefetch((Batch *)blocks->b + (next->slice + k) * LANES + lane + g, 0, 2);
      }
      for (int g = 0; g < GROUP; g++) Scale(sum[g], 1, b[slot + g]);
      Subtract(blocks, entry, width[s], lane, sum);
      for (int g = 0; g < GROUP; g++) {
        Scale(sum[g], relaxation * inverse[slot + g], sum[g]);
        AddScaled(BATCH, sum[g], 1 - relaxation, x[slot + g]);
        Scale(x[slot + g], 1, sum[g]);
      }
    }
    if (!reverse) entry += width[s];
  }
}

/* Of one slice. A stiff block's own rows have just been solved for. */
INLINE void Residual(const Blocks *blocks, const Block *block, size_t s, size_t entry,
                     Batch residual[LANES])
{
  for (int lane = 0; lane < LANES; lane += GROUP) {
    const size_t slot = s * LANES + lane;
    Batch sum[GROUP] = {{0}};

    for (int g = 0; g < GROUP && !block->stiff; g++) {
      Scale(sum[g], 1, ((const Batch *)blocks->b)[slot + g]);
      AddScaled(BATCH, sum[g], -1 / blocks->inverse[slot + g],
                ((const Batch *)blocks->x)[slot + g]);
    }
    Subtract(blocks, entry, blocks->width[s], lane, sum);
    for (int g = 0; g < GROUP; g++) Scale(residual[lane + g], 1, sum[g]);
  }
}

CLONED static void Restrict(const Blocks *blocks, const Block *block, double coarse[])
{
  size_t entry = block->entry, at = block->weight;

  for (size_t s = block->slice; s < block->slice + block->slices; entry += blocks->width[s++]) {
    _Alignas(64) Batch residual[LANES];

    Residual(blocks, block, s, entry, residual);
    for (int32_t k = 0; k < blocks->coarse_width[s]; k++, at++) {
      double weight[LANES];

      ReadWeights(blocks, at, weight);
      for (int l = 0; l < LANES; l++)
        AddScaled(BATCH, ((Batch *)coarse)[blocks->coarse_column[at * LANES + l]], weight[l],
                  residual[l]);
    }
  }
}

CLONED static void Prolong(const Blocks *blocks, const Block *block, const double coarse[])
{
  size_t at = block->weight;

  for (size_t s = block->slice; s < block->slice + block->slices; s++) {
    _Alignas(64) Batch sum[LANES] = {{0}};

    for (int32_t k = 0; k < blocks->coarse_width[s]; k++, at++) {
      double weight[LANES];

      ReadWeights(blocks, at, weight);
      for (int l = 0; l < LANES; l++)
        AddScaled(BATCH, sum[l], weight[l],
                  ((const Batch *)coarse)[blocks->coarse_column[at * LANES + l]]);
    }
    for (int l = 0; l < LANES; l++)
      AddScaled(BATCH, ((Batch *)blocks->x)[s * LANES + l], 1, sum[l]);
  }
}

CLONED static void Store(const Blocks *blocks, const Block *block, double out[])
{
  const uint16_t *slot = blocks->slot_of_row + block->row;
  Batch *from = (Batch *)blocks->x + block->slice * LANES;
  _Alignas(64) Batch residual[BLOCK_ROWS];
  size_t entry = block->entry;

  for (PetscInt s = 0; s < block->slices && block->stiff; s++) {
    Residual(blocks, block, block->slice + s, entry, residual + s * LANES);
    entry += blocks->width[block->slice + s];
    from = residual;
  }
  for (PetscInt r = 0; r < block->rows; r++)
    Scale(((Batch *)out)[block->first + r], block->stiff ? 1 / blocks->unit : 1, from[slot[r]]);
}

const Kernels BatchKernels = {Load, Relax, Restrict, Prolong, Store};
