/* A box with polygons, which OpenCASCADE cuts with each other. Lists of entities hold pairs of a
   dimension and a tag, as Gmsh has them. */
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

static int AddSurface(Model *model, const Point *corners, int count)
{
  Indices points = {0}, lines = {0};
  int loop = 0, surface = 0;

  for (int i = 0; i < count && !model->status; i++)
    if (Distance(corners[i], corners[(i + 1) % count]) > model->engine.job->tolerance)
      APPEND(points, AddPoint(model, corners[i]));
  for (int i = 0; i < points.count && !model->status; i++)
    APPEND(lines, gmshModelOccAddLine(points.items[i], points.items[(i + 1) % points.count], -1,
                                      &model->status));
  if (!model->status) loop = gmshModelOccAddCurveLoop(lines.items, lines.count, -1, &model->status);
  if (!model->status) surface = gmshModelOccAddPlaneSurface(&loop, 1, -1, &model->status);
  free(points.items);
  free(lines.items);
  return surface;
}

/* Moves corners that are nearly on a wall onto it, where that keeps the polygon planar. */
static void SnapToWalls(const Job *job, Point *corners, int count)
{
  const Point normal = PolygonNormal(corners, count);

  for (int wall = 0; wall < 6; wall++) {
    const int d = wall / 2;
    const double level = wall % 2 ? job->domain.high.x[d] : job->domain.low.x[d];
    const Box box = BoxAround(corners, count, 0);
    const bool flat = fmax(box.high.x[d] - level, level - box.low.x[d]) < job->tolerance;
    Point way = {{0}};

    way.x[d] = 1;
    if (!flat) way = Add(way, -normal.x[d] / Dot(normal, normal), normal);
    for (int i = 0; i < count && way.x[d] > 1e-2; i++) {
      if (fabs(corners[i].x[d] - level) >= job->tolerance) continue;
      corners[i] = Add(corners[i], (level - corners[i].x[d]) / way.x[d], way);
      corners[i].x[d] = level;
    }
  }
}

static void AddPolygon(Model *model, int source)
{
  const Job *job = model->engine.job;
  Fracture *fracture = &model->network->fractures.items[source];
  Point *corners = NetworkPoints(model->network, fracture);
  const double area = NetworkMeasure(model->network, fracture);
  Box box = BoxAround(corners, fracture->count, 0);
  Pieces inside = {0};

  fracture->fate = area > 0 ? FATE_SHORT : FATE_EMPTY;
  if (area <= 2 * job->tolerance * Distance(box.low, box.high)) return;
  SnapToWalls(job, corners, fracture->count);
  box = BoxAround(corners, fracture->count, 0);
  fracture->fate = FATE_OUTSIDE;
  if (!BoxesMeet(&box, &job->domain)) return;
  int surface[2] = {2, AddSurface(model, corners, fracture->count)};

  fracture->clipped = BoxDistance(&job->domain, box.low) + BoxDistance(&job->domain, box.high) > 0;
  if (!fracture->clipped) AddTool(model, 2, surface[1], source);
  else if (!model->status)
    gmshModelOccIntersect(surface, 2, model->box, 2, &inside.all, &inside.size, &inside.parts,
                          &inside.part_sizes, &inside.count, -1, 1, 0, &model->status);
  for (size_t i = 0; i < inside.size; i += 2)
    if (inside.all[i] == 2) AddTool(model, 2, inside.all[i + 1], source);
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

static bool BuildModel(Model *model)
{
  const Job *job = model->engine.job;
  const Point low = Scale(model->engine.scale, job->domain.low);
  const Point sides = Subtract(Scale(model->engine.scale, job->domain.high), low);

  EngineSet("Geometry.ToleranceBoolean", model->engine.scale * job->tolerance);
  model->box[0] = 3;
  model->box[1] = gmshModelOccAddBox(low.x[0], low.x[1], low.x[2], sides.x[0], sides.x[1],
                                     sides.x[2], -1, &model->status);
  for (int f = 0; f < model->network->fractures.count && !model->status; f++) AddPolygon(model, f);
  for (int w = 0; w < model->network->wells.count && !model->status; w++)
    AddTool(model, 0, AddPoint(model, model->network->wells.items[w]), -1);
  if (!model->status && model->tools.count) CutAll(model);
  if (!model->status) gmshModelOccSynchronize(&model->status);
  return EngineCheck(&model->engine, model->status);
}

/* Keeps the facets from first on if they are a fracture's or all on one wall, and notes which. */
static void SortOutWall(Model *model, int first, bool is_fracture)
{
  Mesh *mesh = model->engine.mesh;
  const Job *job = model->engine.job;
  Box box = EMPTY_BOX;
  int wall = -1;

  for (int f = first; f < mesh->facets.count; f++)
    for (int k = 0; k < 3; k++)
      box = BoxJoin(box, BoxAround(&mesh->vertices.items[mesh->facets.items[f].vertices[k]], 1, 0));
  for (int d = 0; d < 3; d++) {
    if (box.high.x[d] < job->domain.low.x[d] + job->tolerance) wall = 2 * d;
    if (box.low.x[d] > job->domain.high.x[d] - job->tolerance) wall = 2 * d + 1;
  }
  if (wall < 0 && !is_fracture) mesh->facets.count = first;
  for (int f = first; f < mesh->facets.count; f++) {
    mesh->facets.items[f].wall = wall;
    for (int k = 0; k < 3 && wall >= 0; k++)
      mesh->vertices.items[mesh->facets.items[f].vertices[k]].x[wall / 2] =
          (wall % 2 ? job->domain.high : job->domain.low).x[wall / 2];
  }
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
    SortOutWall(model, first, NetworkIsFracture(model->network, source));
  }
  gmshFree(surfaces);
  return ok;
}

bool MeshPolygons(Job *job, const Sizing *sizing, Mesh *mesh, ShaleMessage *message)
{
  Model model = {.engine = {.job = job, .sizing = sizing, .mesh = mesh, .message = message},
                 .network = &job->network};
  const bool ok = EngineStart(&model.engine) && BuildModel(&model) &&
                  EngineGenerate(&model.engine) && TakeSurfaces(&model);

  EngineStop(&model.engine);
  free(model.tools.items);
  free(model.tool_sources.items);
  free(model.sources.items);
  return ok;
}
