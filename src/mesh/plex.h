/* The mesh as a distributed DMPlex, which decides who owns each facet and numbers the unknowns. */
#pragma once
#include "mesh/share.h"

#include <petscdmplex.h>

/* Points are the share's cells, then its vertices, then facets, then edges in 3D. The label
   "fractures" is 1 on fracture facets and "boundary" on outer ones. The local section has one
   unknown at each vertex, and a second at each fracture vertex. */
typedef struct {
  DM dm;
  PetscInt first_vertex, first_facet;
  int32_t *facet_region; /* [facets] */
} ShalePlex;

PetscErrorCode ShalePlexCreate(const ShaleShare *share, ShalePlex *plex);
PetscErrorCode ShalePlexDestroy(ShalePlex *plex);

/* A facet's dim vertices, ascending and counted from the first vertex. */
PetscErrorCode ShalePlexFacetVertices(const ShalePlex *plex, PetscInt facet, PetscInt vertices[3]);

/* Sets the point SF. Each shared point belongs to the lowest rank that holds it. */
PetscErrorCode ShalePlexSharePoints(const ShalePlex *plex, const ShaleShare *share,
                                    const ShaleParts *facets, const ShaleParts *edges);
