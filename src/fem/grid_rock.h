/* The rock that -grid_file gives to each of a rank's cells: that of the grid at its centre. */
#pragma once
#include "case/grid/sample.h"
#include "fem/geometry/selection.h"

/* Collective. The core opens no file, so its client calls this before it makes a model of the rock
   on the mesh. It sets rock->mesh_grid, without releasing what was there, and says how much of the
   mesh is outside the grid or inactive. The file is not read if earlier, which may be NULL, has the
   same grid on the same mesh. */
PetscErrorCode ShaleGridRockLoad(const ShaleMesh *mesh, const ShaleRockCase *earlier,
                                 ShaleRockCase *rock);
