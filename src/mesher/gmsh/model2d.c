/* A polygon with embedded lines. The graph is already planar, so Gmsh has nothing to cut. */
#include "mesher/gmsh/model2d.h"

#include "mesher/gmsh/engine.h"

#include <gmshc.h>

/* Vertex v and edge e are Gmsh's point v + 1 and curve e + 1. */
static bool BuildModel(const Engine *engine, const Graph *graph)
{
  const Outline *outline = graph->outline;
  const int ring_count = outline->ring_count ? outline->ring_count : 1;
  Indices *rings = Allocate(ring_count, sizeof *rings), loops = {0}, inner = {0}, loose = {0};
  int status = 0;

  for (int v = 0; v < graph->vertices.count && !status; v++) {
    const Point at = Scale(engine->scale, graph->vertices.items[v].at);

    gmshModelGeoAddPoint(at.x[0], at.x[1], 0, 0, v + 1, &status);
  }
  for (int p = 0; p < graph->loose.count && !status; p++) {
    const Point at = Scale(engine->scale, graph->loose.items[p]);

    APPEND(loose, gmshModelGeoAddPoint(at.x[0], at.x[1], 0, 0, -1, &status));
  }
  for (int e = 0; e < graph->edges.count && !status; e++) {
    const int *ends = graph->edges.items[e].ends, side = GraphEdgeWall(graph, e);
    const int ring = side >= 0 && outline->ring_count ? outline->sides.items[side].ring : 0;

    gmshModelGeoAddLine(ends[0] + 1, ends[1] + 1, e + 1, &status);
    if (side < 0) APPEND(inner, e + 1);
    else APPEND(rings[ring], e + 1);
  }
  for (int r = 0; r < ring_count; r++) {
    if (!status) gmshModelGeoAddCurveLoop(rings[r].items, rings[r].count, r + 1, 1, &status);
    APPEND(loops, r + 1);
    free(rings[r].items);
  }
  if (!status) gmshModelGeoAddPlaneSurface(loops.items, loops.count, 1, &status);
  if (!status) gmshModelGeoSynchronize(&status);
  if (!status && inner.count) gmshModelMeshEmbed(1, inner.items, inner.count, 2, 1, &status);
  if (!status && loose.count) gmshModelMeshEmbed(0, loose.items, loose.count, 2, 1, &status);
  free(rings);
  free(loose.items);
  free(loops.items);
  free(inner.items);
  return EngineCheck(engine, status);
}

bool MeshTraces(const Job *job, const Graph *graph, const Sizing *sizing, Mesh *mesh,
                ShaleMessage *message)
{
  Engine engine = {.job = job, .sizing = sizing, .mesh = mesh, .message = message};
  bool ok = EngineStart(&engine) && BuildModel(&engine, graph) && EngineGenerate(&engine);

  for (int e = 0; ok && e < graph->edges.count; e++) {
    int wall = GraphEdgeWall(graph, e);

    if (wall >= 0 && job->outline.sides.count) wall = job->outline.sides.items[wall].wall;
    ok = EngineTakeFacets(&engine, e + 1, graph->edges.items[e].source, wall);
  }
  EngineStop(&engine);
  return ok;
}
