/* Coordinates in which the rock along a well is isotropic: x'_d = scale_d (x_d - origin_d). The
   scales keep volumes as they are. */
#pragma once
#include "fem/inflow/bore.h"
#include "fem/rock.h"

typedef struct {
  PetscReal scale[3];
  ShaleMesh mesh; /* the rock's, with coordinates of its own */
  ShaleBore bore;
} ShaleWellFrame;

/* corners has three values for each. The bore's radius is that of a well without skin which acts as
   one with a negative skin does. */
PetscErrorCode ShaleWellFrameInit(const ShaleRock *rock, const ShaleWellCase *well, int count,
                                  const double corners[], ShaleWellFrame *frame);
PetscErrorCode ShaleWellFrameClear(ShaleWellFrame *frame);

/* The scalar that stands for a cell's diagonal tensor in the flow to a leg. */
PetscReal ShaleWellFrameConductivity(const ShaleWellFrame *frame, const ShaleLeg *leg,
                                     const PetscReal tensor[3]);
