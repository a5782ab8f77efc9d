#include "mesher/clean/pins.h"

static void Pin(Graph *graph, int edge, double share, Cuts *cuts)
{
  const Point at = Between(GraphEnd(graph, edge, 0), GraphEnd(graph, edge, 1), share);
  const bool inside = share > 0 && share < 1;
  const int vertex = inside ? GraphAddVertex(graph, at) : graph->edges.items[edge].ends[share > 0];

  graph->vertices.items[vertex].pinned = true;
  if (inside) APPEND(*cuts, (Cut){edge, vertex, share});
  APPEND(graph->network->wells, at);
}

/* The nearest edge within the reach, or -1. */
static int NearestEdge(const Graph *graph, const Tree *tree, Point point, double reach,
                       bool only_fractures)
{
  Indices hits = {0};
  int nearest = -1;

  TreeSearch(tree, BoxAround(&point, 1, reach), &hits);
  for (int k = 0; k < hits.count; k++) {
    const int edge = hits.items[k];
    const double distance =
        SegmentDistance(GraphEnd(graph, edge, 0), GraphEnd(graph, edge, 1), point);

    if (distance >= reach ||
        (only_fractures && !NetworkIsFracture(graph->network, graph->edges.items[edge].source)))
      continue;
    reach = distance;
    nearest = edge;
  }
  free(hits.items);
  return nearest;
}

static void PinNearest(Graph *graph, const Tree *tree, Point point, double reach, Cuts *cuts)
{
  const int edge = NearestEdge(graph, tree, point, reach, true);

  if (edge >= 0)
    Pin(graph, edge, SegmentShare(GraphEnd(graph, edge, 0), GraphEnd(graph, edge, 1), point), cuts);
}

static void PinCrossings(Graph *graph, const Tree *tree, const Point ends[2], Cuts *cuts)
{
  const Point along = Subtract(ends[1], ends[0]);
  Indices hits = {0};

  TreeSearch(tree, BoxAround(ends, 2, 0), &hits);
  for (int k = 0; k < hits.count; k++) {
    const int edge = hits.items[k];
    const Point a = GraphEnd(graph, edge, 0), b = GraphEnd(graph, edge, 1);
    const double from = Cross(along, Subtract(a, ends[0])).x[2],
                 to = Cross(along, Subtract(b, ends[0])).x[2];

    if (from * to > 0 || from == to ||
        !NetworkIsFracture(graph->network, graph->edges.items[edge].source))
      continue;
    const double share = from / (from - to);
    const double reach = Dot(along, Subtract(Between(a, b, share), ends[0]));

    if (reach >= 0 && reach <= Dot(along, along)) Pin(graph, edge, share, cuts);
  }
  free(hits.items);
}

void GraphPinWells(Graph *graph, double tolerance)
{
  const Points *paths = &graph->network->well_paths;
  Cuts cuts = {0};

  if (!paths->count) return;
  const Tree tree = GraphEdgeTree(graph);

  for (int p = 0; p < paths->count; p += 2) {
    const Point *ends = &paths->items[p];
    const int before = graph->network->wells.count;

    if (Distance(ends[0], ends[1]) == 0) {
      PinNearest(graph, &tree, ends[0], INFINITY, &cuts);
      continue;
    }
    PinCrossings(graph, &tree, ends, &cuts);
    for (int end = 0; end < 2; end++) {
      bool near = false;

      for (int w = before; w < graph->network->wells.count; w++)
        near = near || Distance(graph->network->wells.items[w], ends[end]) < 2 * tolerance;
      if (!near) PinNearest(graph, &tree, ends[end], tolerance, &cuts);
    }
  }
  free(tree.items);
  GraphCut(graph, &cuts);
}

void GraphAddLooseWells(Graph *graph, double tolerance)
{
  const Points *paths = &graph->network->well_paths;

  if (!paths->count) return;
  const Tree tree = GraphEdgeTree(graph);

  for (int p = 0; p < paths->count; p += 2) {
    const Point well = paths->items[p];
    bool loose = Distance(well, paths->items[p + 1]) == 0 &&
                 BoxDistance(&graph->domain, well) == 0 && OutlineContains(graph->outline, well) &&
                 NearestEdge(graph, &tree, well, tolerance, false) < 0;

    for (int k = 0; loose && k < graph->loose.count; k++)
      loose = Distance(graph->loose.items[k], well) >= tolerance;
    if (!loose) continue;
    APPEND(graph->loose, well);
    APPEND(graph->network->wells, well);
  }
  free(tree.items);
}
