/* Shapefiles and GeoPackages, through GDAL. */
#pragma once
#include "mesher/read/reading.h"

#define LAYER_MARK_SIZE 16

/* By the first bytes of a file. */
bool LayerDetect(const unsigned char start[LAYER_MARK_SIZE]);
/* The reading's name is the path. */
bool LayerRead(Reading *reading, const unsigned char start[LAYER_MARK_SIZE]);
