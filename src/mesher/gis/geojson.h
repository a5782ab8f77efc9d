/* GeoJSON. Jansson parses it, so that a build without GDAL reads it too, and so that a link in the
   file is never followed. */
#pragma once
#include "mesher/read/reading.h"

bool GeoJsonDetect(const char *text);
bool GeoJsonParse(Reading *reading, const char *text);
