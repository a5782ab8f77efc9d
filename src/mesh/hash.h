/* Hashes of several words. A mesh's identity is made of these, so they must never change. */
#pragma once
#include "base/hash.h"

static inline uint64_t ShaleHash(uint64_t hash, uint64_t word)
{
  return ShaleHashMix(hash ^ word);
}

/* The same for both zeros. */
static inline uint64_t ShaleBits(double value)
{
  uint64_t bits = 0;

  if (value != 0) memcpy(&bits, &value, sizeof bits);
  return bits;
}
