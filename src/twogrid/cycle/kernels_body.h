/* The kernels, written once. kernels.c includes this with NAME, the TARGET attribute, the type in
   which entries are STORED, the WIDTH of a vector, how to GATHER one by 32-bit indices, and how to
   WIDEN stored entries and 16-bit GRAINS to one. */
#define PARTS (LANES / WIDTH)
#define Vector NAME(Vector)
#define Stored NAME(Stored)

typedef double Vector __attribute__((vector_size(WIDTH * sizeof(double)), may_alias));
typedef STORED Stored __attribute__((vector_size(WIDTH * sizeof(STORED)), may_alias));

/* Subtracts a slice's entries times x from sum, and asks for those that are so far ahead. */
TARGET static inline void NAME(Subtract)(const Blocks *blocks, size_t entry, int width, int ahead,
                                         Vector sum[])
{
  const Stored *value = (const Stored *)blocks->value + entry * PARTS;
  const int32_t *column = blocks->column + entry * LANES;
  const double *x = blocks->x;

  for (int k = 0; k < width; k++) {
    Prefetch(value, ahead * LANES * (ptrdiff_t)sizeof(STORED));
    Prefetch(column, ahead * LANES * (ptrdiff_t)sizeof *column);
    for (int p = 0; p < PARTS; p++, column += WIDTH) sum[p] -= WIDEN(value++) * GATHER(x, column);
  }
}

/* The k-th vector of the prolongation's weights, in their unit. */
TARGET static inline Vector NAME(Weight)(const Blocks *blocks, size_t k)
{
  if (blocks->in_grains) return GRAINS((const uint16_t *)blocks->weight + k * WIDTH);
  return WIDEN((const Stored *)blocks->weight + k);
}

/* The sweeps are bound by arithmetic and the transfers by memory. So while a block is swept, this
   fetches the k-th piece of what the next transfer needs. */
static inline void NAME(Prepare)(const Blocks *blocks, const Block *next, size_t k, int vectors)
{
  const size_t first = (next->weight + 4 * k) * LANES, slot = (next->slice + k) * LANES;

  for (size_t m = 0; m < 4; m++) Prefetch(blocks->coarse_column, (ptrdiff_t)(first * 4 + m * LINE));
  for (size_t m = 0; m < 2 && blocks->in_grains; m++)
    Prefetch(blocks->weight, (ptrdiff_t)(first * 2 + m * LINE));
  for (size_t m = slot; vectors && m < slot + LANES; m += LINE / sizeof(double)) {
    Prefetch(blocks->x, (ptrdiff_t)(m * sizeof(double)));
    Prefetch(blocks->b, (ptrdiff_t)(m * sizeof(double)));
    Prefetch(blocks->inverse, (ptrdiff_t)(m * sizeof(double)));
  }
}

TARGET static void NAME(Load)(const Blocks *blocks, const Block *block, const double in[])
{
  const size_t first = block->slice * LANES, slots = (size_t)block->slices * LANES;
  const uint16_t *row = blocks->row_of_slot + first;
  const double *given = in + block->first, scale = block->stiff ? 1 : blocks->unit;
  double *to = (block->stiff ? blocks->x : blocks->b) + first;

  for (size_t k = 0; k < slots; k++) to[k] = scale * given[row[k]];
  if (!block->stiff) memset(blocks->x + first, 0, slots * sizeof(double));
}

TARGET static void NAME(Relax)(const Blocks *blocks, const Block *block, double relaxation,
                               int reverse, const Block *next)
{
  const Vector *b = (const Vector *)blocks->b + block->slice * PARTS;
  const Vector *inverse = (const Vector *)blocks->inverse + block->slice * PARTS;
  const uint16_t *width = blocks->width + block->slice;
  size_t entry = block->entry;

  for (PetscInt s = 0; reverse && s < block->slices; s++) entry += width[s];
  for (PetscInt k = 0; k < block->slices; k++) {
    const PetscInt s = reverse ? block->slices - 1 - k : k;
    Vector *own = (Vector *)blocks->x + (block->slice + s) * PARTS, sum[PARTS];

    if (next) NAME(Prepare)(blocks, next, (size_t)k, reverse);
    if (reverse) entry -= width[s];
    for (int p = 0; p < PARTS; p++) sum[p] = b[s * PARTS + p];
    NAME(Subtract)(blocks, entry, width[s], reverse ? -AHEAD : AHEAD, sum);
    for (int p = 0; p < PARTS; p++)
      own[p] += relaxation * (sum[p] * inverse[s * PARTS + p] - own[p]);
    if (!reverse) entry += width[s];
  }
}

/* Of one slice. A stiff block's own rows have just been solved for, with the others at zero. */
TARGET static inline void NAME(Residual)(const Blocks *blocks, const Block *block, size_t s,
                                         size_t entry, Vector sum[])
{
  const Vector *b = (const Vector *)blocks->b + s * PARTS,
               *x = (const Vector *)blocks->x + s * PARTS;
  const Vector *inverse = (const Vector *)blocks->inverse + s * PARTS;

  for (int p = 0; p < PARTS; p++) sum[p] = (Vector){0};
  for (int p = 0; p < PARTS && !block->stiff; p++) sum[p] = b[p] - x[p] / inverse[p];
  NAME(Subtract)(blocks, entry, blocks->width[s], AHEAD, sum);
}

TARGET static void NAME(Restrict)(const Blocks *blocks, const Block *block, double coarse[])
{
  const double unit = blocks->in_grains ? GRAIN : 1;
  size_t entry = block->entry, at = block->weight;

  for (size_t s = block->slice; s < block->slice + block->slices; entry += blocks->width[s++]) {
    Vector residual[PARTS], part[PARTS];

    NAME(Residual)(blocks, block, s, entry, residual);
    for (int32_t k = 0; k < blocks->coarse_width[s]; k++, at++) {
      const int32_t *column = blocks->coarse_column + at * LANES;
      for (int p = 0; p < PARTS; p++)
        part[p] = NAME(Weight)(blocks, at * PARTS + p) * (unit * residual[p]);
      for (int l = 0; l < LANES; l++) coarse[column[l]] += ((const double *)part)[l];
    }
  }
}

TARGET static void NAME(Prolong)(const Blocks *blocks, const Block *block, const double coarse[])
{
  const double unit = blocks->in_grains ? GRAIN : 1;
  size_t at = block->weight * PARTS;

  for (size_t s = block->slice; s < block->slice + block->slices; s++) {
    Vector *x = (Vector *)blocks->x + s * PARTS, sum[PARTS] = {{0}};

    for (int32_t k = 0; k < blocks->coarse_width[s]; k++)
      for (int p = 0; p < PARTS; p++, at++)
        sum[p] += NAME(Weight)(blocks, at) * GATHER(coarse, blocks->coarse_column + at * WIDTH);
    for (int p = 0; p < PARTS; p++) x[p] += unit * sum[p];
  }
}

TARGET static void NAME(Store)(const Blocks *blocks, const Block *block, double out[])
{
  const uint16_t *slot = blocks->slot_of_row + block->row;
  const double *from = blocks->x + block->slice * LANES,
               scale = block->stiff ? 1 / blocks->unit : 1;
  Vector residual[BLOCK_ROWS / WIDTH];
  size_t entry = block->entry;

  for (PetscInt s = 0; s < block->slices && block->stiff; s++) {
    NAME(Residual)(blocks, block, block->slice + s, entry, residual + s * PARTS);
    entry += blocks->width[block->slice + s];
    from = (const double *)residual;
  }
  for (PetscInt r = 0; r < block->rows; r++) out[block->first + r] = scale * from[slot[r]];
}

static const Kernels NAME(kernels) = {NAME(Load), NAME(Relax), NAME(Restrict), NAME(Prolong),
                                      NAME(Store)};

#undef NAME
#undef STORED
#undef WIDEN
#undef PARTS
#undef Vector
#undef Stored
