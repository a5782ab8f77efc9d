/* Makes the polygons of a file planar, if they are so within the file's rounding. */
#pragma once
#include "mesher/read/reading.h"

/* Sets the reading's rounding. It must see the numbers as the file has them. */
void PolygonsMeasureRounding(Reading *reading);
/* Fails for a polygon that is warped, or whose sides cross. */
bool PolygonsFlatten(const Reading *reading);
