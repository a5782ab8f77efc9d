/* Each step below mends one kind of fault and may cause another, so they run in turn until none
   finds work. No step moves a point by more than the tolerance, or parts what was connected. */
#include "mesher/clean/clean.h"

#include "mesher/clean/pins.h"

/* After so many rounds the tolerance shrinks, which ends the rare cycle of steps. */
#define PATIENT_ROUNDS 30
#define MAX_ROUNDS 100

static void SnapToOutline(const Graph *graph, Point *at, double tolerance)
{
  const int side = OutlineNearest(graph->outline, *at, tolerance, -1);

  if (side >= 0 && !GraphWalls(graph, *at).count) *at = OutlineFoot(graph->outline, side, *at);
}

static int SnapToWalls(Graph *graph, double tolerance)
{
  int moved = 0;

  for (int v = 0; v < graph->vertices.count; v++) {
    Point *at = &graph->vertices.items[v].at;
    const Point before = *at;

    SnapToOutline(graph, at, tolerance);
    for (int d = 0; d < 2 && !graph->outline->sides.count; d++) {
      if (at->x[d] < graph->domain.low.x[d] + tolerance) at->x[d] = graph->domain.low.x[d];
      if (at->x[d] > graph->domain.high.x[d] - tolerance) at->x[d] = graph->domain.high.x[d];
    }
    moved += Distance(before, *at) > 0;
  }
  return moved;
}

/* Of two vertices that merge, the one of higher rank stays where it is. */
enum { RANK_TIP, RANK_BEND, RANK_JUNCTION, RANK_PINNED, RANK_WALL, RANK_CORNER };

static int Rank(const Graph *graph, const Stars *stars, int vertex)
{
  const int walls = GraphWalls(graph, graph->vertices.items[vertex].at).count;
  const int degree = StarsDegree(stars, vertex);

  if (walls) return walls == 2 ? RANK_CORNER : RANK_WALL;
  if (graph->vertices.items[vertex].pinned) return RANK_PINNED;
  if (degree > 2) return RANK_JUNCTION;
  return degree == 2 ? RANK_BEND : RANK_TIP;
}

/* A vertex must stay on its walls, or a short side or a narrow neck of the outline would vanish. */
static bool MayMerge(const Graph *graph, Point from, Point into)
{
  const Walls walls = GraphWalls(graph, from);

  for (int k = 0; k < walls.count; k++)
    if (!WallsInclude(GraphWalls(graph, into), walls.sides[k])) return false;
  return true;
}

/* For each vertex, the one that it merges into. */
static int *ChooseKeepers(Graph *graph, double tolerance)
{
  const int count = graph->vertices.count;
  Vertex *vertices = graph->vertices.items;
  Box *boxes = Allocate(count, sizeof *boxes);
  int *keepers = Allocate(count, sizeof *keepers);
  Stars stars = StarsCreate(graph);
  Indices hits = {0};

  for (int v = 0; v < count; v++) boxes[v] = (Box){vertices[v].at, vertices[v].at};
  for (int v = 0; v < count; v++) keepers[v] = -1;
  const Tree tree = TreeCreate(boxes, count);

  for (int rank = RANK_CORNER; rank >= RANK_TIP; rank--)
    for (int v = 0; v < count; v++) {
      if (keepers[v] >= 0 || Rank(graph, &stars, v) != rank) continue;
      TreeSearch(&tree, BoxAround(&vertices[v].at, 1, tolerance), &hits);
      for (int i = 0; i < hits.count; i++) {
        const int near = hits.items[i];

        if (keepers[near] < 0 && Distance(vertices[v].at, vertices[near].at) < tolerance &&
            MayMerge(graph, vertices[near].at, vertices[v].at))
          keepers[near] = v;
      }
    }
  StarsDestroy(&stars);
  free(tree.items);
  free(hits.items);
  free(boxes);
  return keepers;
}

static int MergeVertices(Graph *graph, double tolerance)
{
  int *keepers = ChooseKeepers(graph, tolerance), merged = 0;

  for (int v = 0; v < graph->vertices.count; v++) merged += keepers[v] != v;
  for (int e = 0; e < graph->edges.count; e++)
    for (int end = 0; end < 2; end++)
      graph->edges.items[e].ends[end] = keepers[graph->edges.items[e].ends[end]];
  free(keepers);
  return merged;
}

/* Cuts the edges that pass close by a vertex. Only an edge seen under an obtuse angle is cut: its
   two parts are then shorter than it was, so that this cannot go on for ever. */
static void CutNearVertex(const Graph *graph, int vertex, const Indices *edges, double tolerance,
                          Cuts *cuts)
{
  const Point at = graph->vertices.items[vertex].at;

  for (int i = 0; i < edges->count; i++) {
    const int edge = edges->items[i], wall = GraphEdgeWall(graph, edge);
    const Point a = GraphEnd(graph, edge, 0), b = GraphEnd(graph, edge, 1);

    if (wall >= 0 && !WallsInclude(GraphWalls(graph, at), wall)) continue;
    if (SegmentDistance(a, b, at) < tolerance && Dot(Subtract(a, at), Subtract(b, at)) < 0)
      APPEND(*cuts, (Cut){edge, vertex, SegmentShare(a, b, at)});
  }
}

/* A free tip moves onto the edge that it nearly touches; for any other vertex the edge bends. */
static int AttachVertices(Graph *graph, double tolerance)
{
  const Tree tree = GraphEdgeTree(graph);
  Stars stars = StarsCreate(graph);
  Indices hits = {0};
  Cuts cuts = {0};

  for (int v = 0; v < graph->vertices.count; v++) {
    const int before = cuts.count;

    TreeSearch(&tree, BoxAround(&graph->vertices.items[v].at, 1, tolerance), &hits);
    CutNearVertex(graph, v, &hits, tolerance, &cuts);
    if (cuts.count == before + 1 && Rank(graph, &stars, v) == RANK_TIP) {
      const Cut cut = cuts.items[before];

      graph->vertices.items[v].at =
          Between(GraphEnd(graph, cut.edge, 0), GraphEnd(graph, cut.edge, 1), cut.share);
    }
  }
  StarsDestroy(&stars);
  free(tree.items);
  free(hits.items);
  return GraphCut(graph, &cuts);
}

/* Where along an edge the line of another one crosses it, or -1. An end that is on that line but
   for rounding is left to AttachVertices. */
static double CrossingShare(const Graph *graph, int edge, int other)
{
  const Point start = GraphEnd(graph, other, 0), along = Subtract(GraphEnd(graph, other, 1), start);
  const double from = Cross(along, Subtract(GraphEnd(graph, edge, 0), start)).x[2];
  const double to = Cross(along, Subtract(GraphEnd(graph, edge, 1), start)).x[2];

  if ((from > 0) == (to > 0)) return -1;
  const double noise = 1e-13 * Norm(along) * Distance(graph->domain.low, graph->domain.high);

  return fabs(from) > noise && fabs(to) > noise ? from / (from - to) : -1;
}

static int CutCrossings(Graph *graph, double max_edges)
{
  const Tree tree = GraphEdgeTree(graph);
  Indices hits = {0};
  Cuts cuts = {0};

  for (int e = 0; e < graph->edges.count && cuts.count <= max_edges; e++) {
    const Point ends[2] = {GraphEnd(graph, e, 0), GraphEnd(graph, e, 1)};

    TreeSearch(&tree, BoxAround(ends, 2, 0), &hits);
    for (int i = 0; i < hits.count; i++) {
      const int other = hits.items[i];

      if (other <= e || GraphEdgesTouch(graph, e, other)) continue;
      const double share = CrossingShare(graph, e, other);
      const double other_share = share < 0 ? -1 : CrossingShare(graph, other, e);

      if (other_share < 0) continue;
      const int vertex = GraphAddVertex(graph, Between(ends[0], ends[1], share));

      APPEND(cuts, (Cut){e, vertex, share});
      APPEND(cuts, (Cut){other, vertex, other_share});
    }
  }
  free(tree.items);
  free(hits.items);
  return GraphCut(graph, &cuts);
}

/* The smallest angle at a vertex between an edge and the others. */
static double WedgeAngle(const Graph *graph, const Stars *stars, int vertex, int edge)
{
  const Vertex *vertices = graph->vertices.items;
  const Point apex = vertices[vertex].at;
  const Point along = Subtract(vertices[GraphOtherEnd(graph, edge, vertex)].at, apex);
  double angle = M_PI;

  for (int i = stars->starts[vertex]; i < stars->starts[vertex + 1]; i++) {
    const Point other = Subtract(vertices[GraphOtherEnd(graph, stars->edges[i], vertex)].at, apex);

    if (stars->edges[i] != edge && Dot(along, other) > 0) angle = fmin(angle, Angle(along, other));
  }
  return angle;
}

/* Closes sharp wedges. Where two edges leave a vertex at a small angle, each gets two points, one
 * element apart, around the place where their gap equals the tolerance. The inner pair merges in
 * the next round, which leaves an angle of about tolerance / size. */
static int CutWedges(Graph *graph, double tolerance, double size)
{
  const int count = graph->vertices.count;
  Stars stars = StarsCreate(graph);
  Cuts cuts = {0};
  int sides = 0;

  for (int v = 0; v < count; v++)
    for (int i = stars.starts[v]; i < stars.starts[v + 1]; i++) {
      const int edge = stars.edges[i];
      const double length = GraphLength(graph, edge);
      const double closed = tolerance / sin(fmin(WedgeAngle(graph, &stars, v, edge), M_PI / 2));

      if (closed <= 1.2 * size || closed >= length) continue;
      for (int k = 0; k < 2; k++) {
        const double reach = closed + (k - 0.75) * size;
        const double share =
            graph->edges.items[edge].ends[0] == v ? reach / length : 1 - reach / length;

        if (reach > length - 2 * tolerance) continue;
        const Point at = Between(GraphEnd(graph, edge, 0), GraphEnd(graph, edge, 1), share);

        APPEND(cuts, (Cut){edge, GraphAddVertex(graph, at), share});
        sides += k == 0;
      }
    }
  StarsDestroy(&stars);
  GraphCut(graph, &cuts);
  return (sides + 1) / 2;
}

/* One round of all steps. Returns whether any of them found work. */
static bool Mend(Graph *graph, const CleanSettings *settings, bool exact, Changes *changes)
{
  const Fate collapsed = exact ? FATE_EMPTY : FATE_SHORT;
  const Fate repeated = exact ? FATE_DUPLICATE : FATE_MERGED;
  const int walled = SnapToWalls(graph, settings->tolerance);
  const int merged = MergeVertices(graph, settings->tolerance);

  GraphTidy(graph, collapsed, repeated);
  const int attached = AttachVertices(graph, settings->tolerance);

  GraphTidy(graph, collapsed, repeated);
  changes->walled += walled;
  changes->merged += merged;
  changes->attached += attached;
  if (CutCrossings(graph, settings->max_edges) || walled || merged || attached) return true;
  if (GraphDropOutside(graph)) {
    GraphTidy(graph, collapsed, repeated);
    return true;
  }
  const int wedges = exact ? 0 : CutWedges(graph, settings->tolerance, settings->size);

  changes->wedges += wedges;
  return wedges > 0;
}

static bool Settle(Graph *graph, CleanSettings settings, bool exact, Changes *changes,
                   ShaleMessage *message)
{
  for (int round = 0; round < MAX_ROUNDS; round++) {
    if (!Mend(graph, &settings, exact, changes)) return true;
    if (graph->edges.count > settings.max_edges)
      return ShaleFail(message,
                       "the traces cut each other into more than %.0f pieces; raise "
                       "-max_elements if that is meant",
                       settings.max_edges);
    if (round >= PATIENT_ROUNDS) settings.tolerance *= 0.9;
  }
  return ShaleFail(message, "the traces could not be cleaned; try another -snap");
}

bool GraphClean(Graph *graph, const CleanSettings *settings, Changes *changes,
                ShaleMessage *message)
{
  Network *network = graph->network;
  CleanSettings exact = *settings;

  /* First the traces as drawn, so that thinning knows every junction. */
  exact.tolerance = MIN_TOLERANCE * Distance(graph->domain.low, graph->domain.high);
  if (!Settle(graph, exact, true, &(Changes){0}, message)) return false;
  changes->drawn = GraphClusters(graph);
  changes->clusters = changes->drawn.count;
  GraphPinWells(graph, settings->tolerance);
  if (network->well_paths.count && !Settle(graph, exact, true, &(Changes){0}, message))
    return false;
  changes->thinned = GraphThin(graph, settings);
  if (!Settle(graph, *settings, false, changes, message)) return false;
  changes->cleaned = GraphClusters(graph);
  GraphAddLooseWells(graph, settings->tolerance);
  for (int e = 0; e < graph->edges.count; e++)
    if (graph->edges.items[e].source >= 0)
      network->fractures.items[graph->edges.items[e].source].fate = FATE_KEPT;
  for (int f = 0; f < network->fractures.count; f++)
    if (network->fractures.items[f].joined) network->fractures.items[f].fate = FATE_KEPT;
  return true;
}
