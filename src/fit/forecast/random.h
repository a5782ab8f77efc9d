/* Seeded numbers that depend only on what they are for, not on the order of asking. */
#pragma once
#include "base/random.h"

/* Standard normal. Draws 2k and 2k + 1 are opposite, which keeps a
   small sample centred. */
static inline double FitNormal(uint64_t seed, int purpose, int draw)
{
  const uint64_t a =
      ShaleHashMix(ShaleHashMix(ShaleHashMix(seed) + (uint64_t)purpose) + (uint64_t)(draw / 2));

  return (draw % 2 ? -1 : 1) * ShaleNormalOf(ShaleUniformOf(a), ShaleUniformOf(ShaleHashMix(a)));
}
