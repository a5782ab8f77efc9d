/* The kernels, written once. kernels.c includes this with NAME, the TARGET attribute, the type in
   which entries are STORED, the WIDTH of a vector, a GATHER by 16-bit indices, a vector's SUM, and
   how to WIDEN stored entries and 16-bit GRAINS to a vector. */
#define PARTS (LANES / WIDTH)
#define Vector NAME(Vector)
#define Stored NAME(Stored)

typedef double Vector __attribute__((vector_size(WIDTH * sizeof(double)), may_alias));
typedef STORED Stored __attribute__((vector_size(WIDTH * sizeof(STORED)), may_alias));

/* Brings the block's copies of outside values up to date, and returns its x. */
TARGET static inline double *NAME(Refresh)(const Blocks *blocks, const Block *block)
{
  const int32_t *source = blocks->source + block->copy;
  double *x = blocks->x + block->x, *copy = x + block->slices * LANES;

  for (PetscInt k = 0; k < block->copies; k++) copy[k] = blocks->x[source[k]];
  return x;
}

/* Subtracts a slice's entries times x from sum, and asks for those that are so far ahead. */
TARGET static inline void NAME(Subtract)(const Blocks *blocks, size_t entry, int width, int ahead,
                                         const double x[], Vector sum[])
{
  const Stored *value = (const Stored *)blocks->value + entry * PARTS;
  const uint16_t *column = blocks->column + entry * LANES;

  for (int k = 0; k < width; k++) {
    Prefetch(value, ahead * LANES * (ptrdiff_t)sizeof(STORED));
    Prefetch(column, ahead * LANES * (ptrdiff_t)sizeof *column);
    for (int p = 0; p < PARTS; p++, column += WIDTH) sum[p] -= WIDEN(value++) * GATHER(x, column);
  }
}

/* The k-th vector of the prolongation's weights, in their unit. */
TARGET static inline Vector NAME(Weight)(const void *weight, PetscBool in_grains, size_t k)
{
  Prefetch(weight, (ptrdiff_t)((k * WIDTH + AHEAD * LANES) * (in_grains ? 2 : sizeof(STORED))));
  if (in_grains) return GRAINS((const uint16_t *)weight + k * WIDTH);
  return WIDEN((const Stored *)weight + k);
}

/* The sweeps are bound by arithmetic and the transfers by memory. So while a block is swept, this
   fetches the k-th piece of what the next transfer needs. */
static inline void NAME(Prepare)(const Blocks *blocks, const Block *next, size_t k, int vectors)
{
  const size_t lines = blocks->in_grains ? 4 : 7;
  const size_t first = next->tile_column * LANES * (blocks->in_grains ? 2 : sizeof(STORED));

  for (size_t m = 0; m < lines; m++)
    Prefetch(blocks->weight, (ptrdiff_t)(first + (k * lines + m) * LINE));
  for (size_t m = k * LANES; vectors && m < (k + 1) * LANES; m += LINE / sizeof(double)) {
    Prefetch(blocks->x + next->x, (ptrdiff_t)(m * sizeof(double)));
    Prefetch(blocks->b + next->slice * LANES, (ptrdiff_t)(m * sizeof(double)));
    Prefetch(blocks->inverse + next->slice * LANES, (ptrdiff_t)(m * sizeof(double)));
  }
}

TARGET static void NAME(Load)(const Blocks *blocks, const Block *block, const double in[])
{
  const uint16_t *row = blocks->row_of_slot + block->slice * LANES;
  Vector *b = (Vector *)blocks->b + block->slice * PARTS, *x = (Vector *)(blocks->x + block->x);

  for (PetscInt k = 0; k < block->slices * PARTS; k++, row += WIDTH) {
    const Vector given = GATHER(in + block->first, row);
    x[k] = block->stiff ? given : (Vector){0};
    if (!block->stiff) b[k] = given * blocks->unit;
  }
}

TARGET static void NAME(Relax)(const Blocks *blocks, const Block *block, double relaxation,
                               int reverse, const Block *next)
{
  const Vector *b = (const Vector *)blocks->b + block->slice * PARTS;
  const Vector *inverse = (const Vector *)blocks->inverse + block->slice * PARTS;
  const uint16_t *width = blocks->width + block->slice;
  double *x = NAME(Refresh)(blocks, block);
  size_t entry = block->entry;

  for (PetscInt s = 0; reverse && s < block->slices; s++) entry += width[s];
  for (PetscInt k = 0; k < block->slices; k++) {
    const PetscInt s = reverse ? block->slices - 1 - k : k;
    Vector *own = (Vector *)x + s * PARTS, sum[PARTS];

    if (next) NAME(Prepare)(blocks, next, (size_t)k, reverse);
    if (reverse) entry -= width[s];
    for (int p = 0; p < PARTS; p++) sum[p] = b[s * PARTS + p];
    NAME(Subtract)(blocks, entry, width[s], reverse ? -AHEAD : AHEAD, x, sum);
    for (int p = 0; p < PARTS; p++)
      own[p] += relaxation * (sum[p] * inverse[s * PARTS + p] - own[p]);
    if (!reverse) entry += width[s];
  }
}

/* A stiff block's own rows have just been solved for, with the others at zero. */
TARGET static void NAME(Residual)(const Blocks *blocks, const Block *block, Vector residual[])
{
  const Vector *b = (const Vector *)blocks->b + block->slice * PARTS;
  const Vector *inverse = (const Vector *)blocks->inverse + block->slice * PARTS;
  const uint16_t *width = blocks->width + block->slice;
  const double *x = NAME(Refresh)(blocks, block);
  size_t entry = block->entry;

  for (PetscInt s = 0; s < block->slices; entry += width[s++]) {
    Vector sum[PARTS] = {{0}};
    for (int p = 0; p < PARTS && !block->stiff; p++)
      sum[p] = b[s * PARTS + p] - ((const Vector *)x)[s * PARTS + p] / inverse[s * PARTS + p];
    NAME(Subtract)(blocks, entry, width[s], AHEAD, x, sum);
    for (int p = 0; p < PARTS; p++) residual[s * PARTS + p] = sum[p];
  }
}

TARGET static void NAME(Restrict)(const Blocks *blocks, const Block *block, double coarse[])
{
  const void *weight = blocks->weight;
  const PetscBool in_grains = blocks->in_grains;
  const double unit = in_grains ? GRAIN : 1;
  size_t place = block->tile_column * PARTS;
  const int32_t *column = blocks->coarse_column + block->tile_column;
  const uint16_t *slot = blocks->slot_of_lane + block->tile * LANES;
  Vector residual[MOST_SLOTS / WIDTH];

  NAME(Residual)(blocks, block, residual);
  for (PetscInt t = 0; t < block->tiles; t++) {
    Vector r[PARTS];
    for (int p = 0; p < PARTS; p++, slot += WIDTH) r[p] = GATHER((const double *)residual, slot);
    for (int32_t k = 0; k < blocks->tile_width[block->tile + t]; k++) {
      Vector sum = NAME(Weight)(weight, in_grains, place++) * r[0];
      for (int p = 1; p < PARTS; p++) sum += NAME(Weight)(weight, in_grains, place++) * r[p];
      coarse[*column++] += unit * SUM(sum);
    }
  }
}

TARGET static void NAME(Prolong)(const Blocks *blocks, const Block *block, const double coarse[])
{
  const void *weight = blocks->weight;
  const PetscBool in_grains = blocks->in_grains;
  const double unit = in_grains ? GRAIN : 1;
  size_t place = block->tile_column * PARTS;
  const int32_t *column = blocks->coarse_column + block->tile_column;
  const uint16_t *lane = blocks->lane_of_slot + block->slice * LANES;
  Vector *x = (Vector *)(blocks->x + block->x), sums[(BLOCK_ROWS + LANES) / WIDTH];

  for (int p = 0; p < PARTS; p++) sums[p] = (Vector){0};
  for (PetscInt t = 0; t < block->tiles; t++) {
    Vector sum[PARTS] = {{0}};
    for (int32_t k = 0; k < blocks->tile_width[block->tile + t]; k++) {
      const double factor = unit * coarse[*column++];
      for (int p = 0; p < PARTS; p++) sum[p] += NAME(Weight)(weight, in_grains, place++) * factor;
    }
    for (int p = 0; p < PARTS; p++) sums[(t + 1) * PARTS + p] = sum[p];
  }
  for (PetscInt k = 0; k < block->slices * PARTS; k++, lane += WIDTH)
    x[k] += GATHER((const double *)sums, lane);
}

TARGET static void NAME(Store)(const Blocks *blocks, const Block *block, double out[])
{
  const uint16_t *slot = blocks->slot_of_row + block->row;
  const double *from = blocks->x + block->x, scale = block->stiff ? 1 / blocks->unit : 1;
  Vector residual[BLOCK_ROWS / WIDTH];

  if (block->stiff) {
    NAME(Residual)(blocks, block, residual);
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
