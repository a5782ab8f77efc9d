#include "mesher/clean/graph.h"

int GraphAddVertex(Graph *graph, Point at)
{
  APPEND(graph->vertices, (Vertex){at, false});
  return graph->vertices.count - 1;
}

static void AddEdge(Graph *graph, const Point ends[2], int source, bool pinned)
{
  APPEND(graph->edges, (Edge){{graph->vertices.count, graph->vertices.count + 1}, source});
  for (int end = 0; end < 2; end++) APPEND(graph->vertices, (Vertex){ends[end], pinned});
}

/* A trace that rounding has put just beyond a wall is on that wall. */
static Point Rounded(const Box *domain, Point point)
{
  const double noise = 1e-9 * Distance(domain->low, domain->high);

  for (int d = 0; d < 2; d++) {
    if (fabs(point.x[d] - domain->low.x[d]) < noise) point.x[d] = domain->low.x[d];
    if (fabs(point.x[d] - domain->high.x[d]) < noise) point.x[d] = domain->high.x[d];
  }
  return point;
}

static void AddTrace(Graph *graph, int source)
{
  Fracture *fracture = &graph->network->fractures.items[source];
  const Point *points = NetworkPoints(graph->network, fracture);

  fracture->fate = PolylineLength(points, fracture->count) > 0 ? FATE_OUTSIDE : FATE_EMPTY;
  for (int i = 1; i < fracture->count; i++) {
    Point ends[2] = {Rounded(&graph->domain, points[i - 1]), Rounded(&graph->domain, points[i])};

    for (int end = 0; end < 2; end++)
      if (BoxDistance(&graph->domain, ends[end]) > 0) fracture->clipped = true;
    if (SegmentClip(&graph->domain, ends)) AddEdge(graph, ends, source, fracture->staged);
  }
}

Graph GraphCreate(Network *network, const Box *domain, const Outline *outline)
{
  const Point low = domain->low, high = domain->high;
  const Point corners[] = {low, {{high.x[0], low.x[1]}}, high, {{low.x[0], high.x[1]}}, low};
  Graph graph = {.domain = *domain, .outline = outline, .network = network};

  for (int i = 0; i < 4 && !outline->sides.count; i++) AddEdge(&graph, corners + i, -1, false);
  for (int s = 0; s < outline->sides.count; s++)
    AddEdge(&graph, outline->sides.items[s].ends, -1, false);
  for (int source = 0; source < network->fractures.count; source++) AddTrace(&graph, source);
  return graph;
}

void GraphDestroy(Graph *graph)
{
  free(graph->vertices.items);
  free(graph->edges.items);
  free(graph->loose.items);
  *graph = (Graph){0};
}

Walls GraphWalls(const Graph *graph, Point point)
{
  /* A point on a slanted side is so only up to rounding. */
  const double noise = 1e-11 * Distance(graph->domain.low, graph->domain.high);
  Walls walls = {0};

  for (int k = 0; k < 2; k++) {
    int side = -1;

    if (graph->outline->sides.count) {
      if (walls.count == k)
        side = OutlineNearest(graph->outline, point, noise, k ? walls.sides[0] : -1);
    } else if (point.x[k] == graph->domain.low.x[k] || point.x[k] == graph->domain.high.x[k]) {
      side = 2 * k + (point.x[k] == graph->domain.high.x[k]);
    }
    if (side >= 0) walls.sides[walls.count++] = side;
  }
  return walls;
}

int GraphEdgeWall(const Graph *graph, int edge)
{
  const Walls walls = GraphWalls(graph, GraphEnd(graph, edge, 0));

  for (int k = 0; k < walls.count; k++)
    if (WallsInclude(GraphWalls(graph, GraphEnd(graph, edge, 1)), walls.sides[k]))
      return walls.sides[k];
  return -1;
}

int GraphDropOutside(Graph *graph)
{
  const int count = graph->edges.count;

  graph->edges.count = 0;
  for (int e = 0; e < count; e++) {
    const Edge edge = graph->edges.items[e];
    const Point middle = Between(GraphEnd(graph, e, 0), GraphEnd(graph, e, 1), 0.5);

    if (edge.source < 0 || OutlineContains(graph->outline, middle) ||
        GraphEdgeWall(graph, e) >= 0) {
      graph->edges.items[graph->edges.count++] = edge;
      continue;
    }
    graph->network->fractures.items[edge.source].clipped = true;
    graph->network->fractures.items[edge.source].fate = FATE_OUTSIDE;
  }
  return count - graph->edges.count;
}

bool GraphEdgesTouch(const Graph *graph, int a, int b)
{
  const int *first = graph->edges.items[a].ends, *second = graph->edges.items[b].ends;

  return first[0] == second[0] || first[0] == second[1] || first[1] == second[0] ||
         first[1] == second[1];
}

Tree GraphEdgeTree(const Graph *graph)
{
  Box *boxes = Allocate(graph->edges.count, sizeof *boxes);

  for (int e = 0; e < graph->edges.count; e++)
    boxes[e] = BoxAround((Point[]){GraphEnd(graph, e, 0), GraphEnd(graph, e, 1)}, 2, 0);
  const Tree tree = TreeCreate(boxes, graph->edges.count);

  free(boxes);
  return tree;
}

Clusters GraphClusters(const Graph *graph)
{
  int *parents = ClustersCreate(graph->vertices.count);
  double *lengths = Allocate(graph->vertices.count, sizeof *lengths); /* at each root */
  const Edge *edges = graph->edges.items;
  Clusters clusters = {0};

  for (int e = 0; e < graph->edges.count; e++)
    if (NetworkIsFracture(graph->network, edges[e].source))
      ShaleSetsJoin(parents, edges[e].ends[0], edges[e].ends[1]);
  for (int e = 0; e < graph->edges.count; e++)
    if (NetworkIsFracture(graph->network, edges[e].source))
      lengths[ShaleSetsRoot(parents, edges[e].ends[0])] += GraphLength(graph, e);
  for (int v = 0; v < graph->vertices.count; v++) {
    clusters.count += lengths[v] > 0;
    clusters.length += lengths[v];
    clusters.longest = fmax(clusters.longest, lengths[v]);
  }
  free(parents);
  free(lengths);
  return clusters;
}

static int CompareCuts(const void *first, const void *second)
{
  const Cut *a = first, *b = second;

  if (a->edge != b->edge) return COMPARE(a->edge, b->edge);
  return a->share != b->share ? COMPARE(b->share, a->share) : COMPARE(a->vertex, b->vertex);
}

int GraphCut(Graph *graph, Cuts *cuts)
{
  const int count = cuts->count;

  /* From the far end backwards, so that the rest of each edge keeps its index. */
  SORT(*cuts, CompareCuts);
  for (int i = 0; i < count; i++) {
    const Cut cut = cuts->items[i];
    const Edge edge = graph->edges.items[cut.edge];

    APPEND(graph->edges, (Edge){{cut.vertex, edge.ends[1]}, edge.source});
    graph->edges.items[cut.edge].ends[1] = cut.vertex;
  }
  free(cuts->items);
  *cuts = (Cuts){0};
  return count;
}

static int CompareEdges(const void *first, const void *second)
{
  const Edge *a = first, *b = second;

  for (int end = 0; end < 2; end++)
    if (a->ends[end] != b->ends[end]) return COMPARE(a->ends[end], b->ends[end]);
  return COMPARE(a->source, b->source);
}

static void NoteFate(Graph *graph, int source, Fate fate)
{
  if (source >= 0) graph->network->fractures.items[source].fate = fate;
}

static void DropUnusedVertices(Graph *graph)
{
  int *numbers = Allocate(graph->vertices.count, sizeof *numbers), kept = 0;

  for (int e = 0; e < graph->edges.count; e++)
    for (int end = 0; end < 2; end++) numbers[graph->edges.items[e].ends[end]] = 1;
  for (int v = 0; v < graph->vertices.count; v++) {
    if (!numbers[v]) continue;
    graph->vertices.items[kept] = graph->vertices.items[v];
    numbers[v] = kept++;
  }
  graph->vertices.count = kept;
  for (int e = 0; e < graph->edges.count; e++)
    for (int end = 0; end < 2; end++)
      graph->edges.items[e].ends[end] = numbers[graph->edges.items[e].ends[end]];
  free(numbers);
}

void GraphTidy(Graph *graph, Fate collapsed, Fate repeated)
{
  Edge *edges = graph->edges.items;
  int kept = 0;

  for (int e = 0; e < graph->edges.count; e++)
    if (edges[e].ends[0] > edges[e].ends[1])
      edges[e] = (Edge){{edges[e].ends[1], edges[e].ends[0]}, edges[e].source};
  SORT(graph->edges, CompareEdges);
  for (int e = 0; e < graph->edges.count; e++) {
    const Edge edge = edges[e];
    Edge *last = &edges[kept ? kept - 1 : 0];

    if (edge.ends[0] == edge.ends[1]) {
      NoteFate(graph, edge.source, collapsed);
    } else if (kept && edge.ends[0] == last->ends[0] && edge.ends[1] == last->ends[1]) {
      const bool wins = NetworkPrefers(graph->network, edge.source, last->source);

      NoteFate(graph, wins ? last->source : edge.source, repeated);
      if (wins) *last = edge;
    } else {
      edges[kept++] = edge;
    }
  }
  graph->edges.count = kept;
  DropUnusedVertices(graph);
}

Stars StarsCreate(const Graph *graph)
{
  const Stars stars = {Allocate((size_t)graph->vertices.count + 2, sizeof(int)),
                       Allocate(2 * (size_t)graph->edges.count, sizeof(int))};

  for (int e = 0; e < graph->edges.count; e++)
    for (int end = 0; end < 2; end++) stars.starts[graph->edges.items[e].ends[end] + 2]++;
  for (int v = 0; v < graph->vertices.count; v++) stars.starts[v + 2] += stars.starts[v + 1];
  for (int e = 0; e < graph->edges.count; e++)
    for (int end = 0; end < 2; end++)
      stars.edges[stars.starts[graph->edges.items[e].ends[end] + 1]++] = e;
  return stars;
}

void StarsDestroy(Stars *stars)
{
  free(stars->starts);
  free(stars->edges);
  *stars = (Stars){0};
}
