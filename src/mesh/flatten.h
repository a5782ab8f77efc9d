#pragma once
#include "mesh/mesh.h"
#include "mesh/plex/layout.h"

/* Fills the mesh's halo, unknowns, simplices and sides from its DM. Without copy_cells, the cells
   go on reading their corners from the DM's cones. */
PetscErrorCode ShaleMeshFlatten(ShaleMesh *mesh, const ShaleSubdomain *subdomain,
                                const ShaleLayout *layout, bool copy_cells);
