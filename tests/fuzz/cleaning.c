/* sources: src/mesher/clean/[a-z]*.c src/mesher/network/network.c src/mesher/geometry/[a-z]*.c
   src/mesher/list.c  seeds: tests/data/traces/faults */
/* Any traces become a planar graph with a closed wall, in no more clusters than they were. */
#include "mesher/clean/clean.h"

#include <stdint.h>

/* Near a lattice, by amounts from rounding up to the tolerance, and some beyond the walls. */
static double Coordinate(const uint8_t *bytes)
{
  return (bytes[0] % 13 - 1) / 10.0 + (bytes[1] % 32 - 16) * pow(0.02, 1 + (bytes[1] >> 5));
}

static double Turn(const Graph *graph, int edge, Point point)
{
  const Point start = GraphEnd(graph, edge, 0);

  return Cross(Subtract(GraphEnd(graph, edge, 1), start), Subtract(point, start)).x[2];
}

static bool Parts(const Graph *graph, int edge, int other)
{
  return Turn(graph, edge, GraphEnd(graph, other, 0)) *
             Turn(graph, edge, GraphEnd(graph, other, 1)) <
         -1e-28;
}

/* A polygon on the lattice with a notch, slanted and very short sides, and a hole. */
static double MakeOutline(Outline *outline)
{
  static const double corners[][2] = {{0, 0},     {1, 0.1},       {1, 0.4},  {0.6, 0.5},
                                      {1, 0.6},   {0.999, 0.601}, {0.9, 1},  {0, 1},
                                      {0.2, 0.3}, {0.4, 0.3},     {0.3, 0.7}};
  static const int next[] = {1, 2, 3, 4, 5, 6, 7, 0, 9, 10, 8};
  Sides sides = {0};
  double length = 0;

  for (int c = 0; c < 11; c++) {
    const double *from = corners[c], *to = corners[next[c]];

    APPEND(sides, (Side){{{{from[0], from[1]}}, {{to[0], to[1]}}}, .wall = -1});
    length += hypot(to[0] - from[0], to[1] - from[1]);
  }
  if (!OutlineJoin(outline, &sides, &(ShaleMessage){0})) abort();
  free(sides.items);
  return length;
}

static void Check(const Graph *graph, double perimeter)
{
  double wall = 0;

  for (int e = 0; e < graph->edges.count; e++) {
    if (GraphEdgeWall(graph, e) >= 0) wall += GraphLength(graph, e);
    else if (graph->edges.items[e].source < 0) abort();
    for (int v = 0; v < graph->vertices.count; v++)
      if (v != graph->edges.items[e].ends[0] && v != graph->edges.items[e].ends[1] &&
          SegmentDistance(GraphEnd(graph, e, 0), GraphEnd(graph, e, 1),
                          graph->vertices.items[v].at) < 1e-8)
        abort();
    for (int other = 0; other < e; other++)
      if (Parts(graph, e, other) && Parts(graph, other, e)) abort();
  }
  if (fabs(wall - perimeter) > 1e-9) abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  Network network = {.dimension = 2, .max_fractures = 1e6};
  ShaleMessage message = {0};
  Changes changes;

  if (size < 1) return 0;
  const double tolerance = (double[]){2e-7, 1e-4, 3e-3, 1e-2, 3e-2, 0.1}[data[0] % 6];
  const CleanSettings settings = {tolerance, fmax(0.03, 10 * tolerance), 1e6};

  for (size_t i = 1; i + 4 <= size && i < 160; i += 4) {
    const int first = network.points.count;

    APPEND(network.points, (Point){{Coordinate(data + i), Coordinate(data + i + 2)}});
    if (first % 2) NetworkAdd(&network, (Fracture){.first = first - 1, .set = -1}, &message);
  }
  Outline outline = {0};
  const double perimeter = data[0] & 128 ? MakeOutline(&outline) : 4;
  Graph graph = GraphCreate(&network, &(Box){{{0, 0}}, {{1, 1}}}, &outline);

  if (!GraphClean(&graph, &settings, &changes, &message)) abort();
  Check(&graph, perimeter);
  if (GraphClusters(&graph).count > changes.clusters) abort();
  GraphDestroy(&graph);
  OutlineDestroy(&outline);
  NetworkDestroy(&network);
  return 0;
}
