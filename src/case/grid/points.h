#pragma once
#include <math.h>
#include <stdbool.h>
#include <stddef.h>

/* Points in a grid's own coordinates, and the cells that hold them. */
typedef struct {
  size_t count;
  const double *coordinates; /* [count][3] */
  size_t *cells;             /* [count]; the nearest cell for a point outside the grid */
  bool *outside;             /* [count] */
  size_t layer; /* from 1, for a plan view, whose points have no depth of their own; else 0 */
} ShaleGridPoints;

/* How far a position is from a range: 0 inside it, and within round-off of it. */
static inline double ShaleRangeDistance(double position, double low, double high)
{
  const double distance = position < low ? low - position : position - high;

  return distance > 1e-9 * fabs(high - low) ? distance : 0;
}
