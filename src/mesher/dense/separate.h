/* Cleans a 3D network by shifting fractures slightly, until their near misses are wide enough to
   mesh. The same pairs touch as before. */
#pragma once
#include "mesher/dense/scene.h"

#include <stdint.h>

/* No fracture moves by more than most, nor by more than a 200th of its size unless that is below
   least. The scene's margin must be SEPARATION_MARGIN times most. */
typedef struct {
  double least, most;
  bool also_abutting; /* whose contacts may then become thin overshoots */
  uint64_t seed;
} Separation;

#define SEPARATION_MARGIN 5

/* Moves the network's points. Returns how many fractures moved, and how far the farthest did. */
int SceneSeparate(Scene *scene, const Separation *settings, double *farthest);
