/* The Hilbert curve through a mesh's bounding cube. It gives the partition and the natural
   order. Checkpoints are stored in that order, so the curve must never change. */
#pragma once
#include "mesh/serial/array.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  double lower[3], upper[3];
} ShaleBounds;

/* The longest side. */
double ShaleBoundsSide(const ShaleBounds *bounds);

typedef struct {
  uint64_t key;
  int32_t index;
} ShaleKeyed;

void ShaleCurveKeys(int dim, const ShaleBounds *bounds, int32_t count, const double *points,
                    ShaleKeyed *keyed);

/* The points along the curve, then by coordinates, then by index. The caller frees the result,
   which is NULL if memory ran out. */
ShaleKeyed *ShaleCurveOrder(int dim, const ShaleBounds *bounds, int32_t count,
                            const double *points);

/* A stable sort by key. False if memory ran out. */
bool ShaleKeyedSort(int32_t count, ShaleKeyed *keyed);

/* Lexicographic order: negative, zero or positive. */
int ShalePointsCompare(int dim, const double *a, const double *b);
