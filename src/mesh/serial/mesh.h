/* A serial simplex mesh: a whole file, or one rank's share of it. Needs no PETSc.
   Every function that returns false has run out of memory. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { SHALE_NO_REGION = -1 };

typedef struct {
  int dim;
  int32_t vertex_count, cell_count;
  double *coordinates;   /* [vertex_count][dim], in the file's unit */
  int32_t *cells;        /* [cell_count][dim + 1] */
  int32_t *cell_region;  /* [cell_count] */
  int32_t *facet_region; /* [cell_count][dim + 1], of the facet opposite each corner, or none */
} ShaleSerialMesh;

typedef struct {
  double lower[3], upper[3];
} ShaleBounds;

/* The distinct edges or triangles of some simplices, in the order of their lowest vertex. */
typedef struct {
  int32_t count;
  int32_t *vertices; /* [count][size], ascending */
  int32_t *number;   /* [simplices][parts of each] */
} ShaleEntities;

/* Uninitialised memory, also for a count of zero; NULL if there is none. */
void *ShaleArray(size_t count, size_t size);

/* Allocates the arrays for the dimension and the counts that are set. */
bool ShaleSerialAllocate(ShaleSerialMesh *piece);
void ShaleSerialDestroy(ShaleSerialMesh *piece);
ShaleBounds ShaleSerialBounds(const ShaleSerialMesh *piece);
/* The longest side. */
double ShaleBoundsSide(const ShaleBounds *bounds);

/* dim! times the signed volume of a cell. */
double ShaleSerialDeterminant(const ShaleSerialMesh *piece, int32_t cell);

/* The dim vertices of the facet at this place in facet_region. */
void ShaleSerialFacet(const ShaleSerialMesh *piece, int32_t slot, int32_t *vertices);

/* Numbers the vertices along the curve, and sorts each cell's corners and then the cells. Where
   they are given, fills new_vertex[old vertex] and old_cell[new cell]. */
bool ShaleSerialSort(ShaleSerialMesh *piece, const ShaleBounds *bounds, int32_t *new_vertex,
                     int32_t *old_cell);

/* Splits every cell into 2^dim. The result depends on the coordinates alone, not on any
   numbering, so that ranks refine their pieces without a message and still agree. */
bool ShaleSerialRefine(ShaleSerialMesh *piece);

/* The simplices themselves, which have two or three corners. */
bool ShaleEntitiesDistinct(int32_t vertex_count, int32_t count, int corners,
                           const int32_t *simplices, ShaleEntities *parts);
/* Facet k of a cell lies opposite corner k. */
bool ShaleEntitiesFacets(const ShaleSerialMesh *piece, ShaleEntities *facets);
/* A cell's edges are in the order 01, 02, 12, 03, 13, 23. */
bool ShaleEntitiesEdges(const ShaleSerialMesh *piece, ShaleEntities *edges);
/* The part with these vertices, which are sorted in place, or -1. */
int32_t ShaleEntitiesFind(const ShaleEntities *parts, int size, int32_t *vertices);
void ShaleEntitiesDestroy(ShaleEntities *parts);
