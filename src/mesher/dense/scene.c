#include "mesher/dense/scene.h"

#include "mesher/geometry/tree.h"

/* Parts meet exactly if they are this close, relative to the box. */
#define ROUNDING 1e-11

typedef struct {
  const Scene *scene;
  int face;
  double ignored;
  Misses misses;
  Crossings crossings;
  Indices partners; /* the other face of each crossing */
} Search;

static void Note(Search *search, double distance, Point at, int second, int third)
{
  Misses *misses = &search->misses;

  if (distance >= misses->wanted || distance <= search->ignored) return;
  misses->penalty += misses->wanted / distance - 1;
  if (distance < misses->nearest.distance)
    misses->nearest = (NearMiss){distance, {search->face, second, third}, at};
}

/* A point may be on a wall, or well away from it. */
static void NoteWalls(Search *search, Point point, int other)
{
  const Box *box = &search->scene->box;

  if (BoxDistance(box, point) >= search->misses.wanted) return;
  for (int wall = 0; wall < 6; wall++) {
    const double gap = fabs(point.x[wall / 2] - (wall % 2 ? box->high : box->low).x[wall / 2]);

    Note(search, gap, point, other, -1);
  }
}

static void SearchWalls(Search *search)
{
  const Scene *scene = search->scene;
  const Fracture *fracture = &scene->network->fractures.items[search->face];
  const Face *face = &scene->faces[search->face];

  for (int c = 0; c < fracture->count; c++)
    NoteWalls(search, NetworkPoints(scene->network, fracture)[c], -1);
  for (int c = 0; c < face->corners.count; c++)
    if (BoxWalls(&scene->box, FaceCorner(face, c))) NoteWalls(search, FaceCorner(face, c), -1);
}

/* Counts as near misses a well close to the rim of its own stage, and a well close to any other
 * fracture. */
static void SearchWells(Search *search)
{
  const Network *network = search->scene->network;
  const Face *face = &search->scene->faces[search->face];

  for (int w = 0; w < network->wells.count && face->corners.count; w++) {
    const Point well = network->wells.items[w];

    if (fabs(FaceHeight(face, well)) >= search->misses.wanted) continue;
    if (!network->fractures.items[search->face].staged)
      Note(search, ShapeDistance(face->corners.items, face->corners.count, well), well, -1, -1);
    else
      for (int s = 0; s < face->corners.count; s++)
        Note(search, SegmentDistance(FaceCorner(face, s), FaceCorner(face, s + 1), well), well, -1,
             -1);
  }
}

/* The distance between two segments if their nearest points are inside both; else infinite. */
static double SkewDistance(Point a, Point b, Point c, Point d, Point *at)
{
  const Point first = Subtract(b, a), second = Subtract(d, c), gap = Subtract(c, a);
  const Point normal = Cross(first, second);
  const double square = Dot(normal, normal);
  const double s = Dot(Cross(gap, second), normal) / square,
               t = Dot(Cross(gap, first), normal) / square;

  if (!(s > 0 && s < 1 && t > 0 && t < 1)) return INFINITY;
  *at = Between(a, b, s);
  return fabs(Dot(gap, normal)) / sqrt(square);
}

static bool SideIsNear(const Face *face, int side, const Face *other, double reach)
{
  const double from = FaceHeight(other, FaceCorner(face, side)),
               to = FaceHeight(other, FaceCorner(face, side + 1));

  return fmin(from, to) < reach && fmax(from, to) > -reach;
}

typedef struct {
  double distance; /* between the rims, or a corner and a face, if that is below the reach */
  int corners;     /* that are within the tolerance of the other face */
} Approach;

static Approach SearchRims(Search *search, int other, double reach)
{
  const Scene *scene = search->scene;
  const Face *faces[2] = {&scene->faces[search->face], &scene->faces[other]};
  Approach approach = {INFINITY, 0};

  for (int f = 0; f < 2; f++)
    for (int c = 0; c < faces[f]->corners.count; c++) {
      const Point corner = FaceCorner(faces[f], c);

      if (fabs(FaceHeight(faces[!f], corner)) >= reach) continue;
      const double distance =
          ShapeDistance(faces[!f]->corners.items, faces[!f]->corners.count, corner);

      Note(search, distance, corner, other, -1);
      approach.distance = fmin(approach.distance, distance);
      approach.corners += distance < scene->tolerance;
    }
  for (int s = 0; s < faces[0]->corners.count; s++) {
    if (!SideIsNear(faces[0], s, faces[1], reach)) continue;
    for (int t = 0; t < faces[1]->corners.count; t++) {
      Point at = {{0}};

      /* Sides on one wall cross exactly, and share the vertex. */
      if (!SideIsNear(faces[1], t, faces[0], reach) ||
          FaceSideWalls(faces[0], s, &scene->box) & FaceSideWalls(faces[1], t, &scene->box))
        continue;
      const double distance =
          SkewDistance(FaceCorner(faces[0], s), FaceCorner(faces[0], s + 1),
                       FaceCorner(faces[1], t), FaceCorner(faces[1], t + 1), &at);

      Note(search, distance, at, other, -1);
      approach.distance = fmin(approach.distance, distance);
    }
  }
  return approach;
}

/* Returns whether the two touch, and collects their crossings. */
static bool SearchPair(Search *search, int other, Approach *approach)
{
  const Scene *scene = search->scene;
  const Face *face = &scene->faces[search->face];

  *approach = (Approach){INFINITY, 0};
  if (!face->corners.count || !scene->faces[other].corners.count) return false;
  const int count = FacesCross(face, &scene->faces[other], &search->crossings);

  *approach = SearchRims(search, other, fmax(search->misses.wanted, scene->tolerance));
  for (int k = 0; k < count; k++) APPEND(search->partners, other);
  return count || approach->distance < scene->tolerance;
}

typedef struct {
  double share;
  int partner;
} Stop;

static int CompareStops(const void *first, const void *second)
{
  return COMPARE(((const Stop *)first)->share, ((const Stop *)second)->share);
}

/* The misses between the segments in which other faces cross this one. */
static void SearchCrossings(Search *search)
{
  const Point normal = search->scene->faces[search->face].normal;
  const int *partners = search->partners.items;
  LIST(Stop) stops = {0};

  for (int i = 0; i < search->crossings.count; i++) {
    const Point *ends = search->crossings.items[i].ends;
    const double length = Distance(ends[0], ends[1]);

    Note(search, length, ends[0], partners[i], -1);
    for (int e = 0; e < 2; e++) NoteWalls(search, ends[e], partners[i]);
    stops.count = 0;
    for (int j = 0; j < search->crossings.count; j++) {
      const Point *others = search->crossings.items[j].ends;
      const double share = i == j ? -1 : SegmentsCross(ends, others, normal);

      for (int e = 0; e < 2 && i != j; e++)
        Note(search, SegmentDistance(others[0], others[1], ends[e]), ends[e], partners[i],
             partners[j]);
      if (share >= 0) APPEND(stops, (Stop){share, partners[j]});
    }
    SORT(stops, CompareStops);
    for (int k = 1; k < stops.count; k++)
      Note(search, length * (stops.items[k].share - stops.items[k - 1].share),
           Between(ends[0], ends[1], stops.items[k].share), partners[i], stops.items[k].partner);
  }
  free(stops.items);
}

static Misses FindMisses(const Scene *scene, int face, double wanted, double ignored)
{
  Search search = {scene, face, fmax(ignored, ROUNDING * Distance(scene->box.low, scene->box.high)),
                   .misses = {wanted, 0, {INFINITY, {-1, -1, -1}, {{0}}}}};
  const Indices *touched = &scene->touched[face];

  for (int k = 0, next = 0; k < scene->near[face].count; k++) {
    const int other = scene->near[face].items[k];
    const bool did_touch = next < touched->count && touched->items[next] == other;

    next += did_touch;
    if (SearchPair(&search, other, &(Approach){0}) != did_touch) search.misses.penalty = INFINITY;
  }
  SearchWalls(&search);
  SearchWells(&search);
  SearchCrossings(&search);
  free(search.crossings.items);
  free(search.partners.items);
  return search.misses;
}

Misses SceneMisses(const Scene *scene, int face, double wanted)
{
  return FindMisses(scene, face, wanted, 0);
}

NearMiss SceneNearestMiss(const Scene *scene, double wanted, double ignored)
{
  NearMiss nearest = {INFINITY, {-1, -1, -1}, {{0}}};

  for (int f = 0; f < scene->network->fractures.count; f++) {
    if (!scene->faces[f].corners.count) continue;
    const Misses misses = FindMisses(scene, f, wanted, ignored);

    if (misses.nearest.distance < nearest.distance) nearest = misses.nearest;
  }
  return nearest;
}

void SceneUpdate(Scene *scene, int face)
{
  Fracture *fracture = &scene->network->fractures.items[face];
  const Point *corners = NetworkPoints(scene->network, fracture);
  const Box box = BoxAround(corners, fracture->count, 0);

  FaceSet(&scene->faces[face], corners, fracture->count, &scene->box, scene->tolerance);
  fracture->clipped = BoxDistance(&scene->box, box.low) + BoxDistance(&scene->box, box.high) > 0;
  fracture->fate = scene->faces[face].corners.count ? FATE_KEPT : FATE_OUTSIDE;
}

static void AddFace(Scene *scene, int f)
{
  Fracture *fracture = &scene->network->fractures.items[f];
  Point *corners = NetworkPoints(scene->network, fracture);
  const Box box = BoxAround(corners, fracture->count, 0);
  const double area = NetworkMeasure(scene->network, fracture);

  fracture->fate = area > 0 ? FATE_SHORT : FATE_EMPTY;
  if (area == 0 || area <= 2 * scene->tolerance * Distance(box.low, box.high)) return;
  PolygonSnapToWalls(corners, fracture->count, &scene->box, scene->tolerance);
  SceneUpdate(scene, f);
  if (!fracture->auxiliary) scene->area += FaceArea(&scene->faces[f]);
}

static void AddSide(Scene *scene, int side)
{
  const Point *ends = scene->outline->sides.items[side].ends;
  Point corners[4];

  for (int c = 0; c < 4; c++) {
    corners[c] = ends[(c + 1) / 2 % 2];
    corners[c].x[2] = (c < 2 ? scene->box.low : scene->box.high).x[2];
  }
  FaceSet(&scene->faces[scene->network->fractures.count + side], corners, 4, &scene->box, 0);
}

static bool ComesNear(const Face *face, const Face *other, double margin)
{
  for (int s = 0; s < face->corners.count; s++)
    if (SideIsNear(face, s, other, margin)) return true;
  return false;
}

static void FindNeighbours(Scene *scene, double margin)
{
  const int count = scene->count;
  Box *boxes = Allocate(count, sizeof *boxes);
  Indices present = {0}, hits = {0};

  for (int f = 0; f < count; f++) {
    if (!scene->faces[f].corners.count) continue;
    boxes[present.count] = scene->faces[f].box;
    APPEND(present, f);
  }
  const Tree tree = TreeCreate(boxes, present.count);

  for (int p = 0; p < present.count; p++) {
    const Face *face = &scene->faces[present.items[p]];

    TreeSearch(&tree, BoxAround(face->corners.items, face->corners.count, margin), &hits);
    for (int k = 0; k < hits.count; k++) {
      const int other = present.items[hits.items[k]];

      if (hits.items[k] != p && ComesNear(face, &scene->faces[other], margin) &&
          ComesNear(&scene->faces[other], face, margin))
        APPEND(scene->near[present.items[p]], other);
    }
  }
  free(tree.items);
  free(present.items);
  free(hits.items);
  free(boxes);
}

static void FindTouches(Scene *scene)
{
  const Network *network = scene->network;
  int *parents = ClustersCreate(network->fractures.count);
  Search search = {.scene = scene};

  for (int f = 0; f < network->fractures.count; f++) {
    scene->clusters += scene->faces[f].corners.count && NetworkIsFracture(network, f);
    search.face = f;
    search.crossings.count = search.partners.count = 0;
    for (int k = 0; k < scene->near[f].count; k++) {
      const int other = scene->near[f].items[k];
      Approach approach;

      if (!SearchPair(&search, other, &approach)) continue;
      APPEND(scene->touched[f], other);
      scene->crossings += other > f;
      scene->abutting[f] = scene->abutting[f] || approach.corners > 1 ||
                           FaceLiesIn(&scene->faces[f], &scene->faces[other], scene->tolerance) ||
                           FaceLiesIn(&scene->faces[other], &scene->faces[f], scene->tolerance);
      if (other < network->fractures.count && NetworkIsFracture(network, f) &&
          NetworkIsFracture(network, other))
        scene->clusters -= ShaleSetsJoin(parents, f, other);
    }
  }
  free(search.crossings.items);
  free(search.partners.items);
  free(parents);
}

Scene SceneCreate(Network *network, const Box *domain, const Outline *outline, double tolerance,
                  double margin)
{
  const int count = network->fractures.count + outline->sides.count;
  const double wider = outline->sides.count ? Distance(domain->low, domain->high) / 10 : 0;
  const Point room = {{wider, wider, 0}};
  Scene scene = {.network = network,
                 .outline = outline,
                 .box = {Subtract(domain->low, room), Add(domain->high, 1, room)},
                 .tolerance = tolerance,
                 .count = count,
                 .faces = Allocate(count, sizeof(Face)),
                 .near = Allocate(count, sizeof(Indices)),
                 .touched = Allocate(count, sizeof(Indices)),
                 .abutting = Allocate(count, sizeof(bool))};

  for (int f = 0; f < network->fractures.count; f++) AddFace(&scene, f);
  for (int s = 0; s < outline->sides.count; s++) AddSide(&scene, s);
  FindNeighbours(&scene, margin + tolerance);
  FindTouches(&scene);
  return scene;
}

void SceneDestroy(Scene *scene)
{
  for (int f = 0; f < scene->count; f++) {
    free(scene->faces[f].corners.items);
    free(scene->near[f].items);
    free(scene->touched[f].items);
  }
  free(scene->faces);
  free(scene->near);
  free(scene->touched);
  free(scene->abutting);
}
