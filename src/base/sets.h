/* Disjoint sets (union-find) as an array of parents, in which a set's root is its own parent. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

/* Puts each item into a set of its own, and returns the array. */
static inline int32_t *ShaleSetsInit(int32_t parents[], int32_t count)
{
  for (int32_t i = 0; i < count; i++) parents[i] = i;
  return parents;
}

static inline int32_t ShaleSetsRoot(int32_t parents[], int32_t item)
{
  while (parents[item] != item) item = parents[item] = parents[parents[item]];
  return item;
}

/* The joined set keeps the root of b. Returns whether the two were apart. */
static inline bool ShaleSetsJoin(int32_t parents[], int32_t a, int32_t b)
{
  a = ShaleSetsRoot(parents, a);
  b = ShaleSetsRoot(parents, b);
  parents[a] = b;
  return a != b;
}
