#pragma once
#include "mesh/mesh.h"
#include "mesh/plex/plex.h"

/* Fills the mesh's unknowns, simplices and sides. Its dimension and length unit are set. */
PetscErrorCode ShaleMeshFlatten(ShaleMesh *mesh, const ShaleSubdomain *share,
                                const ShalePlex *plex);
