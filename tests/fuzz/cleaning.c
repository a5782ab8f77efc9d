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

static void Check(const Graph *graph)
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
  if (fabs(wall - 4) > 1e-9) abort();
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
  Graph graph = GraphCreate(&network, &(Box){{{0, 0}}, {{1, 1}}});

  if (!GraphClean(&graph, &settings, &changes, &message)) abort();
  Check(&graph);
  if (GraphClusters(&graph) > changes.clusters) abort();
  GraphDestroy(&graph);
  NetworkDestroy(&network);
  return 0;
}
