#include "mesher/gmsh/engine.h"

#include <gmshc.h>

#define GMSH_SINCE(minor) (GMSH_API_VERSION_MAJOR > 4 || GMSH_API_VERSION_MINOR >= (minor))

static const int simplex_types[] = {15, 1, 2, 4};

#if GMSH_SINCE(9)
static double SizeCallback(int dimension, int tag, double x, double y, double z, double own,
                           void *data)
#else
static double SizeCallback(int dimension, int tag, double x, double y, double z, void *data)
#endif
{
  const Engine *engine = data;

  (void)dimension;
  (void)tag;
#if GMSH_SINCE(9)
  (void)own;
#endif
  return engine->scale * SizingAt(engine->sizing, Scale(1 / engine->scale, (Point){{x, y, z}}));
}

void EngineSet(const char *option, double value)
{
  int status = 0;

  gmshOptionSetNumber(option, value, &status);
}

bool EngineStart(Engine *engine)
{
  const Box *domain = &engine->job->domain;
  int status = 0;

  engine->scale = ldexp(1, -ilogb(Distance(domain->low, domain->high)));
  engine->mesh->dimension = engine->job->network.dimension;
#if GMSH_SINCE(9)
  gmshInitialize(0, NULL, 0, 0, &status);
#else
  gmshInitialize(0, NULL, 0, &status);
#endif
  if (status) return ShaleFail(engine->message, "Gmsh did not start");
  EngineSet("General.Terminal", 0);
  EngineSet("General.AbortOnError", 1);
  EngineSet("General.NumThreads", 1);
  EngineSet("Mesh.MeshSizeFromPoints", 0);
  /* In a graded mesh, this would spread the fractures' size over the matrix. */
  EngineSet("Mesh.MeshSizeExtendFromBoundary", !engine->sizing->fractures.sources.count);
  EngineSet("Mesh.LcIntegrationPrecision", 1e-4);
  gmshModelMeshSetSizeCallback(SizeCallback, engine, &status);
  return EngineCheck(engine, status);
}

void EngineStop(Engine *engine)
{
  int status = 0;

  gmshFinalize(&status);
  free(engine->numbers.items);
}

bool EngineCheck(const Engine *engine, int status)
{
  char *error = NULL;
  int ignored = 0;

  gmshLoggerGetLastError(&error, &ignored);
  const bool failed = status || (error && *error);

  if (failed)
    ShaleFail(engine->message, "Gmsh failed (%.300s)",
              error && *error ? error : "perhaps from lack of memory");
  gmshFree(error);
  return !failed;
}

/* A vertex that is on a wall but for rounding is put on it, so that boxes pick it. */
static Point Unscale(const Engine *engine, const double *coordinates)
{
  const Box *domain = &engine->job->domain;
  Point point = {{0}};

  for (int d = 0; d < engine->mesh->dimension; d++) {
    point.x[d] = coordinates[d] / engine->scale;
    if (fabs(point.x[d] - domain->low.x[d]) * engine->scale < 1e-10) point.x[d] = domain->low.x[d];
    if (fabs(point.x[d] - domain->high.x[d]) * engine->scale < 1e-10)
      point.x[d] = domain->high.x[d];
  }
  return point;
}

static bool TakeVertices(Engine *engine)
{
  size_t *tags = NULL, count = 0, size = 0, parameter_count = 0;
  double *coordinates = NULL, *parameters = NULL;
  int status = 0;

  gmshModelMeshGetNodes(&tags, &count, &coordinates, &size, &parameters, &parameter_count, -1, -1,
                        0, 0, &status);
  for (size_t n = 0; n < count; n++) {
    while ((size_t)engine->numbers.count <= tags[n]) APPEND(engine->numbers, 0);
    engine->numbers.items[tags[n]] = engine->mesh->vertices.count;
    APPEND(engine->mesh->vertices, Unscale(engine, coordinates + 3 * n));
  }
  gmshFree(tags);
  gmshFree(coordinates);
  gmshFree(parameters);
  return EngineCheck(engine, status);
}

/* The simplices on an entity, or on all for -1: as cells, or as facets like the given one. */
static bool TakeElements(Engine *engine, int entity, const Facet *facet)
{
  Mesh *mesh = engine->mesh;
  const int corners = mesh->dimension + !facet;
  size_t *tags = NULL, *nodes = NULL, count = 0, node_count = 0;
  int status = 0;

  gmshModelMeshGetElementsByType(simplex_types[corners - 1], &tags, &count, &nodes, &node_count,
                                 entity, 0, 1, &status);
  for (size_t e = 0; e < count; e++) {
    int at[4] = {0};

    for (int k = 0; k < corners; k++) at[k] = engine->numbers.items[nodes[corners * e + k]];
    if (facet) APPEND(mesh->facets, (Facet){{at[0], at[1], at[2]}, facet->source, facet->wall});
    else APPEND(mesh->cells, (Cell){{at[0], at[1], at[2], at[3]}});
  }
  gmshFree(tags);
  gmshFree(nodes);
  if (!status && !count) return ShaleFail(engine->message, "Gmsh left a part unmeshed");
  return !status || EngineCheck(engine, status);
}

bool EngineGenerate(Engine *engine)
{
  int status = 0;

  gmshModelMeshGenerate(engine->mesh->dimension, &status);
  return EngineCheck(engine, status) && TakeVertices(engine) && TakeElements(engine, -1, NULL);
}

bool EngineTakeFacets(Engine *engine, int entity, int source, int wall)
{
  if (!NetworkIsFracture(&engine->job->network, source)) source = -1;
  return (source < 0 && wall < 0) ||
         TakeElements(engine, entity, &(Facet){.source = source, .wall = wall});
}
