/* A well's point or path: as the options give it, and as it lies in a mesh. */
#pragma once
#include "case/options.h"
#include "case/tables/survey.h"

typedef struct {
  int count; /* of values; 0 for a well in a box or group */
  double *values;
  bool is_point;
  /* A list of numbers has the mesh's number of axes. A survey has three values for each corner. */
  ShaleSurvey survey;
  double foot; /* in m, if it is far out on a map and was given in feet; else 0 */
  char option[112];
  bool clipped; /* to the interval that is open to flow */
  ShaleNotices *notices;
} ShaleWellPath;

/* Reads the options with the current prefix, and returns how many of point and path are given. */
int ShaleWellPathRead(ShaleOptions *options, const ShaleTextOptions *text, ShaleZAxis z_axis,
                      ShaleWellPath *path);
void ShaleWellPathDestroy(ShaleWellPath *path);

/* The corners in a mesh of that dimension and extent, three values each. A 2D mesh takes a survey's
   plan view. z_is_depth and length_unit are what the mesh's file says. The caller frees *corners,
   also after a failure. */
bool ShaleWellPathPlace(const ShaleWellPath *path, int dim, const double lower[3],
                        const double upper[3], bool z_is_depth, double length_unit, int *count,
                        double **corners, ShaleMessage *message);
