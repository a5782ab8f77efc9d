/* The mesh as a distributed DMPlex, which decides who owns each facet and numbers the unknowns. */
#pragma once
#include "mesh/parallel/subdomain.h"

#include <petscdmplex.h>

/* Points are the share's cells, then its fracture and outer facets, then its vertices. The label
   "fractures" is 1 on fracture facets and "boundary" on outer ones. The local section has one
   unknown at each vertex, and a second at each fracture vertex.

   The cone of a cell or facet is its vertices, ascending. Linear elements need no other facets and
   no edges, which in 3D would take more memory than the whole solver. */
typedef struct {
  DM dm;
  PetscInt first_facet, first_vertex, end;
  int32_t *facet_region; /* [facets] */
} ShalePlex;

PetscErrorCode ShalePlexCreate(const ShaleSubdomain *share, ShalePlex *plex);
PetscErrorCode ShalePlexDestroy(ShalePlex *plex);

/* Sets the point SF. Each shared point belongs to the lowest rank that holds it. */
PetscErrorCode ShalePlexSharePoints(const ShalePlex *plex, const ShaleSubdomain *share,
                                    const ShaleEntities *facets);
