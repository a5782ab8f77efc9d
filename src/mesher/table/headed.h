/* Two formats that are a block of column descriptions above a table: ZMAP's lines and polygons, and
   Petrel's points with attributes. */
#pragma once
#include "mesher/read/reading.h"

bool HeadedDetect(const char *text);
bool HeadedParse(Reading *reading, const char *text);
