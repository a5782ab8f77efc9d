/* The edges and facets of a serial mesh. A function that returns false has run out of memory. */
#pragma once
#include "mesh/serial/mesh.h"

/* The distinct edges or triangles of some simplices, in the order of their lowest vertex. */
typedef struct {
  int32_t count;
  int32_t *vertices; /* [count][size], ascending */
  int32_t *number;   /* [simplices][entities of each] */
} ShaleEntities;

/* The simplices themselves, which have two or three corners. */
bool ShaleEntitiesDistinct(int32_t vertex_count, int32_t count, int corners,
                           const int32_t *simplices, ShaleEntities *entities);
/* Facet k of a cell lies opposite corner k. */
bool ShaleEntitiesFacets(const ShaleSerialMesh *serial, ShaleEntities *facets);
/* A cell's edges are in the order 01, 02, 12, 03, 13, 23. */
bool ShaleEntitiesEdges(const ShaleSerialMesh *serial, ShaleEntities *edges);
/* The entity with these vertices, which are sorted in place, or -1. */
int32_t ShaleEntitiesFind(const ShaleEntities *entities, int size, int32_t *vertices);
void ShaleEntitiesDestroy(ShaleEntities *entities);
