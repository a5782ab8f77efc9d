/* Faults of geometry: which, where, and how to mend them. */
#include "mesh/msh/file.h"
#include "mesh/serial/curve.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Gmsh places the nodes of two coincident curves within about 1e-12 of their length. */
#define SAME_POINT 1e-10
#define FLAT_CELL 1e-12

void MshCentre(const MshFile *file, const MshElement *element, int corners, double centre[3])
{
  const MshNode *nodes = file->nodes.items;

  for (int d = 0; d < 3; d++) {
    centre[d] = 0;
    for (int k = 0; k < corners; k++) centre[d] += nodes[element->nodes[k]].point[d] / corners;
  }
}

/* The rounding error of a coordinate, which matters on a map. */
static double Resolution(const ShaleBounds *bounds)
{
  double largest = 0;

  for (int d = 0; d < 3; d++) largest = fmax(largest, fmax(-bounds->lower[d], bounds->upper[d]));
  return 2 * DBL_EPSILON * largest;
}

bool MshCheckPlane(MshFile *file)
{
  const MshElement *triangles = file->elements[2].items;
  const MshNode *nodes = file->nodes.items, *first = &nodes[triangles->nodes[0]];
  const MshNode *worst = first;
  double width = 0;

  for (size_t t = 0; t < file->elements[2].count; t++)
    for (int k = 0; k < 3; k++) {
      const MshNode *node = &nodes[triangles[t].nodes[k]];
      const double away =
          fabs(node->point[0] - first->point[0]) + fabs(node->point[1] - first->point[1]);

      if (away > width) width = away;
      if (fabs(node->point[2] - first->point[2]) > fabs(worst->point[2] - first->point[2]))
        worst = node;
    }
  if (fabs(worst->point[2] - first->point[2]) <= 1e-7 * width) return true;
  return ShaleFail(
      file->message,
      "%s has no tetrahedra, and its triangles are not in one plane z = constant (node "
      "%lld has z = %.11g, node %lld has z = %.11g). Draw a 2D model in x and y; for a "
      "3D one, add a Physical Volume and mesh with gmsh -3",
      file->path, (long long)first->tag, first->point[2], (long long)worst->tag, worst->point[2]);
}

static const double *Point(const ShaleSerialMesh *serial, int32_t vertex)
{
  return serial->coordinates + (size_t)vertex * serial->dim;
}

static double Distance(const ShaleSerialMesh *serial, int32_t a, int32_t b)
{
  double sum = 0;

  for (int d = 0; d < serial->dim; d++) sum += pow(Point(serial, a)[d] - Point(serial, b)[d], 2);
  return sqrt(sum);
}

static bool RefuseCell(MshFile *file, const MshMesh *mesh, int32_t cell, const char *fault)
{
  const int dim = mesh->serial->dim;
  const MshElement *element = (MshElement *)file->elements[dim].items + mesh->element_of_cell[cell];
  double centre[3];

  MshCentre(file, element, dim + 1, centre);
  return ShaleFail(file->message, "%s: element %lld, at %s, %s", file->path,
                   (long long)element->tag, ShalePointFormat(dim, centre).text, fault);
}

static bool IsFlat(const ShaleSerialMesh *serial, int32_t cell, double determinant,
                   double resolution)
{
  const int32_t *corner = serial->cells + (size_t)cell * (serial->dim + 1);
  double size = 0;

  for (int k = 1; k <= serial->dim; k++) {
    const double length = Distance(serial, corner[0], corner[k]);

    if (length > size) size = length;
  }
  return fabs(determinant) <=
         (FLAT_CELL * size + resolution) * size * (serial->dim == 3 ? size : 1);
}

/* With corners in ascending order, the side of a facet that a cell lies on alternates. */
bool MshCheckCells(MshFile *file, MshMesh *mesh)
{
  const ShaleSerialMesh *serial = mesh->serial;
  const double resolution = Resolution(&mesh->bounds);
  const size_t corners = serial->dim + 1;
  int32_t folded = -1;

  for (int32_t c = 0; c < serial->cell_count; c++) {
    const double determinant = ShaleSerialDeterminant(serial, c);

    if (IsFlat(serial, c, determinant, resolution))
      return RefuseCell(file, mesh, c,
                        "has zero size: its corners coincide or lie flat. Look there for points or "
                        "curves that almost touch, merge them (Coherence in Gmsh) and mesh again");
    for (size_t k = 0; k < corners; k++) {
      uint8_t *sides = &mesh->sides[mesh->facets.number[c * corners + k]];
      const uint8_t side = 1 << ((determinant > 0) + k) % 2;

      if (*sides & side && folded < 0) folded = c;
      *sides |= side;
    }
  }
  return folded < 0 ||
         RefuseCell(file, mesh, folded,
                    "overlaps a neighbour: the mesh is folded there, or covers the place twice. "
                    "In Gmsh, cut overlapping parts with BooleanFragments and mesh again");
}

static long long NodeTag(const MshFile *file, const MshMesh *mesh, int32_t vertex)
{
  size_t node = 0;

  while (mesh->vertex_of_node[node] != vertex) node++;
  return ((MshNode *)file->nodes.items)[node].tag;
}

/* Sorted along a direction that no grid follows, points that coincide end up side by side. */
bool MshCheckNodes(MshFile *file, const MshMesh *mesh)
{
  static const double direction[3] = {0.4301597090019468, 0.3247179572447460, 0.2451223337533072};
  const ShaleSerialMesh *serial = mesh->serial;
  const double tolerance = SAME_POINT * ShaleBoundsSide(&mesh->bounds) + Resolution(&mesh->bounds);
  ShaleKeyed *keyed = ShaleArray(serial->vertex_count, sizeof *keyed);

  if (!keyed) return MshNoMemory(file);
  for (int32_t v = 0; v < serial->vertex_count; v++) {
    double along = 0;

    for (int d = 0; d < serial->dim; d++)
      along += direction[d] * (Point(serial, v)[d] - mesh->bounds.lower[d]);
    keyed[v] = (ShaleKeyed){tolerance > 0 ? (uint64_t)(along / tolerance) : 0, v};
  }
  if (!ShaleKeyedSort(serial->vertex_count, keyed)) MshNoMemory(file);
  for (int32_t i = 0; i < serial->vertex_count && MshOk(file); i++)
    for (int32_t j = i - 1; j >= 0 && keyed[j].key + 1 >= keyed[i].key && MshOk(file); j--)
      if (Distance(serial, keyed[i].index, keyed[j].index) <= tolerance)
        ShaleFail(file->message,
                  "%s: nodes %lld and %lld are duplicates, both at %s, so no gas would pass there. "
                  "In Gmsh, join the parts with BooleanFragments, or the nodes with \"Coherence "
                  "Mesh;\", and leave out Plugin(Crack)",
                  file->path, NodeTag(file, mesh, keyed[j].index),
                  NodeTag(file, mesh, keyed[i].index),
                  ShalePointFormat(serial->dim, Point(serial, keyed[i].index)).text);
  free(keyed);
  return MshOk(file);
}

/* Whether b lies on the way from a to c. */
static bool Between(const ShaleSerialMesh *serial, int32_t a, int32_t b, int32_t c,
                    double tolerance)
{
  const double fraction = Distance(serial, a, b) / Distance(serial, a, c);

  for (int d = 0; d < serial->dim; d++) {
    const double origin = Point(serial, a)[d];

    if (fabs(Point(serial, b)[d] - origin - fraction * (Point(serial, c)[d] - origin)) > tolerance)
      return false;
  }
  return fraction < 1;
}

/* Each vertex of each outer facet as the key, with each of the facet's other vertices. */
static ShaleKeyed *OuterEdges(const MshMesh *mesh, int32_t *count)
{
  const size_t dim = mesh->serial->dim;
  size_t outer = 0;
  ShaleKeyed *edges;

  for (int32_t f = 0; f < mesh->facets.count; f++) outer += mesh->sides[f] != 3;
  edges = outer <= INT32_MAX / 6 ? ShaleArray(outer, dim * (dim - 1) * sizeof *edges) : NULL;
  for (int32_t f = 0; edges && f < mesh->facets.count; f++) {
    const int32_t *vertices = mesh->facets.vertices + f * dim;

    for (size_t k = 0; mesh->sides[f] != 3 && k < dim * dim; k++)
      if (k / dim != k % dim)
        edges[(*count)++] = (ShaleKeyed){vertices[k / dim], vertices[k % dim]};
  }
  return edges;
}

/* Where parts were meshed apart, two outer edges leave a shared vertex in the same direction. */
bool MshCheckConforming(MshFile *file, const MshMesh *mesh)
{
  const ShaleSerialMesh *serial = mesh->serial;
  const double tolerance = FLAT_CELL * ShaleBoundsSide(&mesh->bounds) + Resolution(&mesh->bounds);
  int32_t count = 0;
  ShaleKeyed *edges = OuterEdges(mesh, &count);

  if (!edges || !ShaleKeyedSort(count, edges)) MshNoMemory(file);
  for (int32_t i = 0, first = 0; i < count && MshOk(file); i++) {
    if (edges[i].key != edges[first].key) first = i;
    for (int32_t j = first; j < count && j < first + 64 && edges[j].key == edges[i].key; j++)
      if (Between(serial, (int32_t)edges[i].key, edges[i].index, edges[j].index, tolerance))
        ShaleFail(file->message,
                  "%s: node %lld, at %s, hangs on the edge of another element, so no gas would "
                  "pass there. In Gmsh, join the parts with BooleanFragments and mesh again",
                  file->path, NodeTag(file, mesh, edges[i].index),
                  ShalePointFormat(serial->dim, Point(serial, edges[i].index)).text);
  }
  free(edges);
  return MshOk(file);
}
