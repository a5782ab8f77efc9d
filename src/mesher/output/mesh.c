#include "mesher/output/mesh.h"

void MeshDestroy(Mesh *mesh)
{
  free(mesh->vertices.items);
  free(mesh->cells.items);
  free(mesh->facets.items);
  *mesh = (Mesh){0};
}

static Point Span(const Mesh *mesh, const int *vertices, int from, int to)
{
  return Subtract(mesh->vertices.items[vertices[to]], mesh->vertices.items[vertices[from]]);
}

double MeshFacetMeasure(const Mesh *mesh, const Facet *facet)
{
  const Point side = Span(mesh, facet->vertices, 0, 1);

  return mesh->dimension == 2 ? Norm(side)
                              : Norm(Cross(side, Span(mesh, facet->vertices, 0, 2))) / 2;
}

static double SignedMeasure(const Mesh *mesh, const int *vertices)
{
  const Point normal = Cross(Span(mesh, vertices, 0, 1), Span(mesh, vertices, 0, 2));

  return mesh->dimension == 2 ? normal.x[2] / 2 : Dot(normal, Span(mesh, vertices, 0, 3)) / 6;
}

/* A facet's vertex that no cell has becomes -1. */
static void DropUnusedVertices(Mesh *mesh)
{
  int *numbers = Allocate(mesh->vertices.count, sizeof *numbers), kept = 0;

  for (int c = 0; c < mesh->cells.count; c++)
    for (int k = 0; k <= mesh->dimension; k++) numbers[mesh->cells.items[c].vertices[k]] = 1;
  for (int v = 0; v < mesh->vertices.count; v++) {
    mesh->vertices.items[kept] = mesh->vertices.items[v];
    numbers[v] = numbers[v] ? kept++ : -1;
  }
  mesh->vertices.count = kept;
  for (int k = 0; k <= mesh->dimension; k++) {
    for (int c = 0; c < mesh->cells.count; c++)
      mesh->cells.items[c].vertices[k] = numbers[mesh->cells.items[c].vertices[k]];
    for (int f = 0; f < mesh->facets.count && k < mesh->dimension; f++)
      mesh->facets.items[f].vertices[k] = numbers[mesh->facets.items[f].vertices[k]];
  }
  free(numbers);
}

static bool HasFace(const Cell *cell, const Facet *facet, int dimension)
{
  int shared = 0;

  for (int i = 0; i < dimension; i++)
    for (int k = 0; k <= dimension; k++) shared += facet->vertices[i] == cell->vertices[k];
  return shared == dimension;
}

static bool Conforms(const Mesh *mesh)
{
  /* The facets that start at each vertex, as linked lists that count from 1. */
  int *heads = Allocate(mesh->vertices.count, sizeof *heads);
  int *next = Allocate(mesh->facets.count, sizeof *next);
  int *cells = Allocate(mesh->facets.count, sizeof *cells);
  bool conforms = true;

  for (int f = 0; f < mesh->facets.count; f++) {
    const int first = mesh->facets.items[f].vertices[0];

    if (first < 0) continue;
    next[f] = heads[first];
    heads[first] = f + 1;
  }
  for (int c = 0; c < mesh->cells.count; c++)
    for (int k = 0; k <= mesh->dimension; k++)
      for (int f = heads[mesh->cells.items[c].vertices[k]]; f; f = next[f - 1])
        cells[f - 1] += HasFace(&mesh->cells.items[c], &mesh->facets.items[f - 1], mesh->dimension);
  for (int f = 0; f < mesh->facets.count; f++)
    conforms = conforms && cells[f] == (mesh->facets.items[f].wall < 0 ? 2 : 1);
  free(heads);
  free(next);
  free(cells);
  return conforms;
}

bool MeshCheck(Mesh *mesh, double domain_measure, ShaleMessage *message)
{
  const char *fault = NULL;
  double total = 0;

  DropUnusedVertices(mesh);
  for (int c = 0; c < mesh->cells.count; c++) {
    int *vertices = mesh->cells.items[c].vertices;
    const double measure = SignedMeasure(mesh, vertices);
    const int first = vertices[0];

    total += fabs(measure);
    if (fabs(measure) <= 1e-12 * pow(Norm(Span(mesh, vertices, 0, 1)), mesh->dimension))
      fault = "has a flat element";
    if (measure > 0) continue;
    vertices[0] = vertices[1];
    vertices[1] = first;
  }
  if (!Conforms(mesh)) fault = "does not follow all fractures";
  if (fabs(total / domain_measure - 1) > 1e-7) fault = "does not fill the domain";
  return !fault || ShaleFail(message, "Gmsh's mesh %s", fault);
}

static double SmallestAngle(const Mesh *mesh, const int *vertices)
{
  static const int hinges[6][4] = {{0, 1, 2, 3}, {0, 2, 1, 3}, {0, 3, 1, 2},
                                   {1, 2, 0, 3}, {1, 3, 0, 2}, {2, 3, 0, 1}};
  double angle = M_PI;

  for (int k = 0; k < 3 && mesh->dimension == 2; k++)
    angle = fmin(angle,
                 Angle(Span(mesh, vertices, k, (k + 1) % 3), Span(mesh, vertices, k, (k + 2) % 3)));
  for (int h = 0; h < 6 && mesh->dimension == 3; h++) {
    const int *at = hinges[h];
    const Point hinge = Span(mesh, vertices, at[0], at[1]);

    angle = fmin(angle, Angle(Cross(hinge, Span(mesh, vertices, at[0], at[2])),
                              Cross(hinge, Span(mesh, vertices, at[0], at[3]))));
  }
  return angle;
}

WorstCell MeshWorstCell(const Mesh *mesh)
{
  WorstCell worst = {.angle = M_PI};

  for (int c = 0; c < mesh->cells.count; c++) {
    const int *vertices = mesh->cells.items[c].vertices;
    const double angle = SmallestAngle(mesh, vertices);

    worst.slivers += angle < SLIVER_ANGLE;
    if (angle >= worst.angle) continue;
    worst = (WorstCell){.angle = angle, .slivers = worst.slivers};
    for (int k = 0; k <= mesh->dimension; k++)
      worst.centre =
          Add(worst.centre, 1.0 / (mesh->dimension + 1), mesh->vertices.items[vertices[k]]);
  }
  return worst;
}
