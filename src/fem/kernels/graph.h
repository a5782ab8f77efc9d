/* The edges of this rank's cells and fracture facets, over its local unknowns. Element geometry is
   cached as weights on them. An edge on a border between ranks has part of its weight on each.

   Rows are stored in slices of eight, column by column, so that a vector instruction serves eight
   rows. Short rows are padded with edges from the unknown to itself. */
#pragma once
#include "base/error.h"
#include "base/simd.h"
#include "mesh/mesh.h"

#define SHALE_SLICE 8

typedef struct {
  PetscInt rows, widest;
  size_t *start; /* [slices + 1] */
  size_t size;   /* the length of columns and of any array of weights */
  int32_t *columns;
  ShaleSimd simd; /* the best that this processor has */
} ShaleGraph;

PetscErrorCode ShaleGraphInit(const ShaleMesh *mesh, ShaleGraph *graph);
PetscErrorCode ShaleGraphClear(ShaleGraph *graph);

/* A row's entries stand at first, first + SHALE_SLICE, ... before end, by rising column. */
static inline size_t ShaleGraphFirst(const ShaleGraph *graph, PetscInt row)
{
  return graph->start[row / SHALE_SLICE] + row % SHALE_SLICE;
}

static inline size_t ShaleGraphEnd(const ShaleGraph *graph, PetscInt row)
{
  return graph->start[row / SHALE_SLICE + 1];
}

/* The entry of an edge that exists. */
static inline size_t ShaleGraphFind(const ShaleGraph *graph, PetscInt row, PetscInt column)
{
  size_t entry = ShaleGraphFirst(graph, row);

  while (graph->columns[entry] != column) entry += SHALE_SLICE;
  return entry;
}

/* Weights on the edges, and values at the rows. */
typedef struct {
  const double *weights, *values;
} ShaleFlux;

/* outflow_i += sum_j weight_ij (value_i - value_j) for each flux: exactly zero for uniform values.
 */
void ShaleGraphAddFluxes(const ShaleGraph *graph, int count, const ShaleFlux fluxes[],
                         double *outflow);
