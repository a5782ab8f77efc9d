/* The DM's labels. "fractures" and "boundary" are 1 on the fractures and on the outer boundary. The
   values of "Cell Sets", "Face Sets" and "Vertex Sets" are the tags of the mesh's groups, as in
   PETSc's own Gmsh reader. A vertex has the labels of all its facets. */
#pragma once
#include "mesh/plex/layout.h"

#include <petscdmplex.h>

/* From this rank's cells alone. */
PetscErrorCode ShaleLabelCellsAndVertices(const ShaleSubdomain *subdomain,
                                          const ShaleLayout *layout, DM dm);
/* Collective. Adds what other ranks' cells say of shared vertices. */
PetscErrorCode ShaleLabelSharedVertices(DM dm);
/* For an interpolated DM. */
PetscErrorCode ShaleLabelFacets(const ShaleSubdomain *subdomain, const ShaleLayout *layout, DM dm);
