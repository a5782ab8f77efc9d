/* A grid's rock at the points of one rank: the file is read again, for their cells only. */
#pragma once
#include "case/grid/frame.h"

/* What the grid does not give is NaN. */
typedef struct {
  double permeability[3]; /* along the mesh's axes, m^2 */
  double narrowing[3];    /* what NTG multiplies each of them by */
  double porosity;
  double net;    /* the share of the volume that holds gas: NTG times MULTPV */
  bool inactive; /* by ACTNUM, or without pore volume; then it is all but empty and sealed */
  bool unset;    /* an array of the file has no value here */
  bool oblique;  /* its permeabilities along i and j differ, and these are not the mesh's axes */
} ShaleGridRock;

typedef struct {
  size_t *slots; /* for each point, its position in rocks */
  bool *outside; /* for each point; such a point has its nearest cell's rock */
  ShaleGridRock *rocks;
} ShaleGridSample;

/* points has three values for each point, and is overwritten. A failure may concern one rank only.
   Destroy the sample also after it. */
bool ShaleGridSampleAt(const ShaleGrid *grid, const ShaleMeshExtents *mesh, size_t count,
                       double *points, ShaleGridSample *sample, ShaleMessage *message);
void ShaleGridSampleDestroy(ShaleGridSample *sample);
