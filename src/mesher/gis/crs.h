/* Brings a map into the coordinate system of the mesh. A map in metres or feet keeps its numbers,
   and the mesh records the unit. One whose numbers are not lengths is projected. */
#pragma once
#include "mesher/read/reading.h"

/* Applies the system that the user or the file names to the points just read. */
bool CrsApply(Reading *reading);

/* If the map was projected and the points are still in its former system, projects them too, and
   sets converted. */
bool CrsFollowMap(const Network *network, Point *points, int count, bool *converted,
                  ShaleMessage *message);

/* A field or an outcrop in degrees is a tiny box far from the origin, within the globe's range. */
bool LooksLikeDegrees(const Box *box);
/* Fails with advice. The evidence is a phrase such as "the columns are". */
bool RefuseDegrees(const char *name, const char *evidence, ShaleMessage *message);
