#include "mesher/output/flat.h"

#include "mesher/dense/faces.h"

/* The height of a flat cell, over the width of its largest face. */
#define FLATNESS 1e-8
/* Each removal searches the whole mesh. */
#define MAX_REMOVALS 200

/* Whether a simplex has all vertices of a part, and then where. */
static bool FindPart(const int *vertices, int size, const int *part, int count, int places[3])
{
  for (int k = 0; k < count; k++) {
    for (places[k] = 0; places[k] < size && vertices[places[k]] != part[k];) places[k]++;
    if (places[k] == size) return false;
  }
  return true;
}

/* Splits each cell and facet around an edge or a triangle at a vertex that lies in it. */
static void SplitAround(Mesh *mesh, const int *part, int count, int vertex)
{
  int places[3];

  for (int c = mesh->cells.count - 1; c >= 0; c--) {
    if (!FindPart(mesh->cells.items[c].vertices, 4, part, count, places)) continue;
    for (int k = 1; k < count; k++) {
      Cell piece = mesh->cells.items[c];

      piece.vertices[places[k]] = vertex;
      APPEND(mesh->cells, piece);
    }
    mesh->cells.items[c].vertices[places[0]] = vertex;
  }
  for (int f = mesh->facets.count - 1; f >= 0; f--) {
    if (!FindPart(mesh->facets.items[f].vertices, 3, part, count, places)) continue;
    for (int k = 1; k < count; k++) {
      Facet piece = mesh->facets.items[f];

      piece.vertices[places[k]] = vertex;
      APPEND(mesh->facets, piece);
    }
    mesh->facets.items[f].vertices[places[0]] = vertex;
  }
}

/* Whether the cell is flat. Leaves its largest face first, and gives that face's normal. */
static bool IsFlat(const Mesh *mesh, Cell *cell, Point *normal)
{
  const Cell given = *cell;
  const Point *points = mesh->vertices.items;

  *normal = (Point){{0}};
  for (int first = 0; first < 4; first++) {
    Cell turned;
    Point corners[3];

    for (int k = 0; k < 4; k++) turned.vertices[k] = given.vertices[(first + k) % 4];
    for (int k = 0; k < 3; k++) corners[k] = points[turned.vertices[k]];
    const Point own = PolygonNormal(corners, 3);

    if (Dot(own, own) <= Dot(*normal, *normal)) continue;
    *normal = own;
    *cell = turned;
  }
  const double area = Norm(*normal);

  return fabs(Dot(*normal, Subtract(points[cell->vertices[3]], points[cell->vertices[0]]))) <
         FLATNESS * area * sqrt(area);
}

/* If a vertex of the cell lies on one of its edges, splits that edge there. */
static bool SplitAtOwnVertex(Mesh *mesh, const int *vertices)
{
  const Point *points = mesh->vertices.items;

  for (int k = 0; k < 64; k++) {
    const int part[3] = {vertices[k % 4], vertices[k / 4 % 4], vertices[k / 16]};
    const Point a = points[part[0]], b = points[part[1]];

    if (part[0] >= part[1] || part[2] == part[0] || part[2] == part[1] ||
        SegmentDistance(a, b, points[part[2]]) > 10 * FLATNESS * Distance(a, b))
      continue;
    for (int c = mesh->cells.count - 1; c >= 0; c--)
      if (FindPart(mesh->cells.items[c].vertices, 4, part, 3, (int[3]){0}))
        mesh->cells.items[c] = mesh->cells.items[--mesh->cells.count];
    for (int f = mesh->facets.count - 1; f >= 0; f--)
      if (FindPart(mesh->facets.items[f].vertices, 3, part, 3, (int[3]){0}))
        mesh->facets.items[f] = mesh->facets.items[--mesh->facets.count];
    SplitAround(mesh, part, 2, part[2]);
    return true;
  }
  return false;
}

/* Otherwise two of the cell's edges cross, or its last vertex lies in its largest face. */
static void FillGap(Mesh *mesh, Cell cell, Point normal)
{
  const int *vertices = cell.vertices;

  for (int k = 0; k < 3; k++) {
    const int edges[2][2] = {{vertices[k], vertices[(k + 1) % 3]},
                             {vertices[(k + 2) % 3], vertices[3]}};
    Point ends[2][2];

    for (int e = 0; e < 4; e++) ends[e / 2][e % 2] = mesh->vertices.items[edges[e / 2][e % 2]];
    const double share = SegmentsCross(ends[0], ends[1], normal);

    if (share < 0) continue;
    APPEND(mesh->vertices, Between(ends[0][0], ends[0][1], share));
    for (int e = 0; e < 2; e++) SplitAround(mesh, edges[e], 2, mesh->vertices.count - 1);
    return;
  }
  SplitAround(mesh, vertices, 3, vertices[3]);
}

void MeshRemoveFlatCells(Mesh *mesh)
{
  for (int c = 0, removals = 0; c < mesh->cells.count && removals < MAX_REMOVALS;) {
    Cell cell = mesh->cells.items[c];
    Point normal;

    if (!IsFlat(mesh, &cell, &normal)) {
      c++;
      continue;
    }
    mesh->cells.items[c] = mesh->cells.items[--mesh->cells.count];
    if (!SplitAtOwnVertex(mesh, cell.vertices)) FillGap(mesh, cell, normal);
    removals++;
  }
}
