/* A polygon with embedded lines. The graph is already planar, so Gmsh has nothing to cut. */
#include "mesher/gmsh/model2d.h"

#include "mesher/gmsh/drawing.h"

#include <gmshc.h>

/* Vertex v is Gmsh's point v + 1. Leaves the curves of each edge. */
static void BuildModel(Drawing *drawing, const Graph *graph, Curves *curves)
{
  const Outline *outline = graph->outline;
  const int ring_count = outline->ring_count ? outline->ring_count : 1;
  Indices *rings = Allocate(ring_count, sizeof *rings), loops = {0}, inner = {0}, loose = {0};
  int *status = &drawing->status;

  for (int v = 0; v < graph->vertices.count; v++) DrawPoint(drawing, graph->vertices.items[v].at);
  for (int p = 0; p < graph->loose.count; p++)
    APPEND(loose, DrawPoint(drawing, graph->loose.items[p]));
  for (int e = 0; e < graph->edges.count; e++) {
    const int *ends = graph->edges.items[e].ends, side = GraphEdgeWall(graph, e);
    const int ring = side >= 0 && outline->ring_count ? outline->sides.items[side].ring : 0;

    curves[e] = DrawEdge(drawing, ends[0] + 1, ends[1] + 1);
    CurvesAppend(curves[e], 1, side < 0 ? &inner : &rings[ring]);
  }
  for (int r = 0; r < ring_count; r++) {
    if (!*status) gmshModelGeoAddCurveLoop(rings[r].items, rings[r].count, r + 1, 1, status);
    APPEND(loops, r + 1);
    free(rings[r].items);
  }
  if (!*status) gmshModelGeoAddPlaneSurface(loops.items, loops.count, 1, status);
  if (!*status) gmshModelGeoSynchronize(status);
  if (!*status && inner.count) gmshModelMeshEmbed(1, inner.items, inner.count, 2, 1, status);
  if (!*status && loose.count) gmshModelMeshEmbed(0, loose.items, loose.count, 2, 1, status);
  free(rings);
  free(loose.items);
  free(loops.items);
  free(inner.items);
}

bool MeshTraces(const Job *job, const Graph *graph, const Sizing *sizing, bool rough, Mesh *mesh,
                ShaleMessage *message)
{
  Engine engine = {.job = job, .sizing = sizing, .mesh = mesh, .message = message};
  Drawing drawing = {&engine, .rough = rough};
  Curves *curves = Allocate(graph->edges.count, sizeof *curves);
  bool ok = EngineStart(&engine);

  if (ok) BuildModel(&drawing, graph, curves);
  ok = ok && DrawingGenerate(&drawing);
  for (int e = 0; ok && e < graph->edges.count; e++) {
    int wall = GraphEdgeWall(graph, e);

    if (wall >= 0 && job->outline.sides.count) wall = job->outline.sides.items[wall].wall;
    for (int k = 0; ok && k < curves[e].count; k++)
      ok = EngineTakeFacets(&engine, curves[e].first + k, graph->edges.items[e].source, wall);
  }
  EngineStop(&engine);
  DrawingDestroy(&drawing);
  free(curves);
  return ok;
}
