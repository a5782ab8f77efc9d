#pragma once
#include "mesh/serial/mesh.h"

/* Splits every cell into 2^dim. The result depends on the coordinates alone, not on any numbering,
   so that ranks refine their subdomains without a message and still agree. False if memory ran out.
 */
bool ShaleSerialRefine(ShaleSerialMesh *serial);
