/* The closed, flat parts of the outer boundary that a wellbore crosses or comes near. */
#pragma once
#include "fem/inflow/patch.h"

/* Sets the walls of the patch's bore. fixed_by is that of the boundaries, and may be NULL. */
PetscErrorCode ShalePatchFindWalls(const ShalePatch *patch, const int *fixed_by);
