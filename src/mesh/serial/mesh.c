#include "mesh/serial/mesh.h"

#include "mesh/serial/curve.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

void *ShaleArray(size_t count, size_t size)
{
  return reallocarray(NULL, count ? count : 1, size);
}

bool ShaleSerialAllocate(ShaleSerialMesh *piece)
{
  piece->coordinates = ShaleArray(piece->vertex_count, piece->dim * sizeof(double));
  piece->cells = ShaleArray(piece->cell_count, (piece->dim + 1) * sizeof(int32_t));
  piece->cell_region = ShaleArray(piece->cell_count, sizeof(int32_t));
  piece->facet_region = ShaleArray(piece->cell_count, (piece->dim + 1) * sizeof(int32_t));
  if (piece->coordinates && piece->cells && piece->cell_region && piece->facet_region) return true;
  ShaleSerialDestroy(piece);
  return false;
}

void ShaleSerialDestroy(ShaleSerialMesh *piece)
{
  free(piece->coordinates);
  free(piece->cells);
  free(piece->cell_region);
  free(piece->facet_region);
  *piece = (ShaleSerialMesh){.dim = piece->dim};
}

ShaleBounds ShaleSerialBounds(const ShaleSerialMesh *piece)
{
  ShaleBounds bounds = {0};

  for (int d = 0; d < piece->dim; d++) {
    bounds.lower[d] = DBL_MAX;
    bounds.upper[d] = -DBL_MAX;
    for (size_t v = 0; v < (size_t)piece->vertex_count; v++) {
      const double x = piece->coordinates[v * piece->dim + d];

      if (x < bounds.lower[d]) bounds.lower[d] = x;
      if (x > bounds.upper[d]) bounds.upper[d] = x;
    }
  }
  return bounds;
}

double ShaleBoundsSide(const ShaleBounds *bounds)
{
  double side = 0;

  for (int d = 0; d < 3; d++) side = fmax(side, bounds->upper[d] - bounds->lower[d]);
  return side;
}

double ShaleSerialDeterminant(const ShaleSerialMesh *piece, int32_t cell)
{
  const size_t dim = piece->dim;
  const int32_t *corner = piece->cells + cell * (dim + 1);
  double e[3][3] = {[2][2] = 1};

  for (size_t k = 0; k < dim; k++)
    for (size_t d = 0; d < dim; d++)
      e[k][d] =
          piece->coordinates[corner[k + 1] * dim + d] - piece->coordinates[corner[0] * dim + d];
  return e[2][2] * (e[0][0] * e[1][1] - e[0][1] * e[1][0]) +
         e[2][1] * (e[0][2] * e[1][0] - e[0][0] * e[1][2]) +
         e[2][0] * (e[0][1] * e[1][2] - e[0][2] * e[1][1]);
}

void ShaleSerialFacet(const ShaleSerialMesh *piece, int32_t slot, int32_t *vertices)
{
  const int opposite = slot % (piece->dim + 1);

  for (int k = 0; k < piece->dim; k++)
    vertices[k] = piece->cells[slot - opposite + k + (k >= opposite)];
}

static bool SortVertices(const ShaleSerialMesh *piece, const ShaleBounds *bounds, double *sorted,
                         int32_t *new_vertex)
{
  const size_t dim = piece->dim;
  ShaleKeyed *order = ShaleCurveOrder(piece->dim, bounds, piece->vertex_count, piece->coordinates);

  if (!order) return false;
  for (int32_t v = 0; v < piece->vertex_count; v++) {
    new_vertex[order[v].index] = v;
    for (size_t d = 0; d < dim; d++)
      sorted[v * dim + d] = piece->coordinates[order[v].index * dim + d];
  }
  free(order);
  return true;
}

static void SortCorners(ShaleSerialMesh *piece, const int32_t *new_vertex)
{
  const size_t corners = piece->dim + 1;

  for (int32_t c = 0; c < piece->cell_count; c++) {
    int32_t *cell = piece->cells + c * corners, *regions = piece->facet_region + c * corners;

    for (size_t k = 0; k < corners; k++) {
      const int32_t vertex = new_vertex[cell[k]], region = regions[k];
      size_t j = k;

      for (; j > 0 && cell[j - 1] > vertex; j--) {
        cell[j] = cell[j - 1];
        regions[j] = regions[j - 1];
      }
      cell[j] = vertex;
      regions[j] = region;
    }
  }
}

static int CompareCells(const void *left, const void *right, void *context)
{
  const ShaleSerialMesh *piece = context;
  const size_t corners = piece->dim + 1;
  const int32_t a = *(const int32_t *)left, b = *(const int32_t *)right;

  for (size_t k = 1; k < corners; k++)
    if (piece->cells[a * corners + k] != piece->cells[b * corners + k])
      return piece->cells[a * corners + k] - piece->cells[b * corners + k];
  return a - b;
}

/* Buckets by first corner hold a few cells each, so this takes linear time. */
static bool OrderCells(ShaleSerialMesh *piece, int32_t *old_cell)
{
  const size_t corners = piece->dim + 1;
  int32_t *end = calloc((size_t)piece->vertex_count + 1, sizeof *end);

  if (!end) return false;
  for (int32_t c = 0; c < piece->cell_count; c++) end[piece->cells[c * corners] + 1]++;
  for (int32_t v = 0; v < piece->vertex_count; v++) end[v + 1] += end[v];
  for (int32_t c = 0; c < piece->cell_count; c++) old_cell[end[piece->cells[c * corners]]++] = c;
  for (int32_t v = 0, first = 0; v < piece->vertex_count; first = end[v++])
    if (end[v] > first + 1)
      qsort_r(old_cell + first, end[v] - first, sizeof *old_cell, CompareCells, piece);
  free(end);
  return true;
}

static void CopyCells(const ShaleSerialMesh *from, const int32_t *old_cell, ShaleSerialMesh *to)
{
  const size_t corners = from->dim + 1;

  for (int32_t c = 0; c < from->cell_count; c++) {
    to->cell_region[c] = from->cell_region[old_cell[c]];
    for (size_t k = 0; k < corners; k++) {
      to->cells[c * corners + k] = from->cells[old_cell[c] * corners + k];
      to->facet_region[c * corners + k] = from->facet_region[old_cell[c] * corners + k];
    }
  }
}

bool ShaleSerialSort(ShaleSerialMesh *piece, const ShaleBounds *bounds, int32_t *new_vertex,
                     int32_t *old_cell)
{
  ShaleSerialMesh sorted = *piece;
  int32_t *vertices = new_vertex ? new_vertex : ShaleArray(piece->vertex_count, sizeof *vertices);
  int32_t *cells = old_cell ? old_cell : ShaleArray(piece->cell_count, sizeof *cells);
  bool ok = ShaleSerialAllocate(&sorted) && vertices && cells &&
            SortVertices(piece, bounds, sorted.coordinates, vertices);

  if (ok) SortCorners(piece, vertices);
  ok = ok && OrderCells(piece, cells);
  if (ok) CopyCells(piece, cells, &sorted);
  ShaleSerialDestroy(ok ? piece : &sorted);
  if (ok) *piece = sorted;
  if (!new_vertex) free(vertices);
  if (!old_cell) free(cells);
  return ok;
}
