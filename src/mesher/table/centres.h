/* Tables that give each fracture by its centre, orientation and size: discs, ellipses and
   rectangles in 3D, and segments in 2D. */
#pragma once
#include "mesher/table/layout.h"

#define DEFAULT_DISC_CORNERS 16

bool ReadCentreRows(const TableReader *reader);
