/* Hashes for checksums and seeded numbers. Stored files depend on these exact values. */
#pragma once
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define SHALE_HASH_INCREMENT 0x9e3779b97f4a7c15U

/* The SplitMix64 step, with Steele, Lea and Flood's increment and Stafford's constants. */
static inline uint64_t ShaleHashMix(uint64_t x)
{
  x += SHALE_HASH_INCREMENT;
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9U;
  x = (x ^ (x >> 27)) * 0x94d049bb133111ebU;
  return x ^ (x >> 31);
}

/* The hash of a sequence, taken one word further. */
static inline uint64_t ShaleHash(uint64_t hash, uint64_t word)
{
  return ShaleHashMix(hash ^ word);
}

/* A number as a word; the same for both zeros. */
static inline uint64_t ShaleBits(double value)
{
  uint64_t bits = 0;

  if (value != 0) memcpy(&bits, &value, sizeof bits);
  return bits;
}

/* A sum over 8-byte words that stand at positions from first on. The parts of an array may be
   hashed apart and added. */
static inline uint64_t ShaleHashWords(const void *words, size_t first, size_t count)
{
  uint64_t sum = 0, word;

  for (size_t i = 0; i < count; i++) {
    memcpy(&word, (const char *)words + 8 * i, 8);
    sum += ShaleHashMix(word ^ ShaleHashMix(first + i));
  }
  return sum;
}
