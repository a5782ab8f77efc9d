#include "mesher/dense/arrangement.h"

/* A straight line between two vertices, which later ones cut into edges. */
typedef struct {
  int ends[2];
  int rim_of[2], inside[2]; /* patches; -1 for none */
} Line;

typedef struct {
  int line, vertex;
  double along;
} Stop;

typedef struct {
  const Scene *scene;
  Arrangement *result;
  LIST(Line) lines;
  LIST(Stop) stops;
  int *first_side;    /* for each face, the line of its side 0 */
  Indices *crossings; /* for each face, the lines where it crosses later faces */
} Builder;

static int AddVertex(const Builder *builder, Point at)
{
  APPEND(builder->result->vertices, at);
  return builder->result->vertices.count - 1;
}

static Point End(const Builder *builder, int line, int end)
{
  return builder->result->vertices.items[builder->lines.items[line].ends[end]];
}

static void AddStop(Builder *builder, int line, int vertex)
{
  const Point start = End(builder, line, 0), at = builder->result->vertices.items[vertex];

  APPEND(builder->stops, (Stop){line, vertex, Distance(start, at)});
}

static int AddLine(Builder *builder, Line line)
{
  APPEND(builder->lines, line);
  for (int end = 0; end < 2; end++) AddStop(builder, builder->lines.count - 1, line.ends[end]);
  return builder->lines.count - 1;
}

/* The box's corners are vertices 0 to 7, by the bits of their high coordinates, and its edges are
   lines 0 to 11. */
static void AddBox(Builder *builder)
{
  const Box *box = &builder->scene->box;

  for (int corner = 0; corner < 8; corner++) {
    Point at;

    for (int d = 0; d < 3; d++) at.x[d] = (corner >> d & 1 ? box->high : box->low).x[d];
    AddVertex(builder, at);
  }
  for (int corner = 0; corner < 8; corner++)
    for (int d = 0; d < 3; d++) {
      const int u = (d + 1) % 3, v = (d + 2) % 3;

      if (corner >> d & 1) continue;
      AddLine(builder, (Line){{corner, corner | 1 << d},
                              {2 * u + (corner >> u & 1), 2 * v + (corner >> v & 1)},
                              {-1, -1}});
    }
}

static void AddRim(Builder *builder, int f)
{
  const Face *face = &builder->scene->faces[f];
  const Box *box = &builder->scene->box;
  const int first = builder->result->vertices.count, count = face->corners.count;

  builder->first_side[f] = builder->lines.count;
  for (int c = 0; c < count; c++) AddVertex(builder, FaceCorner(face, c));
  for (int c = 0; c < count; c++) {
    const unsigned walls = BoxWalls(box, FaceCorner(face, c)), side = FaceSideWalls(face, c, box);

    AddLine(builder, (Line){{first + c, first + (c + 1) % count},
                            {6 + f, -1},
                            {side ? __builtin_ctz(side) : -1, -1}});
    for (int edge = 0; edge < 12; edge++) {
      const int *pair = builder->lines.items[edge].rim_of;

      if (walls == (1U << pair[0] | 1U << pair[1])) AddStop(builder, edge, first + c);
    }
    /* A corner that touches a wall on its own. */
    if (__builtin_popcount(walls) == 1 && !side &&
        !FaceSideWalls(face, (c + count - 1) % count, box))
      APPEND(builder->result->patches[__builtin_ctz(walls)].vertices, first + c + 1);
  }
}

static void AddCrossings(Builder *builder, const int faces[2], Crossings *crossings)
{
  const Scene *scene = builder->scene;

  crossings->count = 0;
  FacesCross(&scene->faces[faces[0]], &scene->faces[faces[1]], &scene->box, crossings);
  for (int k = 0; k < crossings->count; k++) {
    const Crossing *crossing = &crossings->items[k];
    Line line = {.rim_of = {-1, -1}, .inside = {6 + faces[0], 6 + faces[1]}};

    for (int end = 0; end < 2; end++) {
      line.ends[end] = AddVertex(builder, crossing->ends[end]);
      for (int f = 0; f < 2; f++)
        if (crossing->sides[end][f] >= 0)
          AddStop(builder, builder->first_side[faces[f]] + crossing->sides[end][f], line.ends[end]);
    }
    const int added = AddLine(builder, line);

    APPEND(builder->crossings[faces[0]], added);
  }
}

/* The line of two patches that comes nearest to the point, or -1. */
static int FindCrossing(const Builder *builder, int first, int second, Point point)
{
  const Indices *lines = &builder->crossings[first - 6];
  double least = builder->scene->tolerance;
  int found = -1;

  for (int k = 0; k < lines->count; k++) {
    const int line = lines->items[k];

    if (builder->lines.items[line].inside[1] != second) continue;
    const double distance = SegmentDistance(End(builder, line, 0), End(builder, line, 1), point);

    if (distance >= least) continue;
    least = distance;
    found = line;
  }
  return found;
}

/* The points where a face meets two later ones. Each is on three lines. */
static bool AddTriplePoints(Builder *builder, int face)
{
  const Indices *lines = &builder->crossings[face];

  for (int i = 0; i < lines->count; i++)
    for (int j = 0; j < lines->count; j++) {
      const int a = lines->items[i], b = lines->items[j];
      const int second = builder->lines.items[a].inside[1],
                third = builder->lines.items[b].inside[1];
      const Point ends[2][2] = {{End(builder, a, 0), End(builder, a, 1)},
                                {End(builder, b, 0), End(builder, b, 1)}};
      const double share =
          second < third ? SegmentsCross(ends[0], ends[1], builder->scene->faces[face].normal) : -1;

      if (share < 0) continue;
      const Point at = Between(ends[0][0], ends[0][1], share);
      const int through[3] = {a, b, FindCrossing(builder, second, third, at)};
      const int vertex = AddVertex(builder, at);

      if (through[2] < 0) return false;
      for (int k = 0; k < 3; k++) AddStop(builder, through[k], vertex);
    }
  return true;
}

static int CompareStops(const void *first, const void *second)
{
  const Stop *a = first, *b = second;

  return a->line != b->line ? COMPARE(a->line, b->line) : COMPARE(a->along, b->along);
}

static void CutLines(Builder *builder)
{
  Arrangement *result = builder->result;

  SORT(builder->stops, CompareStops);
  for (int s = 1; s < builder->stops.count; s++) {
    const Stop *from = &builder->stops.items[s - 1], *to = from + 1;
    const Line *line = &builder->lines.items[to->line];

    if (from->line != to->line) continue;
    APPEND(result->edges, (Link){{from->vertex + 1, to->vertex + 1}});
    for (int k = 0; k < 2; k++) {
      if (line->rim_of[k] >= 0) APPEND(result->patches[line->rim_of[k]].rim, result->edges.count);
      if (line->inside[k] >= 0) APPEND(result->patches[line->inside[k]].edges, result->edges.count);
    }
  }
}

/* A well that is within the tolerance of a line of its face moves onto that line. */
static void AddWell(Builder *builder, WellPoint well)
{
  Arrangement *result = builder->result;
  const int patch = 6 + well.fracture;
  double least = builder->scene->tolerance;
  int nearest = -1;

  if (!builder->scene->faces[well.fracture].corners.count) return;
  for (int v = 0; v < result->vertices.count; v++)
    if (Distance(result->vertices.items[v], well.at) < 2 * least) return;
  for (int k = 0; k < builder->lines.count; k++) {
    const Line *line = &builder->lines.items[k];

    if (line->rim_of[0] != patch && line->inside[0] != patch && line->inside[1] != patch) continue;
    const double distance = SegmentDistance(End(builder, k, 0), End(builder, k, 1), well.at);

    if (distance >= least) continue;
    least = distance;
    nearest = k;
  }
  if (nearest >= 0) {
    const Point a = End(builder, nearest, 0), b = End(builder, nearest, 1);

    AddStop(builder, nearest, AddVertex(builder, Between(a, b, SegmentShare(a, b, well.at))));
    return;
  }
  const int vertex = AddVertex(builder, well.at);

  APPEND(result->patches[patch].vertices, vertex + 1);
}

bool ArrangementCreate(const Scene *scene, const WellPoints *wells, Arrangement *arrangement)
{
  const int count = scene->network->fractures.count;
  Builder builder = {.scene = scene,
                     .result = arrangement,
                     .first_side = Allocate(count, sizeof(int)),
                     .crossings = Allocate(count, sizeof(Indices))};
  Crossings crossings = {0};
  bool ok = true;

  *arrangement = (Arrangement){.patches = Allocate(6 + (size_t)count, sizeof(Patch)),
                               .patch_count = 6 + count};
  AddBox(&builder);
  for (int f = 0; f < count; f++) AddRim(&builder, f);
  for (int f = 0; f < count; f++)
    for (int k = 0; k < scene->near[f].count; k++)
      if (scene->near[f].items[k] > f)
        AddCrossings(&builder, (int[]){f, scene->near[f].items[k]}, &crossings);
  for (int f = 0; ok && f < count; f++) ok = AddTriplePoints(&builder, f);
  for (int w = 0; w < wells->count; w++) AddWell(&builder, wells->items[w]);
  CutLines(&builder);
  for (int f = 0; f < count; f++) free(builder.crossings[f].items);
  free(builder.crossings);
  free(builder.first_side);
  free(builder.lines.items);
  free(builder.stops.items);
  free(crossings.items);
  return ok;
}

void ArrangementDestroy(Arrangement *arrangement)
{
  for (int p = 0; p < arrangement->patch_count; p++) {
    free(arrangement->patches[p].rim.items);
    free(arrangement->patches[p].edges.items);
    free(arrangement->patches[p].vertices.items);
  }
  free(arrangement->patches);
  free(arrangement->vertices.items);
  free(arrangement->edges.items);
}
