/* A mesh whose vertices have moved, with the numbering and the partition that it had before. */
#pragma once
#include "case/mesh_arrays.h"
#include "mesh/mesh.h"

/* Collective. mesh was made from the arrays `from`, without refinement, and `to` differs from those
   in its coordinates alone. moved borrows all but its coordinates from mesh, so its DM is not
   moved. It serves for building a model. */
PetscErrorCode ShaleMovedMeshInit(const ShaleMesh *mesh, const ShaleMeshArrays *from,
                                  const ShaleMeshArrays *to, ShaleMesh *moved);
PetscErrorCode ShaleMovedMeshClear(ShaleMesh *moved);
