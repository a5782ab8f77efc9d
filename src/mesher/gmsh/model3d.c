/* A box or a prism with polygons, which OpenCASCADE cuts with each other. Lists of entities hold
   pairs of a dimension and a tag, as Gmsh has them. */
#include "mesher/gmsh/model3d.h"

#include "mesher/dense/faces.h"
#include "mesher/gmsh/engine.h"

#include <gmshc.h>

typedef struct {
  Engine engine;
  Network *network;
  int box[2];
  Indices tools, tool_sources; /* the polygons' parts inside the box, then the wells */
  Indices sources;             /* by the tag of a surface after cutting; -1 for none */
  int status;
} Model;

/* What a Boolean operation made, in all and from each entity that went into it. */
typedef struct {
  int *all, **parts;
  size_t size, *part_sizes, count;
} Pieces;

static void PiecesDestroy(Pieces *pieces)
{
  for (size_t i = 0; i < pieces->count; i++) gmshFree(pieces->parts[i]);
  gmshFree((void *)pieces->parts);
  gmshFree(pieces->part_sizes);
  gmshFree(pieces->all);
}

static void AddTool(Model *model, int dimension, int tag, int source)
{
  APPEND(model->tools, dimension);
  APPEND(model->tools, tag);
  APPEND(model->tool_sources, source);
}

static int AddPoint(Model *model, Point point)
{
  point = Scale(model->engine.scale, point);
  return gmshModelOccAddPoint(point.x[0], point.x[1], point.x[2], 0, -1, &model->status);
}

/* Leaves out sides that are no longer than shortest. */
static int AddLoop(Model *model, const Point *corners, int count, double shortest)
{
  Indices points = {0}, lines = {0};
  int loop = 0;

  for (int i = 0; i < count && !model->status; i++)
    if (Distance(corners[i], corners[(i + 1) % count]) > shortest)
      APPEND(points, AddPoint(model, corners[i]));
  for (int i = 0; i < points.count && !model->status; i++)
    APPEND(lines, gmshModelOccAddLine(points.items[i], points.items[(i + 1) % points.count], -1,
                                      &model->status));
  if (!model->status) loop = gmshModelOccAddCurveLoop(lines.items, lines.count, -1, &model->status);
  free(points.items);
  free(lines.items);
  return loop;
}

static int AddSurface(Model *model, const Point *corners, int count)
{
  int loop = AddLoop(model, corners, count, model->engine.job->tolerance);

  return model->status ? 0 : gmshModelOccAddPlaneSurface(&loop, 1, -1, &model->status);
}

/* OpenCASCADE needs all rings to run the same way round. */
static int AddRing(Model *model, Points *corners)
{
  const bool clockwise = PolygonNormal(corners->items, corners->count).x[2] < 0;

  for (int i = 0, j = corners->count - 1; clockwise && i < j; i++, j--) {
    const Point moved = corners->items[i];

    corners->items[i] = corners->items[j];
    corners->items[j] = moved;
  }
  return AddLoop(model, corners->items, corners->count, 0);
}

static int AddPrism(Model *model)
{
  const Job *job = model->engine.job;
  const Sides *sides = &job->outline.sides;
  const double height = model->engine.scale * (job->domain.high.x[2] - job->domain.low.x[2]);
  Points corners = {0};
  Indices loops = {0};
  int floor[2] = {2, 0}, *made = NULL, volume = 0;
  size_t size = 0;

  for (int s = 0; s < sides->count; s++) {
    APPEND(corners, Add(sides->items[s].ends[0], job->domain.low.x[2], (Point){{0, 0, 1}}));
    if (s + 1 < sides->count && sides->items[s + 1].ring == sides->items[s].ring) continue;
    APPEND(loops, AddRing(model, &corners));
    corners.count = 0;
  }
  if (!model->status)
    floor[1] = gmshModelOccAddPlaneSurface(loops.items, loops.count, -1, &model->status);
  if (!model->status)
    gmshModelOccExtrude(floor, 2, 0, 0, height, &made, &size, NULL, 0, NULL, 0, 0, &model->status);
  for (size_t i = 0; i < size; i += 2)
    if (made[i] == 3) volume = made[i + 1];
  gmshFree(made);
  free(corners.items);
  free(loops.items);
  return volume;
}

/* Whether a box in the domain's box is cut by the outline, or lies outside it. */
static bool MayLeaveOutline(const Outline *outline, Box box)
{
  Indices hits = {0};

  box.low.x[2] = box.high.x[2] = 0;
  TreeSearch(&outline->tree, box, &hits);
  free(hits.items);
  return hits.count || !OutlineContains(outline, box.low);
}

static void AddPolygon(Model *model, int source)
{
  const Job *job = model->engine.job;
  Fracture *fracture = &model->network->fractures.items[source];
  Point *corners = NetworkPoints(model->network, fracture);
  const double area = NetworkMeasure(model->network, fracture);
  Box box = BoxAround(corners, fracture->count, 0);
  Pieces inside = {0};
  double kept = 0;

  fracture->fate = area > 0 ? FATE_SHORT : FATE_EMPTY;
  if (area <= 2 * job->tolerance * Distance(box.low, box.high)) return;
  PolygonSnapToWalls(corners, fracture->count, &job->domain, job->tolerance);
  box = BoxAround(corners, fracture->count, 0);
  fracture->fate = FATE_OUTSIDE;
  if (!BoxesMeet(&box, &job->domain)) return;
  int surface[2] = {2, AddSurface(model, corners, fracture->count)};

  fracture->clipped = BoxDistance(&job->domain, box.low) + BoxDistance(&job->domain, box.high) > 0;
  if (!fracture->clipped && !MayLeaveOutline(&job->outline, box)) {
    AddTool(model, 2, surface[1], source);
    return;
  }
  if (!model->status)
    gmshModelOccIntersect(surface, 2, model->box, 2, &inside.all, &inside.size, &inside.parts,
                          &inside.part_sizes, &inside.count, -1, 1, 0, &model->status);
  for (size_t i = 0; i < inside.size; i += 2) {
    double part = 0;

    if (inside.all[i] != 2) continue;
    AddTool(model, 2, inside.all[i + 1], source);
    gmshModelOccGetMass(2, inside.all[i + 1], &part, &model->status);
    kept += part / pow(model->engine.scale, 2);
  }
  fracture->clipped = fracture->clipped || kept < (1 - 1e-6) * area;
  PiecesDestroy(&inside);
}

static void Claim(Model *model, int surface, int source)
{
  while (model->sources.count <= surface) APPEND(model->sources, -1);
  if (NetworkPrefers(model->network, source, model->sources.items[surface]))
    model->sources.items[surface] = source;
  model->network->fractures.items[source].fate = FATE_DUPLICATE;
}

static void CutAll(Model *model)
{
  Pieces pieces = {0};

  gmshModelOccFragment(model->box, 2, model->tools.items, model->tools.count, &pieces.all,
                       &pieces.size, &pieces.parts, &pieces.part_sizes, &pieces.count, -1, 1, 1,
                       &model->status);
  for (size_t tool = 1; tool < pieces.count; tool++)
    for (size_t i = 0; i < pieces.part_sizes[tool]; i += 2)
      if (pieces.parts[tool][i] == 2)
        Claim(model, pieces.parts[tool][i + 1], model->tool_sources.items[tool - 1]);
  for (int s = 0; s < model->sources.count; s++)
    if (model->sources.items[s] >= 0)
      model->network->fractures.items[model->sources.items[s]].fate = FATE_KEPT;
  PiecesDestroy(&pieces);
}

static bool BuildModel(Model *model, const WellPoints *wells)
{
  const Job *job = model->engine.job;
  const Point low = Scale(model->engine.scale, job->domain.low);
  const Point sides = Subtract(Scale(model->engine.scale, job->domain.high), low);

  EngineSet("Geometry.ToleranceBoolean", model->engine.scale * job->tolerance);
  model->box[0] = 3;
  if (job->outline.sides.count) model->box[1] = AddPrism(model);
  else
    model->box[1] = gmshModelOccAddBox(low.x[0], low.x[1], low.x[2], sides.x[0], sides.x[1],
                                       sides.x[2], -1, &model->status);
  for (int f = 0; f < model->network->fractures.count && !model->status; f++) AddPolygon(model, f);
  for (int w = 0; w < wells->count && !model->status; w++)
    if (OutlineContains(&job->outline, wells->items[w].at))
      AddTool(model, 0, AddPoint(model, wells->items[w].at), -1);
  if (!model->status && model->tools.count) CutAll(model);
  if (!model->status) gmshModelOccSynchronize(&model->status);
  return EngineCheck(&model->engine, model->status);
}

static Point *Corner(const Mesh *mesh, int corner)
{
  return &mesh->vertices.items[mesh->facets.items[corner / 3].vertices[corner % 3]];
}

/* If the facets from first on all lie on one flat wall, puts them on it exactly and returns it. */
static int SettleOnBox(const Model *model, int first)
{
  const Mesh *mesh = model->engine.mesh;
  const Job *job = model->engine.job;
  const int first_axis = job->outline.sides.count ? 2 : 0;
  Box box = EMPTY_BOX;
  int wall = -1;

  for (int c = 3 * first; c < 3 * mesh->facets.count; c++)
    box = BoxJoin(box, BoxAround(Corner(mesh, c), 1, 0));
  for (int d = first_axis; d < 3; d++) {
    if (box.high.x[d] < job->domain.low.x[d] + job->tolerance) wall = 2 * d;
    if (box.low.x[d] > job->domain.high.x[d] - job->tolerance) wall = 2 * d + 1;
  }
  if (wall < 0) return -1;
  for (int c = 3 * first; c < 3 * mesh->facets.count; c++)
    Corner(mesh, c)->x[wall / 2] = (wall % 2 ? job->domain.high : job->domain.low).x[wall / 2];
  return wall - 2 * first_axis;
}

/* The same for the sides of the outline. */
static int SettleOnOutline(const Model *model, int first)
{
  const Mesh *mesh = model->engine.mesh;
  const Job *job = model->engine.job;
  Point centre = {{0}};

  for (int c = 3 * first; c < 3 * first + 3; c++) centre = Add(centre, 1.0 / 3, *Corner(mesh, c));
  const int side = OutlineNearest(&job->outline, centre, job->tolerance, -1);

  for (int c = 3 * first; c < 3 * mesh->facets.count; c++)
    if (side < 0 || OutlineDistance(&job->outline, side, *Corner(mesh, c)) > job->tolerance)
      return -1;
  for (int c = 3 * first; c < 3 * mesh->facets.count; c++)
    *Corner(mesh, c) = OutlineFoot(&job->outline, side, *Corner(mesh, c));
  return job->outline.sides.items[side].wall;
}

/* Keeps the facets from first on if they are a fracture's or all on one wall, and notes which. */
static void SortOutWall(Model *model, int first, bool is_fracture)
{
  Mesh *mesh = model->engine.mesh;
  int wall = SettleOnBox(model, first);

  if (wall < 0) wall = SettleOnOutline(model, first);
  if (wall < 0 && !is_fracture) mesh->facets.count = first;
  for (int f = first; f < mesh->facets.count; f++) mesh->facets.items[f].wall = wall;
}

static bool TakeSurfaces(Model *model)
{
  int *surfaces = NULL;
  size_t size = 0;

  gmshModelGetEntities(&surfaces, &size, 2, &model->status);
  bool ok = EngineCheck(&model->engine, model->status);

  for (size_t i = 1; ok && i < size; i += 2) {
    const int source = surfaces[i] < model->sources.count ? model->sources.items[surfaces[i]] : -1;
    const int first = model->engine.mesh->facets.count;

    ok = EngineTakeFacets(&model->engine, surfaces[i], source, 0);
    if (ok) SortOutWall(model, first, NetworkIsFracture(model->network, source));
  }
  gmshFree(surfaces);
  return ok;
}

bool MeshPolygons(Job *job, const WellPoints *wells, const Sizing *sizing, Mesh *mesh,
                  ShaleMessage *message)
{
  Model model = {.engine = {.job = job, .sizing = sizing, .mesh = mesh, .message = message},
                 .network = &job->network};
  const bool ok = EngineStart(&model.engine) && BuildModel(&model, wells) &&
                  EngineGenerate(&model.engine) && TakeSurfaces(&model);

  EngineStop(&model.engine);
  free(model.tools.items);
  free(model.tool_sources.items);
  free(model.sources.items);
  return ok;
}
