/* The Douglas-Peucker simplification, on the chains of edges between junctions. */
#include "mesher/clean/clean.h"

/* Bounds the method's quadratic worst case. */
#define MAX_CHAIN 1024

typedef struct {
  Graph *graph;
  const CleanSettings *settings;
  Stars stars;
  bool *done; /* by edge */
  int vertices[MAX_CHAIN + 1], edges[MAX_CHAIN];
  int removed;
} Chain;

/* Whether a vertex is a mere bend in one kind of trace, closer to a neighbour than the mesh is. */
static bool IsRemovable(const Chain *chain, int vertex)
{
  const Graph *graph = chain->graph;
  const int *edges = chain->stars.edges + chain->stars.starts[vertex];

  if (StarsDegree(&chain->stars, vertex) != 2 || graph->vertices.items[vertex].pinned ||
      GraphWalls(graph, graph->vertices.items[vertex].at).count)
    return false;
  const Fracture *a = &graph->network->fractures.items[graph->edges.items[edges[0]].source];
  const Fracture *b = &graph->network->fractures.items[graph->edges.items[edges[1]].source];

  return a->set == b->set && a->aperture == b->aperture && a->auxiliary == b->auxiliary &&
         fmin(GraphLength(graph, edges[0]), GraphLength(graph, edges[1])) < chain->settings->size;
}

/* The first edge spans the stretch; the others collapse, and GraphTidy drops them. */
static void Straighten(Chain *chain, int first, int last)
{
  Edge *edges = chain->graph->edges.items, *kept = &edges[chain->edges[first]];

  *kept = (Edge){{chain->vertices[first], chain->vertices[last]}, kept->source};
  for (int i = first + 1; i < last; i++) {
    Edge *edge = &edges[chain->edges[i]];

    if (edge->source != kept->source)
      chain->graph->network->fractures.items[edge->source].joined = true;
    edge->ends[0] = edge->ends[1];
    chain->removed++;
  }
}

static void Simplify(Chain *chain, int first, int last)
{
  const Vertex *vertices = chain->graph->vertices.items;
  const Point a = vertices[chain->vertices[first]].at, b = vertices[chain->vertices[last]].at;
  double largest = chain->settings->tolerance;
  int farthest = -1;

  for (int i = first + 1; i < last; i++) {
    const double distance = SegmentDistance(a, b, vertices[chain->vertices[i]].at);

    if (distance > largest) {
      largest = distance;
      farthest = i;
    }
  }
  if (farthest < 0) {
    Straighten(chain, first, last);
    return;
  }
  Simplify(chain, first, farthest);
  Simplify(chain, farthest, last);
}

static void Follow(Chain *chain, const bool *removable, int vertex, int edge)
{
  while (!chain->done[edge]) {
    int count = 0;

    chain->vertices[0] = vertex;
    while (count < MAX_CHAIN && !chain->done[edge]) {
      chain->done[edge] = true;
      chain->edges[count++] = edge;
      vertex = chain->vertices[count] = GraphOtherEnd(chain->graph, edge, vertex);
      const int *pair = chain->stars.edges + chain->stars.starts[vertex];

      if (removable[vertex]) edge = pair[0] == edge ? pair[1] : pair[0];
    }
    Simplify(chain, 0, count);
  }
}

int GraphThin(Graph *graph, const CleanSettings *settings)
{
  bool *removable = Allocate(graph->vertices.count, sizeof *removable);
  Chain chain = {.graph = graph, .settings = settings, .stars = StarsCreate(graph)};

  chain.done = Allocate(graph->edges.count, sizeof *chain.done);
  for (int v = 0; v < graph->vertices.count; v++) removable[v] = IsRemovable(&chain, v);
  /* What the first pass leaves are closed loops, which may start anywhere. */
  for (int loops = 0; loops < 2; loops++)
    for (int v = 0; v < graph->vertices.count; v++)
      for (int i = chain.stars.starts[v]; i < chain.stars.starts[v + 1]; i++)
        if (loops || !removable[v]) Follow(&chain, removable, v, chain.stars.edges[i]);
  StarsDestroy(&chain.stars);
  free(chain.done);
  free(removable);
  GraphTidy(graph, FATE_SHORT, FATE_MERGED);
  return chain.removed;
}
