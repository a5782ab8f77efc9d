/* Traces and walls as one straight-line graph, which cleaning makes planar. */
#pragma once
#include "mesher/geometry/outline.h"
#include "mesher/network/network.h"

typedef struct {
  Point at;
  bool pinned;
} Vertex;

typedef struct {
  int ends[2];
  int source; /* the fracture it came from; -1 for a bare wall */
} Edge;

typedef struct {
  LIST(Vertex) vertices;
  LIST(Edge) edges;
  Points loose; /* vertices of the mesh that are on no edge */
  Box domain;
  const Outline *outline;
  Network *network;
} Graph;

/* The edges at vertex v are edges[starts[v]] up to edges[starts[v + 1]]. */
typedef struct {
  int *starts, *edges;
} Stars;

/* A vertex that an edge must pass through. */
typedef struct {
  int edge, vertex;
  double share;
} Cut;

typedef LIST(Cut) Cuts;

/* The walls and the parts of the traces within the box, not yet joined to each other. */
Graph GraphCreate(Network *network, const Box *domain, const Outline *outline);
void GraphDestroy(Graph *graph);

static inline Point GraphEnd(const Graph *graph, int edge, int end)
{
  return graph->vertices.items[graph->edges.items[edge].ends[end]].at;
}

static inline double GraphLength(const Graph *graph, int edge)
{
  return Distance(GraphEnd(graph, edge, 0), GraphEnd(graph, edge, 1));
}

static inline int GraphOtherEnd(const Graph *graph, int edge, int vertex)
{
  const int *ends = graph->edges.items[edge].ends;

  return ends[0] == vertex ? ends[1] : ends[0];
}

/* The sides of the box or the outline that a point lies on: two in a corner. */
typedef struct {
  int count, sides[2];
} Walls;

Walls GraphWalls(const Graph *graph, Point point);

static inline bool WallsInclude(Walls walls, int side)
{
  return (walls.count > 0 && walls.sides[0] == side) || (walls.count > 1 && walls.sides[1] == side);
}

/* The side that an edge lies on, or -1. */
int GraphEdgeWall(const Graph *graph, int edge);
/* Drops the edges of a planar graph that are outside the outline. Returns how many. */
int GraphDropOutside(Graph *graph);
bool GraphEdgesTouch(const Graph *graph, int a, int b);
int GraphAddVertex(Graph *graph, Point at);
Tree GraphEdgeTree(const Graph *graph);

typedef struct {
  int count;
  double length, longest; /* of the fractures in all of them, and in the largest one */
} Clusters;

/* The connected clusters that the fractures form. */
Clusters GraphClusters(const Graph *graph);

/* Splits the edges, and frees the cuts. Returns how many there were. */
int GraphCut(Graph *graph, Cuts *cuts);
/* Drops edges without length, repeated edges and unused vertices, and notes on the fractures
   concerned what befell them. */
void GraphTidy(Graph *graph, Fate collapsed, Fate repeated);

Stars StarsCreate(const Graph *graph);
void StarsDestroy(Stars *stars);

static inline int StarsDegree(const Stars *stars, int vertex)
{
  return stars->starts[vertex + 1] - stars->starts[vertex];
}
