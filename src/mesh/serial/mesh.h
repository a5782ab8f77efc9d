/* A serial simplex mesh: a whole file, or one rank's subdomain. Needs no PETSc.
   Every function that returns false has run out of memory. */
#pragma once
#include "mesh/serial/curve.h"

enum { SHALE_NO_REGION = -1 };

typedef struct {
  int dim;
  int32_t vertex_count, cell_count;
  double *coordinates;   /* [vertex_count][dim], in the file's unit */
  int32_t *cells;        /* [cell_count][dim + 1] */
  int32_t *cell_region;  /* [cell_count] */
  int32_t *facet_region; /* [cell_count][dim + 1], of the facet opposite each corner, or none */
} ShaleSerialMesh;

/* Allocates the arrays for the dimension and the counts that are set. */
bool ShaleSerialAllocate(ShaleSerialMesh *serial);
void ShaleSerialDestroy(ShaleSerialMesh *serial);
ShaleBounds ShaleSerialBounds(const ShaleSerialMesh *serial);

/* dim! times the signed volume of a cell. */
double ShaleSerialDeterminant(const ShaleSerialMesh *serial, int32_t cell);

/* The dim vertices of the facet at this place in facet_region. */
void ShaleSerialFacet(const ShaleSerialMesh *serial, int32_t slot, int32_t *vertices);

/* Numbers the vertices along the curve, and sorts each cell's corners and then the cells. Where
   they are given, fills new_vertex[old vertex] and old_cell[new cell]. */
bool ShaleSerialSort(ShaleSerialMesh *serial, const ShaleBounds *bounds, int32_t *new_vertex,
                     int32_t *old_cell);
