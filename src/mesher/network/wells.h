/* Wells, as far as the mesh needs them: it gets a vertex wherever a well meets a fracture. */
#pragma once
#include "mesher/network/network.h"
#include "mesher/options.h"

/* Appends both ends of each straight piece of -wells_at. A point well has two equal ends. */
bool WellsRead(const Options *options, int dimension, Points *ends);

typedef struct {
  Point at;
  int fracture;
} WellPoint;

typedef LIST(WellPoint) WellPoints;

/* In 3D: the stages' centres, the places where paths cross polygons, and for each point well the
   nearest place on a polygon. Places within the tolerance count as one. The caller frees the items.
 */
WellPoints WellsLocate(const Network *network, const Box *domain, double tolerance);
