#include "mesh/serial/mesh.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

bool ShaleSerialAllocate(ShaleSerialMesh *serial)
{
  serial->coordinates = ShaleArray(serial->vertex_count, serial->dim * sizeof(double));
  serial->cells = ShaleArray(serial->cell_count, (serial->dim + 1) * sizeof(int32_t));
  serial->cell_region = ShaleArray(serial->cell_count, sizeof(int32_t));
  serial->facet_region = ShaleArray(serial->cell_count, (serial->dim + 1) * sizeof(int32_t));
  if (serial->coordinates && serial->cells && serial->cell_region && serial->facet_region)
    return true;
  ShaleSerialDestroy(serial);
  return false;
}

void ShaleSerialDestroy(ShaleSerialMesh *serial)
{
  free(serial->coordinates);
  free(serial->cells);
  free(serial->cell_region);
  free(serial->facet_region);
  *serial = (ShaleSerialMesh){.dim = serial->dim};
}

ShaleBounds ShaleSerialBounds(const ShaleSerialMesh *serial)
{
  ShaleBounds bounds = {0};

  for (int d = 0; d < serial->dim; d++) {
    bounds.lower[d] = DBL_MAX;
    bounds.upper[d] = -DBL_MAX;
    for (size_t v = 0; v < (size_t)serial->vertex_count; v++) {
      const double x = serial->coordinates[v * serial->dim + d];

      if (x < bounds.lower[d]) bounds.lower[d] = x;
      if (x > bounds.upper[d]) bounds.upper[d] = x;
    }
  }
  return bounds;
}

double ShaleSerialDeterminant(const ShaleSerialMesh *serial, int32_t cell)
{
  const size_t dim = serial->dim;
  const int32_t *corner = serial->cells + cell * (dim + 1);
  double e[3][3] = {[2][2] = 1};

  for (size_t k = 0; k < dim; k++)
    for (size_t d = 0; d < dim; d++)
      e[k][d] =
          serial->coordinates[corner[k + 1] * dim + d] - serial->coordinates[corner[0] * dim + d];
  return e[2][2] * (e[0][0] * e[1][1] - e[0][1] * e[1][0]) +
         e[2][1] * (e[0][2] * e[1][0] - e[0][0] * e[1][2]) +
         e[2][0] * (e[0][1] * e[1][2] - e[0][2] * e[1][1]);
}

void ShaleSerialFacet(const ShaleSerialMesh *serial, int32_t slot, int32_t *vertices)
{
  const int opposite = slot % (serial->dim + 1);

  for (int k = 0; k < serial->dim; k++)
    vertices[k] = serial->cells[slot - opposite + k + (k >= opposite)];
}

static bool SortVertices(const ShaleSerialMesh *serial, const ShaleBounds *bounds, double *sorted,
                         int32_t *new_vertex)
{
  const size_t dim = serial->dim;
  ShaleKeyed *order =
      ShaleCurveOrder(serial->dim, bounds, serial->vertex_count, serial->coordinates);

  if (!order) return false;
  for (int32_t v = 0; v < serial->vertex_count; v++) {
    new_vertex[order[v].index] = v;
    for (size_t d = 0; d < dim; d++)
      sorted[v * dim + d] = serial->coordinates[order[v].index * dim + d];
  }
  free(order);
  return true;
}

static void SortCorners(ShaleSerialMesh *serial, const int32_t *new_vertex)
{
  const size_t corners = serial->dim + 1;

  for (int32_t c = 0; c < serial->cell_count; c++) {
    int32_t *cell = serial->cells + c * corners, *regions = serial->facet_region + c * corners;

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
  const ShaleSerialMesh *serial = context;
  const size_t corners = serial->dim + 1;
  const int32_t a = *(const int32_t *)left, b = *(const int32_t *)right;

  for (size_t k = 1; k < corners; k++)
    if (serial->cells[a * corners + k] != serial->cells[b * corners + k])
      return serial->cells[a * corners + k] - serial->cells[b * corners + k];
  return a - b;
}

/* Buckets by first corner hold a few cells each, so this takes linear time. */
static bool OrderCells(ShaleSerialMesh *serial, int32_t *old_cell)
{
  const size_t corners = serial->dim + 1;
  int32_t *end = calloc((size_t)serial->vertex_count + 1, sizeof *end);

  if (!end) return false;
  for (int32_t c = 0; c < serial->cell_count; c++) end[serial->cells[c * corners] + 1]++;
  for (int32_t v = 0; v < serial->vertex_count; v++) end[v + 1] += end[v];
  for (int32_t c = 0; c < serial->cell_count; c++) old_cell[end[serial->cells[c * corners]]++] = c;
  for (int32_t v = 0, first = 0; v < serial->vertex_count; first = end[v++])
    if (end[v] > first + 1)
      qsort_r(old_cell + first, end[v] - first, sizeof *old_cell, CompareCells, serial);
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

bool ShaleSerialSort(ShaleSerialMesh *serial, const ShaleBounds *bounds, int32_t *new_vertex,
                     int32_t *old_cell)
{
  ShaleSerialMesh sorted = *serial;
  int32_t *vertices = new_vertex ? new_vertex : ShaleArray(serial->vertex_count, sizeof *vertices);
  int32_t *cells = old_cell ? old_cell : ShaleArray(serial->cell_count, sizeof *cells);
  bool ok = ShaleSerialAllocate(&sorted) && vertices && cells &&
            SortVertices(serial, bounds, sorted.coordinates, vertices);

  if (ok) SortCorners(serial, vertices);
  ok = ok && OrderCells(serial, cells);
  if (ok) CopyCells(serial, cells, &sorted);
  ShaleSerialDestroy(ok ? serial : &sorted);
  if (ok) *serial = sorted;
  if (!new_vertex) free(vertices);
  if (!old_cell) free(cells);
  return ok;
}
