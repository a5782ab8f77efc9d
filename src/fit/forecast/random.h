/* Seeded numbers that depend only on what they are for, not on the order of asking. */
#pragma once
#include "base/hash.h"

#include <math.h>

/* Standard normal, by Box and Muller's transform. Draws 2k and 2k + 1 are opposite, which keeps a
   small sample centred. */
static inline double FitNormal(uint64_t seed, int purpose, int draw)
{
  const uint64_t a =
      ShaleHashMix(ShaleHashMix(ShaleHashMix(seed) + (uint64_t)purpose) + (uint64_t)(draw / 2));
  const double u = ((double)(a >> 11) + 1) * 0x1p-53, v = (double)(ShaleHashMix(a) >> 11) * 0x1p-53;

  return (draw % 2 ? -1 : 1) * sqrt(-2 * log(u)) * cos(2 * M_PI * v);
}
