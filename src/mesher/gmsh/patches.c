/* A box with embedded surfaces. They are already cut by each other, so Gmsh only meshes them. */
#include "mesher/gmsh/patches.h"

#include "mesher/gmsh/engine.h"

#include <gmshc.h>

/* Patch p is Gmsh's surface p + 1. */
static bool BuildModel(const Engine *engine, const Arrangement *arrangement)
{
  Indices inner = {0};
  int status = 0, shell = 1;

  for (int v = 0; v < arrangement->vertices.count && !status; v++) {
    const Point at = Scale(engine->scale, arrangement->vertices.items[v]);

    gmshModelGeoAddPoint(at.x[0], at.x[1], at.x[2], 0, v + 1, &status);
  }
  for (int e = 0; e < arrangement->edges.count && !status; e++) {
    const int *ends = arrangement->edges.items[e].vertices;

    gmshModelGeoAddLine(ends[0], ends[1], e + 1, &status);
  }
  for (int tag = 1; tag <= arrangement->patch_count && !status; tag++) {
    const Indices *rim = &arrangement->patches[tag - 1].rim;

    if (!rim->count) continue;
    gmshModelGeoAddCurveLoop(rim->items, rim->count, tag, tag <= 6, &status);
    if (!status) gmshModelGeoAddPlaneSurface(&tag, 1, tag, &status);
    if (tag > 6) APPEND(inner, tag);
  }
  if (!status) gmshModelGeoAddSurfaceLoop((int[]){1, 2, 3, 4, 5, 6}, 6, shell, &status);
  if (!status) gmshModelGeoAddVolume(&shell, 1, 1, &status);
  if (!status) gmshModelGeoSynchronize(&status);
  for (int tag = 1; tag <= arrangement->patch_count && !status; tag++) {
    const Patch *patch = &arrangement->patches[tag - 1];

    if (patch->edges.count)
      gmshModelMeshEmbed(1, patch->edges.items, patch->edges.count, 2, tag, &status);
    if (patch->vertices.count && patch->rim.count && !status)
      gmshModelMeshEmbed(0, patch->vertices.items, patch->vertices.count, 2, tag, &status);
  }
  if (!status && inner.count) gmshModelMeshEmbed(2, inner.items, inner.count, 3, 1, &status);
  free(inner.items);
  return EngineCheck(engine, status);
}

bool MeshPatches(const Job *job, const Arrangement *arrangement, const Sizing *sizing, Mesh *mesh,
                 ShaleMessage *message)
{
  Engine engine = {.job = job, .sizing = sizing, .mesh = mesh, .message = message};
  bool ok = EngineStart(&engine);

  /* Faces that cross at a small angle are not a fault here. */
  if (ok) EngineSet("Mesh.AngleToleranceFacetOverlap", 1e-4);
  ok = ok && BuildModel(&engine, arrangement) && EngineGenerate(&engine);
  for (int p = 0; ok && p < arrangement->patch_count; p++)
    if (arrangement->patches[p].rim.count)
      ok = EngineTakeFacets(&engine, p + 1, p < 6 ? -1 : p - 6, p < 6 ? p : -1);
  EngineStop(&engine);
  return ok;
}
