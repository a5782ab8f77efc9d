/* A rectangle with embedded lines. The graph is already planar, so Gmsh has nothing to cut. */
#include "mesher/gmsh/engine.h"

#include <gmshc.h>

/* Vertex v and edge e are Gmsh's point v + 1 and curve e + 1. */
static bool BuildModel(const Engine *engine, const Graph *graph)
{
  Indices walls = {0}, inner = {0};
  int status = 0, loop = 1;

  for (int v = 0; v < graph->vertices.count && !status; v++) {
    const Point at = Scale(engine->scale, graph->vertices.items[v].at);

    gmshModelGeoAddPoint(at.x[0], at.x[1], 0, 0, v + 1, &status);
  }
  for (int e = 0; e < graph->edges.count && !status; e++) {
    const int *ends = graph->edges.items[e].ends;

    gmshModelGeoAddLine(ends[0] + 1, ends[1] + 1, e + 1, &status);
    if (GraphEdgeWall(graph, e) < 0) APPEND(inner, e + 1);
    else APPEND(walls, e + 1);
  }
  if (!status) gmshModelGeoAddCurveLoop(walls.items, walls.count, loop, 1, &status);
  if (!status) gmshModelGeoAddPlaneSurface(&loop, 1, 1, &status);
  if (!status) gmshModelGeoSynchronize(&status);
  if (!status && inner.count) gmshModelMeshEmbed(1, inner.items, inner.count, 2, 1, &status);
  free(walls.items);
  free(inner.items);
  return EngineCheck(engine, status);
}

bool MeshTraces(const Job *job, const Graph *graph, const Sizing *sizing, Mesh *mesh,
                ShaleMessage *message)
{
  Engine engine = {.job = job, .sizing = sizing, .mesh = mesh, .message = message};
  bool ok = EngineStart(&engine) && BuildModel(&engine, graph) && EngineGenerate(&engine);

  for (int e = 0; ok && e < graph->edges.count; e++)
    ok = EngineTakeFacets(&engine, e + 1, graph->edges.items[e].source, GraphEdgeWall(graph, e));
  EngineStop(&engine);
  return ok;
}
