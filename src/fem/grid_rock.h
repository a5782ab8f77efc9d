/* The rock that -grid_file gives to each of a rank's cells: that of the grid at its centre. */
#pragma once
#include "case/grid/sample.h"
#include "fem/geometry/selection.h"

/* Collective. Also says how much of the mesh is outside the grid, or inactive. */
PetscErrorCode ShaleGridRockCreate(const ShaleMesh *mesh, const ShaleGrid *grid,
                                   ShaleGridSample *sample);
