/* Values at scattered points in one to three dimensions, and between them. Needs no PETSc. */
#pragma once
#include <stddef.h>

typedef struct {
  double point[3], value;
} ShaleScatterPoint;

/* Linear within the Delaunay simplex around the point, so never outside the values' range. The
   points may all lie on a line or in a plane. Outside their hull the nearest place on it holds, and
   *outside is how far that is. */
double ShaleScatterValue(size_t count, const ShaleScatterPoint points[], const double at[3],
                         double *outside);
