/* A domain with embedded surfaces. They are already cut by each other, so Gmsh only meshes them. */
#include "mesher/gmsh/patches.h"

#include "mesher/gmsh/drawing.h"

#include <gmshc.h>

typedef struct {
  Drawing drawing;
  const Arrangement *arrangement;
  int *points;    /* Gmsh's for each vertex; 0 until it is needed */
  Curves *curves; /* and for each edge */
  int loops;
} Model;

static int PointOf(Model *model, int vertex)
{
  int *point = &model->points[vertex - 1];

  if (!*point) *point = DrawPoint(&model->drawing, model->arrangement->vertices.items[vertex - 1]);
  return *point;
}

/* Replaces the tags by the curves of the edges. */
static void ListCurves(Model *model, const int *edges, int count, Indices *tags)
{
  tags->count = 0;
  for (int k = 0; k < count; k++) {
    const int *ends = model->arrangement->edges.items[abs(edges[k]) - 1].vertices;
    Curves *curves = &model->curves[abs(edges[k]) - 1];
    const int from = PointOf(model, ends[0]), to = PointOf(model, ends[1]);

    if (!curves->count) *curves = DrawEdge(&model->drawing, from, to);
    CurvesAppend(*curves, edges[k], tags);
  }
}

/* Gmsh crashes if it has to add a point to a free rim, one with a single triangle, as it fits the
   tetrahedra to the surfaces. So those edges come last, with elements that need no such fitting. */
static void AddEdges(Model *model)
{
  const Arrangement *arrangement = model->arrangement;
  int *sides = Allocate(arrangement->edges.count, sizeof *sides);
  Indices curves = {0};

  for (int p = 0; p < arrangement->patches.count; p++) {
    const Patch *patch = &arrangement->patches.items[p];

    for (int k = 0; k < patch->rim.count; k++) sides[abs(patch->rim.items[k]) - 1]++;
    for (int k = 0; k < patch->edges.count; k++) sides[patch->edges.items[k] - 1] += 2;
    for (int k = 0; k < patch->vertices.count; k++) PointOf(model, patch->vertices.items[k]);
  }
  for (int edge = 1; edge <= arrangement->edges.count; edge++) {
    for (int end = 0; end < 2 && sides[edge - 1]; end++)
      PointOf(model, arrangement->edges.items[edge - 1].vertices[end]);
    if (sides[edge - 1] > 1) ListCurves(model, &edge, 1, &curves);
  }
  DrawingAvoidPoints(&model->drawing);
  for (int edge = 1; edge <= arrangement->edges.count; edge++)
    if (sides[edge - 1] == 1) ListCurves(model, &edge, 1, &curves);
  free(curves.items);
  free(sides);
}

static void AddSurface(Model *model, const Patch *patch, int tag)
{
  Indices loops = {0}, curves = {0};
  int *status = &model->drawing.status;

  for (int k = 0, first = 0; k < patch->loop_sizes.count; first += patch->loop_sizes.items[k++]) {
    ListCurves(model, patch->rim.items + first, patch->loop_sizes.items[k], &curves);
    APPEND(loops, ++model->loops);
    if (!*status) gmshModelGeoAddCurveLoop(curves.items, curves.count, model->loops, 0, status);
  }
  if (!*status) gmshModelGeoAddPlaneSurface(loops.items, loops.count, tag, status);
  free(curves.items);
  free(loops.items);
}

static void EmbedInSurface(Model *model, const Patch *patch, int tag)
{
  Indices tags = {0};
  int *status = &model->drawing.status;

  ListCurves(model, patch->edges.items, patch->edges.count, &tags);
  if (!*status && tags.count) gmshModelMeshEmbed(1, tags.items, tags.count, 2, tag, status);
  tags.count = 0;
  for (int k = 0; k < patch->vertices.count; k++)
    APPEND(tags, model->points[patch->vertices.items[k] - 1]);
  if (!*status && tags.count) gmshModelMeshEmbed(0, tags.items, tags.count, 2, tag, status);
  free(tags.items);
}

/* Patch p is Gmsh's surface p + 1. */
static void BuildModel(Model *model)
{
  const Patches *patches = &model->arrangement->patches;
  Indices inner = {0}, walls = {0};
  int *status = &model->drawing.status, shell = 1;

  AddEdges(model);
  for (int p = 0; p < patches->count; p++) {
    AddSurface(model, &patches->items[p], p + 1);
    if (patches->items[p].cover.wall < 0) APPEND(inner, p + 1);
    else APPEND(walls, p + 1);
  }
  if (!*status) gmshModelGeoAddSurfaceLoop(walls.items, walls.count, shell, status);
  if (!*status) gmshModelGeoAddVolume(&shell, 1, 1, status);
  /* Gmsh takes a surface's plane from the first three points that stand apart by this tolerance.
     If none do, it fits the plane to all of them, which is safer. */
  EngineSet("Geometry.Tolerance", 1);
  if (!*status) gmshModelGeoSynchronize(status);
  EngineSet("Geometry.Tolerance", 1e-8);
  for (int p = 0; p < patches->count; p++) EmbedInSurface(model, &patches->items[p], p + 1);
  if (!*status && inner.count) gmshModelMeshEmbed(2, inner.items, inner.count, 3, 1, status);
  free(inner.items);
  free(walls.items);
}

bool MeshPatches(const Job *job, const Arrangement *arrangement, const Sizing *sizing, Mesh *mesh,
                 ShaleMessage *message)
{
  Engine engine = {.job = job, .sizing = sizing, .mesh = mesh, .message = message};
  Model model = {{&engine, .rough = true},
                 arrangement,
                 .points = Allocate(arrangement->vertices.count, sizeof(int)),
                 .curves = Allocate(arrangement->edges.count, sizeof(Curves))};
  bool ok = EngineStart(&engine);

  if (ok) {
    /* Faces that cross at a small angle are not a fault here. */
    EngineSet("Mesh.AngleToleranceFacetOverlap", 1e-4);
    /* Short edges are many, and must not set the size around them. */
    EngineSet("Mesh.MeshSizeExtendFromBoundary", 0);
    BuildModel(&model);
  }
  ok = ok && DrawingGenerate(&model.drawing);
  for (int p = 0; ok && p < arrangement->patches.count; p++) {
    const Cover cover = arrangement->patches.items[p].cover;

    ok = EngineTakeFacets(&engine, p + 1, cover.source, cover.wall);
  }
  EngineStop(&engine);
  DrawingDestroy(&model.drawing);
  free(model.points);
  free(model.curves);
  return ok;
}
