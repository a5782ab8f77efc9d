#include "mesher/dense/arrangement.h"

/* Panels are the scene's faces, and after them those walls of its box that bound the domain. */
typedef struct {
  Face *face;
  int wall;  /* or -1 */
  int sheet; /* or -1 */
} Panel;

typedef struct {
  const Scene *scene;
  double tolerance;
  Face box_walls[6];
  LIST(Panel) panels;
  Tree tree; /* of the panels */
  Wireframe frame;
  int sheet; /* the one that is being divided into regions */
  Indices hits;
} Builder;

static void AddPanels(Builder *builder)
{
  const Scene *scene = builder->scene;
  const Sides *sides = &scene->outline->sides;
  const int fractures = scene->network->fractures.count, first = sides->count ? 4 : 0;

  for (int f = 0; f < scene->count; f++)
    APPEND(builder->panels,
           (Panel){&scene->faces[f], f < fractures ? -1 : sides->items[f - fractures].wall, -1});
  for (int wall = first; wall < 6; wall++) {
    Point corners[4];

    for (int c = 0; c < 4; c++) {
      const int highs[3] = {wall % 2, (c + 1) / 2 % 2, c / 2};

      for (int k = 0; k < 3; k++) {
        const int axis = (wall / 2 + k) % 3;

        corners[c].x[axis] = (highs[k] ? scene->box.high : scene->box.low).x[axis];
      }
    }
    FaceSet(&builder->box_walls[wall], corners, 4, &scene->box, 0);
    APPEND(builder->panels, (Panel){&builder->box_walls[wall], wall - first, -1});
  }
  Box *boxes = Allocate(builder->panels.count, sizeof *boxes);

  for (int p = 0; p < builder->panels.count; p++) {
    const Points *corners = &builder->panels.items[p].face->corners;

    boxes[p] = corners->count ? BoxAround(corners->items, corners->count, 2 * builder->tolerance)
                              : BoxAround(&scene->box.low, 1, 0);
  }
  builder->tree = TreeCreate(boxes, builder->panels.count);
  free(boxes);
}

/* A sheet starts with one panel, and takes in the neighbours that are within the tolerance of its
   plane. They move onto it. */
static void GrowSheet(Builder *builder, int seed)
{
  Panel *panels = builder->panels.items;
  const Face *plane = panels[seed].face;
  Indices members = {0};

  if (panels[seed].sheet >= 0 || !plane->corners.count) return;
  panels[seed].sheet = builder->frame.normals.count;
  APPEND(builder->frame.normals, plane->normal);
  APPEND(members, seed);
  for (int m = 0; m < members.count; m++) {
    TreeSearch(&builder->tree, panels[members.items[m]].face->box, &builder->hits);
    for (int k = 0; k < builder->hits.count; k++) {
      Panel *other = &panels[builder->hits.items[k]];

      if (other->sheet >= 0 || !FaceLiesIn(other->face, plane, builder->tolerance)) continue;
      other->sheet = panels[seed].sheet;
      for (int c = 0; c < other->face->corners.count && other->wall < 0; c++) {
        Point *corner = &other->face->corners.items[c];

        *corner = Add(*corner, -FaceHeight(plane, *corner), plane->normal);
      }
      if (other->wall < 0) other->face->normal = plane->normal;
      APPEND(members, builder->hits.items[k]);
    }
  }
  free(members.items);
}

typedef struct {
  double key;
  int index;
} Ranked;

static int CompareRanked(const void *first, const void *second)
{
  const Ranked *a = first, *b = second;

  return a->key != b->key ? COMPARE(a->key, b->key) : COMPARE(a->index, b->index);
}

/* Walls go first, and then the largest faces, whose planes are the best known. */
static void FindSheets(Builder *builder)
{
  LIST(Ranked) order = {0};

  for (int p = 0; p < builder->panels.count; p++) {
    const Panel *panel = &builder->panels.items[p];

    APPEND(order, (Ranked){panel->wall >= 0 ? -INFINITY : -FaceArea(panel->face), p});
  }
  SORT(order, CompareRanked);
  for (int k = 0; k < order.count; k++) GrowSheet(builder, order.items[k].index);
  free(order.items);
}

static bool Touches(const Face *face, Point point, double tolerance)
{
  return fabs(FaceHeight(face, point)) < tolerance &&
         ShapeDistance(face->corners.items, face->corners.count, point) < tolerance;
}

/* The places where the rim of a face is on another face. */
static void AddRimContacts(const Face *face, const Face *other, double tolerance, Points *places)
{
  for (int s = 0; s < face->corners.count; s++) {
    const Point a = FaceCorner(face, s), b = FaceCorner(face, s + 1);
    const double from = FaceHeight(other, a), to = FaceHeight(other, b);

    if (Touches(other, a, tolerance)) APPEND(*places, a);
    else if (from * to < 0 && fmax(fabs(from), fabs(to)) >= tolerance &&
             !Touches(other, b, tolerance) &&
             Touches(other, Between(a, b, from / (from - to)), tolerance))
      APPEND(*places, Between(a, b, from / (from - to)));
  }
}

/* Two panels share the stretches between such places that are in both. */
static void AddContacts(Builder *builder, const Panel *first, const Panel *second)
{
  const Point line = Cross(first->face->normal, second->face->normal);
  const double tolerance = builder->tolerance;
  LIST(Ranked) order = {0};
  Points places = {0};

  AddRimContacts(first->face, second->face, tolerance, &places);
  AddRimContacts(second->face, first->face, tolerance, &places);
  for (int p = 0; p < places.count; p++) APPEND(order, (Ranked){Dot(places.items[p], line), p});
  SORT(order, CompareRanked);
  for (int k = 0; k < order.count; k++) {
    const Point from = places.items[order.items[k].index];
    Point to = places.items[order.items[k + 1 < order.count ? k + 1 : k].index];
    const Point middle = Between(from, to, 0.5);

    if (!Touches(first->face, middle, tolerance) || !Touches(second->face, middle, tolerance))
      to = from;
    WireframeAdd(&builder->frame, from, to, first->sheet, HELD_NOT);
    WireframeAdd(&builder->frame, from, to, second->sheet, HELD_NOT);
  }
  free(order.items);
  free(places.items);
}

static void AddWires(Builder *builder, const WellPoints *wells)
{
  const Panel *panels = builder->panels.items;

  for (int p = 0; p < builder->panels.count; p++) {
    const Face *face = panels[p].face;

    if (panels[p].sheet < 0) continue;
    for (int s = 0; s < face->corners.count; s++)
      WireframeAdd(&builder->frame, FaceCorner(face, s), FaceCorner(face, s + 1), panels[p].sheet,
                   panels[p].wall >= 0 ? HELD_BY_WALL : HELD_BY_CORNER);
    TreeSearch(&builder->tree, face->box, &builder->hits);
    for (int k = 0; k < builder->hits.count; k++) {
      const Panel *other = &panels[builder->hits.items[k]];

      if (other->sheet > panels[p].sheet) AddContacts(builder, &panels[p], other);
    }
  }
  for (int w = 0; w < wells->count; w++) {
    const WellPoint *well = &wells->items[w];

    if (panels[well->fracture].sheet >= 0)
      WireframeAdd(&builder->frame, well->at, well->at, panels[well->fracture].sheet, HELD_BY_WELL);
  }
}

static Cover CoverAt(void *context, Point point)
{
  Builder *builder = context;
  const Scene *scene = builder->scene;
  const Network *network = scene->network;
  Cover cover = {-1, -1};
  bool inside = OutlineContains(scene->outline, point);
  int kept = 0;

  TreeSearch(&builder->tree, BoxAround(&point, 1, 2 * builder->tolerance), &builder->hits);
  for (int k = 0; k < builder->hits.count; k++) {
    const int p = builder->hits.items[k];
    const Panel *panel = &builder->panels.items[p];

    if (panel->sheet != builder->sheet || !FaceCovers(panel->face, point)) continue;
    if (panel->wall < 0) builder->hits.items[kept++] = p;
    else cover.wall = panel->wall;
    inside = inside || (panel->wall >= 0 && p < scene->count);
  }
  for (int k = 0; k < kept; k++) {
    Fracture *fracture = &network->fractures.items[builder->hits.items[k]];

    if (inside) fracture->fate = FATE_DUPLICATE;
    else fracture->clipped = true;
    if (NetworkPrefers(network, builder->hits.items[k], cover.source))
      cover.source = builder->hits.items[k];
  }
  return inside ? cover : (Cover){-1, -1};
}

static void SettleOnWall(const Scene *scene, int wall, double reach, Point *at)
{
  const Outline *outline = scene->outline;
  const int flat = outline->sides.count ? wall + 4 : wall;

  if (flat < 6) {
    at->x[flat / 2] = (flat % 2 ? scene->box.high : scene->box.low).x[flat / 2];
    return;
  }
  const int side = OutlineNearest(outline, *at, reach, -1);

  if (side < 0) return;
  *at = OutlineFoot(outline, side, *at);
  for (int end = 0; end < 2; end++) {
    const Point corner = Add(outline->sides.items[side].ends[end], at->x[2], (Point){{0, 0, 1}});

    if (Distance(corner, *at) < reach / 4) *at = corner;
  }
}

/* Replaces the list by the vertices of a patch, from 0 and with repeats. */
static void ListVertices(const Arrangement *arrangement, const Patch *patch, Indices *vertices)
{
  vertices->count = 0;
  for (int end = 0; end < 2; end++) {
    for (int k = 0; k < patch->rim.count; k++)
      APPEND(*vertices, arrangement->edges.items[abs(patch->rim.items[k]) - 1].vertices[end] - 1);
    for (int k = 0; k < patch->edges.count; k++)
      APPEND(*vertices, arrangement->edges.items[patch->edges.items[k] - 1].vertices[end] - 1);
  }
  for (int k = 0; k < patch->vertices.count; k++) APPEND(*vertices, patch->vertices.items[k] - 1);
}

/* Joining may have moved vertices off their walls. */
static void SettleOnWalls(Builder *builder, Arrangement *arrangement)
{
  for (int p = 0; p < arrangement->patches.count; p++) {
    const Patch *patch = &arrangement->patches.items[p];

    if (patch->cover.wall < 0) continue;
    ListVertices(arrangement, patch, &builder->hits);
    for (int k = 0; k < builder->hits.count; k++)
      SettleOnWall(builder->scene, patch->cover.wall, 4 * builder->tolerance,
                   &arrangement->vertices.items[builder->hits.items[k]]);
  }
}

static void FindPatches(Builder *builder, Arrangement *arrangement)
{
  const Wireframe *frame = &builder->frame;
  const Network *network = builder->scene->network;
  Indices *sheets = WireframeBySheet(frame);
  int *edges = Allocate(frame->wires.count, sizeof *edges);

  for (int v = 0; v < frame->vertices.count; v++)
    APPEND(arrangement->vertices, frame->vertices.items[v].at);
  for (int w = 0; w < frame->wires.count; w++) {
    const Wire *wire = &frame->wires.items[w];

    if (!w || !WiresCoincide(wire - 1, wire))
      APPEND(arrangement->edges, (Link){{wire->ends[0] + 1, wire->ends[1] + 1}});
    edges[w] = arrangement->edges.count;
  }
  for (int f = 0; f < network->fractures.count; f++)
    if (builder->panels.items[f].sheet >= 0) network->fractures.items[f].fate = FATE_OUTSIDE;
  for (builder->sheet = 0; builder->sheet < frame->normals.count; builder->sheet++) {
    RegionsFind(&(Survey){frame, edges, CoverAt, builder}, &sheets[builder->sheet],
                &arrangement->patches);
    free(sheets[builder->sheet].items);
  }
  for (int p = 0; p < arrangement->patches.count; p++)
    if (arrangement->patches.items[p].cover.source >= 0)
      network->fractures.items[arrangement->patches.items[p].cover.source].fate = FATE_KEPT;
  free(sheets);
  free(edges);
}

bool ArrangementCreate(const Scene *scene, const WellPoints *wells, double tolerance,
                       Arrangement *arrangement)
{
  Builder builder = {.scene = scene, .tolerance = tolerance};

  *arrangement = (Arrangement){0};
  AddPanels(&builder);
  FindSheets(&builder);
  AddWires(&builder, wells);
  const bool ok = WireframeWeld(&builder.frame, tolerance);

  if (ok) FindPatches(&builder, arrangement);
  SettleOnWalls(&builder, arrangement);
  for (int wall = 0; wall < 6; wall++) free(builder.box_walls[wall].corners.items);
  WireframeDestroy(&builder.frame);
  free(builder.panels.items);
  free(builder.tree.items);
  free(builder.hits.items);
  return ok;
}

void ArrangementDestroy(Arrangement *arrangement)
{
  for (int p = 0; p < arrangement->patches.count; p++) {
    const Patch *patch = &arrangement->patches.items[p];

    free(patch->rim.items);
    free(patch->loop_sizes.items);
    free(patch->edges.items);
    free(patch->vertices.items);
  }
  free(arrangement->patches.items);
  free(arrangement->vertices.items);
  free(arrangement->edges.items);
}

double ArrangementMeasure(const Arrangement *arrangement, const Network *network, int *clusters)
{
  int *parents = ClustersCreate(arrangement->vertices.count);
  bool *seen = Allocate(arrangement->vertices.count, sizeof *seen);
  Indices vertices = {0};
  double area = 0;

  *clusters = 0;
  for (int p = 0; p < arrangement->patches.count; p++) {
    const Patch *patch = &arrangement->patches.items[p];

    if (!NetworkIsFracture(network, patch->cover.source)) continue;
    area += patch->area;
    ListVertices(arrangement, patch, &vertices);
    for (int k = 0; k < vertices.count; k++) {
      *clusters +=
          !seen[vertices.items[k]] - ShaleSetsJoin(parents, vertices.items[0], vertices.items[k]);
      seen[vertices.items[k]] = true;
    }
  }
  free(vertices.items);
  free(parents);
  free(seen);
  return area;
}
