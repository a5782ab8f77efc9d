/* Steele, Lea and Flood's SplitMix64: the same numbers with every C library. */
#pragma once
#include <math.h>
#include <stdint.h>

/* Between 0 and 1, and neither. */
static inline double RandomUniform(uint64_t *state)
{
  uint64_t z = *state += 0x9e3779b97f4a7c15U;

  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
  z = (z ^ z >> 27) * 0x94d049bb133111ebU;
  return ((double)((z ^ z >> 31) >> 12) + 0.5) * 0x1p-52;
}

static inline double RandomNormal(uint64_t *state)
{
  const double radius = sqrt(-2 * log(RandomUniform(state)));

  return radius * cos(2 * M_PI * RandomUniform(state));
}
