/* Seeded random numbers that are the same with every C library. */
#pragma once
#include "base/hash.h"

#include <math.h>

/* From random bits, a number between 0 and 1, and neither. */
static inline double ShaleUniformOf(uint64_t bits)
{
  return ((double)(bits >> 12) + 0.5) * 0x1p-52;
}

/* From two uniform numbers, a standard normal one, by Box and Muller's transform. */
static inline double ShaleNormalOf(double u, double v)
{
  return sqrt(-2 * log(u)) * cos(2 * M_PI * v);
}

/* The next number of the SplitMix64 sequence whose state is given. */
static inline double ShaleUniform(uint64_t *state)
{
  const uint64_t bits = ShaleHashMix(*state);

  *state += SHALE_HASH_INCREMENT;
  return ShaleUniformOf(bits);
}

static inline double ShaleNormal(uint64_t *state)
{
  const double u = ShaleUniform(state);

  return ShaleNormalOf(u, ShaleUniform(state));
}
