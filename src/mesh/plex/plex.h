/* The distributed DMPlex.

   Its points are the cells, then the owned vertices, then the ghost vertices. A cell's cone is its
   vertices, since linear elements need no facets or edges. Coordinates are in metres. The local
   section has the fields "matrix" and "fracture", with any number of unknowns of each at a vertex.
 */
#pragma once
#include "mesh/plex/layout.h"

#include <petscdmplex.h>

/* Leaves out what only PETSc's own traversals and viewers need; ShalePlexComplete adds it. */
PetscErrorCode ShalePlexCreate(const ShaleSubdomain *subdomain, const ShaleLayout *layout,
                               PetscReal length_unit, DM *dm);

/* Collective, and only once. Adds the supports, and makes the ranks agree on shared vertices'
 * labels. */
PetscErrorCode ShalePlexComplete(DM dm);

/* Replaces a complete DM by one that also has facets and edges, with labels on the facets. */
PetscErrorCode ShalePlexInterpolate(const ShaleSubdomain *subdomain, const ShaleLayout *layout,
                                    DM *dm);
