/* A corner-point grid. COORD gives a straight pillar at each corner of each column, and ZCORN the
   depth of each cell's eight corners on them. */
#pragma once
#include "case/grid/frame.h"
#include "case/grid/points.h"

typedef struct {
  double *lines; /* [ny + 1][nx + 1][6]: two points on each pillar */
  ShaleGridBounds bounds;
} ShalePillars;

/* The caller frees pillars->lines, also after a failure. */
bool ShalePillarsRead(const ShaleGrid *grid, ShalePillars *pillars, ShaleMessage *message);

bool ShalePillarsLocate(const ShaleGrid *grid, const ShalePillars *pillars, ShaleGridPoints *points,
                        ShaleMessage *message);
