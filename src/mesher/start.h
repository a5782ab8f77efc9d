/* The defaults of a mesh for the simulator, which refines it where a run needs that. They depend on
   the fractures alone, so that the cleaned geometry is the same at any size and accuracy. */
#pragma once
#include "mesher/network/network.h"

typedef struct {
  double matrix, fracture, growth; /* of elements */
  double tolerance;                /* for cleaning */
} Start;

Start StartChoose(const Network *network, const Box *domain);
