/* Geometry as well-known text: a column of a table, as QGIS, PostGIS and GeoPandas export it, or a
   geometry a line. */
#pragma once
#include "mesher/read/reading.h"

bool WktDetect(const char *text);
bool WktParse(Reading *reading, const char *text);
