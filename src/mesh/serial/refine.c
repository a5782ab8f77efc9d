/* Uniform refinement. A tetrahedron's inner octahedron is cut along its shortest diagonal, which
   keeps the cells' shapes and is the same choice whatever the order of the corners. */
#include "mesh/serial/refine.h"
#include "mesh/serial/entities.h"

#include <string.h>

/* A node of a cell is a corner or the middle of an edge, named by the bits of its corners. */
typedef uint8_t Child[4];

static const uint8_t EDGES[6] = {3, 5, 6, 9, 10, 12};
static const Child TRIANGLES[4] = {{1, 3, 5}, {2, 6, 3}, {4, 5, 6}, {3, 6, 5}};
static const Child TIPS[4] = {{1, 3, 5, 9}, {2, 3, 6, 10}, {4, 5, 6, 12}, {8, 9, 10, 12}};
static const Child AROUND_DIAGONAL[3][4] = {
    {{3, 12, 5, 6}, {3, 12, 6, 10}, {3, 12, 10, 9}, {3, 12, 9, 5}},
    {{5, 10, 3, 6}, {5, 10, 6, 12}, {5, 10, 12, 9}, {5, 10, 9, 3}},
    {{6, 9, 3, 5}, {6, 9, 5, 12}, {6, 9, 12, 10}, {6, 9, 10, 3}}};

static int ShortestDiagonal(const double *coordinates, const int32_t node[16])
{
  const double *best_end = NULL;
  double best_length = 0;
  int best = 0;

  for (int k = 0; k < 3; k++) {
    const double *a = coordinates + (size_t)3 * node[AROUND_DIAGONAL[k][0][0]];
    const double *b = coordinates + (size_t)3 * node[AROUND_DIAGONAL[k][0][1]];
    const double *end = ShalePointsCompare(3, a, b) < 0 ? a : b;
    double length = 0;

    for (int d = 0; d < 3; d++) length += (a[d] - b[d]) * (a[d] - b[d]);
    /* Rounded, so that a tie is one with and without fused multiply-adds. */
    length = (float)length;
    if (!best_end || length < best_length ||
        (length == best_length && ShalePointsCompare(3, end, best_end) < 0)) {
      best = k;
      best_length = length;
      best_end = end;
    }
  }
  return best;
}

/* A child's facet lies on its parent's facet k if none of its nodes involves corner k. */
static void AddChildren(const ShaleSerialMesh *coarse, size_t parent, const int32_t node[16],
                        const Child children[4], ShaleSerialMesh *fine)
{
  const size_t corners = coarse->dim + 1;

  for (int i = 0; i < 4; i++) {
    const size_t cell = fine->cell_count++;

    fine->cell_region[cell] = coarse->cell_region[parent];
    for (size_t k = 0; k < corners; k++) {
      unsigned absent = (1U << corners) - 1;

      for (size_t j = 0; j < corners; j++)
        if (j != k) absent &= ~(unsigned)children[i][j];
      fine->cells[cell * corners + k] = node[children[i][k]];
      fine->facet_region[cell * corners + k] =
          absent ? coarse->facet_region[parent * corners + __builtin_ctz(absent)] : SHALE_NO_REGION;
    }
  }
}

static void AddMidpoints(const ShaleSerialMesh *coarse, const ShaleEntities *edges,
                         double *coordinates)
{
  const size_t dim = coarse->dim;
  double *midpoints = coordinates + coarse->vertex_count * dim;

  memcpy(coordinates, coarse->coordinates, coarse->vertex_count * dim * sizeof(double));
  for (size_t e = 0; e < (size_t)edges->count; e++)
    for (size_t d = 0; d < dim; d++)
      midpoints[e * dim + d] = (coordinates[edges->vertices[2 * e] * dim + d] +
                                coordinates[edges->vertices[2 * e + 1] * dim + d]) /
                               2;
}

static void SplitCells(const ShaleSerialMesh *coarse, const ShaleEntities *edges,
                       ShaleSerialMesh *fine)
{
  const size_t corners = coarse->dim + 1, edge_count = corners * coarse->dim / 2;

  fine->cell_count = 0;
  for (size_t c = 0; c < (size_t)coarse->cell_count; c++) {
    int32_t node[16] = {0};

    for (size_t k = 0; k < corners; k++) node[1 << k] = coarse->cells[c * corners + k];
    for (size_t e = 0; e < edge_count; e++)
      node[EDGES[e]] = coarse->vertex_count + edges->number[c * edge_count + e];
    AddChildren(coarse, c, node, coarse->dim == 2 ? TRIANGLES : TIPS, fine);
    if (coarse->dim == 3)
      AddChildren(coarse, c, node, AROUND_DIAGONAL[ShortestDiagonal(fine->coordinates, node)],
                  fine);
  }
}

bool ShaleSerialRefine(ShaleSerialMesh *serial)
{
  ShaleSerialMesh fine = {.dim = serial->dim};
  ShaleEntities edges;
  bool ok;

  if (serial->cell_count > INT32_MAX >> (serial->dim + 2) || !ShaleEntitiesEdges(serial, &edges))
    return false;
  fine.vertex_count = serial->vertex_count + edges.count;
  fine.cell_count = serial->cell_count << serial->dim;
  ok = ShaleSerialAllocate(&fine);
  if (ok) {
    AddMidpoints(serial, &edges, fine.coordinates);
    SplitCells(serial, &edges, &fine);
    ShaleSerialDestroy(serial);
    *serial = fine;
  }
  ShaleEntitiesDestroy(&edges);
  return ok;
}
