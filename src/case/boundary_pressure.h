/* A boundary's pressure, which may vary in space:

     p(x) = (the table's value at x, or else the constant) + gradient . (x - origin) */
#pragma once
#include "case/options.h"
#include "case/tables/scatter.h"
#include "text/text.h"

typedef struct {
  double constant; /* NaN on a flux boundary */
  int gradient_count, origin_count;
  double gradient[3], origin[3];
  size_t count; /* of the table's points */
  ShaleScatterPoint *points;
  bool axes[3]; /* those that the table has; its points are 0 along the others */
} ShaleBoundaryPressure;

/* Reads the options with the current prefix. The caller frees pressure->points. */
void ShaleBoundaryPressureRead(ShaleOptions *options, const ShaleTextOptions *text,
                               ShaleBoundaryPressure *pressure);

static inline bool ShaleBoundaryPressureVaries(const ShaleBoundaryPressure *pressure)
{
  return pressure->gradient_count || pressure->count;
}

/* *outside is the distance from the point to the hull of the table's points, or 0. */
double ShaleBoundaryPressureAt(const ShaleBoundaryPressure *pressure, const double point[3],
                               double *outside);
