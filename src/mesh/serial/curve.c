#include "mesh/serial/curve.h"

#include <math.h>
#include <string.h>

enum { LEVELS = 21, STATES = 24, BATCH = 4, DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS };

/* One level of the curve: a state and an orthant give the place along it and the next state. */
typedef struct {
  uint8_t place, state;
} Step;

double ShaleBoundsSide(const ShaleBounds *bounds)
{
  double side = 0;

  for (int d = 0; d < 3; d++) side = fmax(side, bounds->upper[d] - bounds->lower[d]);
  return side;
}

static unsigned RotateLeft(unsigned bits, int by, int dim)
{
  by %= dim;
  return ((bits << by) | (bits >> (dim - by))) & ((1U << dim) - 1);
}

static unsigned Gray(unsigned i)
{
  return i ^ (i >> 1);
}

/* A state is the corner where the curve enters a cube and the axis along which it leaves
   (Hamilton, Compact Hilbert Indices, 2006). */
static void TabulateSteps(int dim, Step steps[STATES][8])
{
  for (int axis = 0; axis < dim; axis++)
    for (unsigned entry = 0; entry < 1U << dim; entry++)
      for (unsigned place = 0; place < 1U << dim; place++) {
        const unsigned orthant = RotateLeft(Gray(place), axis + 1, dim) ^ entry;
        const unsigned corner = place ? Gray((place - 1) & ~1U) : 0;
        const int turn = place ? __builtin_ctz(~((place - 1) | 1U)) : 0;
        const unsigned next_entry = entry ^ RotateLeft(corner, axis + 1, dim);
        const unsigned next_axis = (unsigned)((axis + turn + 1) % dim);

        steps[8 * axis + entry][orthant] = (Step){place, 8 * next_axis + next_entry};
      }
}

/* Moves bit k of 21 to bit 3 k. */
static uint64_t Spread(uint64_t bits)
{
  bits = (bits | bits << 32) & 0x1f00000000ffffU;
  bits = (bits | bits << 16) & 0x1f0000ff0000ffU;
  bits = (bits | bits << 8) & 0x100f00f00f00f00fU;
  bits = (bits | bits << 4) & 0x10c30c30c30c30c3U;
  return (bits | bits << 2) & 0x1249249249249249U;
}

/* The orthant that holds the point at each level, in three bits each. */
static uint64_t Orthants(int dim, const double *lower, double side, const double *point)
{
  const double last = (1 << LEVELS) - 1;
  uint64_t orthants = 0;

  for (int d = 0; d < dim; d++) {
    const double scaled = (point[d] - lower[d]) / side * (last + 1);

    orthants |= Spread((uint32_t)(scaled > last ? last : scaled > 0 ? scaled : 0)) << d;
  }
  return orthants;
}

/* Each step waits for the one before, so several points go down the levels together. */
void ShaleCurveKeys(int dim, const ShaleBounds *bounds, int32_t count, const double *points,
                    ShaleKeyed *keyed)
{
  Step steps[STATES][8] = {0};
  const double side = ShaleBoundsSide(bounds);

  TabulateSteps(dim, steps);
  for (int32_t first = 0; first < count; first += BATCH) {
    uint64_t orthants[BATCH] = {0}, key[BATCH] = {0};
    Step step[BATCH] = {0};

    for (int i = 0; i < BATCH && first + i < count; i++)
      orthants[i] = Orthants(dim, bounds->lower, side, points + (size_t)(first + i) * dim);
    for (int level = LEVELS - 1; level >= 0; level--)
      for (int i = 0; i < BATCH; i++) {
        step[i] = steps[step[i].state][orthants[i] >> 3 * level & 7];
        key[i] = key[i] << dim | step[i].place;
      }
    for (int i = 0; i < BATCH && first + i < count; i++)
      keyed[first + i] = (ShaleKeyed){key[i], first + i};
  }
}

bool ShaleKeyedSort(int32_t count, ShaleKeyed *keyed)
{
  ShaleKeyed *spare = ShaleArray(count, sizeof *spare), *from = keyed, *to = spare;
  uint64_t used = 0;

  if (!spare) return false;
  for (int32_t i = 0; i < count; i++) used |= keyed[i].key;
  for (int shift = 0; shift < 64 && used >> shift; shift += DIGIT_BITS) {
    int32_t start[DIGITS + 1] = {0};
    ShaleKeyed *const sorted = to;

    for (int32_t i = 0; i < count; i++) start[(from[i].key >> shift) % DIGITS + 1]++;
    for (int digit = 0; digit < DIGITS; digit++) start[digit + 1] += start[digit];
    for (int32_t i = 0; i < count; i++) to[start[(from[i].key >> shift) % DIGITS]++] = from[i];
    to = from;
    from = sorted;
  }
  if (from != keyed) memcpy(keyed, from, count * sizeof *keyed);
  free(spare);
  return true;
}

int ShalePointsCompare(int dim, const double *a, const double *b)
{
  for (int d = 0; d < dim; d++)
    if (a[d] != b[d]) return a[d] < b[d] ? -1 : 1;
  return 0;
}

typedef struct {
  int dim;
  const double *points;
} Cloud;

static int CompareTied(const void *left, const void *right, void *context)
{
  const Cloud *cloud = context;
  const size_t a = ((const ShaleKeyed *)left)->index, b = ((const ShaleKeyed *)right)->index;
  const int order = ShalePointsCompare(cloud->dim, cloud->points + a * cloud->dim,
                                       cloud->points + b * cloud->dim);

  return order ? order : (a > b) - (a < b);
}

ShaleKeyed *ShaleCurveOrder(int dim, const ShaleBounds *bounds, int32_t count, const double *points)
{
  ShaleKeyed *keyed = ShaleArray(count, sizeof *keyed);
  Cloud cloud = {dim, points};

  if (keyed) ShaleCurveKeys(dim, bounds, count, points, keyed);
  if (!keyed || !ShaleKeyedSort(count, keyed)) {
    free(keyed);
    return NULL;
  }
  for (int32_t first = 0, end = 0; first < count; first = end) {
    while (end < count && keyed[end].key == keyed[first].key) end++;
    if (end > first + 1) qsort_r(keyed + first, end - first, sizeof *keyed, CompareTied, &cloud);
  }
  return keyed;
}
