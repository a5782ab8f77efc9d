/* A 3D network can be cut in two ways. Our own cutting takes linear time, and follows the shifts
   that widen near misses. OpenCASCADE's time grows with the square of the network, and it fails on
   near misses; it goes first only for a small network that needs no cleaning. Whatever fails is
   followed by other shifts and tolerances. */
#include "mesher/mesher.h"

#include "mesher/dense/separate.h"
#include "mesher/gmsh/isolate.h"
#include "mesher/gmsh/model2d.h"
#include "mesher/gmsh/model3d.h"
#include "mesher/gmsh/patches.h"
#include "mesher/output/flat.h"

#include <string.h>

/* A network is small if its fractures and their crossings are together fewer than this. */
#define SMALL_NETWORK 200
/* The longest shift, over the finest size. */
#define SHIFT_PER_SIZE 0.025

typedef struct {
  bool own_cutting;
  double shift;     /* the longest, over its default; 0 for none */
  double tolerance; /* within which parts are joined, over the job's */
  bool shift_abutting;
} Method;

typedef struct {
  Job *job;
  Method method;  /* in 3D */
  bool rough;     /* in 2D */
  double seconds; /* of CPU time, after which it counts as stuck */
  Changes *changes;
  Mesh *mesh;
} Attempt;

bool MesherCheckSizes(const Job *job, ShaleMessage *message)
{
  Sizing sizing = SizingCreate(&job->network, &job->sizes);
  const int dimension = job->network.dimension;
  const double cells = SizingEstimate(&sizing, &job->domain, dimension);
  const double least = 10 * MIN_TOLERANCE * Distance(job->domain.low, job->domain.high);
  const double sizes[] = {job->finest, job->sizes.well, job->sizes.tip, job->sizes.line};

  SizingDestroy(&sizing);
  for (size_t k = 0; cells <= job->max_elements && k < sizeof sizes / sizeof *sizes; k++)
    if (sizes[k] > 0 && sizes[k] < least)
      return ShaleFail(message,
                       "Gmsh cannot resolve a size of %g in this domain; keep -size_fracture and "
                       "all other sizes above %.2g",
                       sizes[k], least);
  return cells <= job->max_elements ||
         ShaleFail(message,
                   "these sizes mean about %.2g elements, over the limit of %.2g; use a "
                   "larger -size or -size_fracture, or raise -max_elements",
                   cells, job->max_elements);
}

static bool Mesh2D(const Attempt *attempt, ShaleMessage *message)
{
  Job *job = attempt->job;
  const CleanSettings settings = {job->tolerance, fmax(job->detail, 4 * job->tolerance),
                                  job->max_elements / 4};
  Graph graph = GraphCreate(&job->network, &job->domain, &job->outline);
  bool ok = GraphClean(&graph, &settings, attempt->changes, message);
  Sizing sizing = SizingCreate(&job->network, &job->sizes);

  ok = ok &&
       (SizingAddGaps(&sizing, &graph, job->sizes.least, job->max_elements) ||
        ShaleFail(message,
                  "the gaps between traces need more than %.2g elements; use a larger -size_min "
                  "or -snap, or raise -max_elements",
                  job->max_elements)) &&
       MeshTraces(job, &graph, &sizing, attempt->rough, attempt->mesh, message);

  GraphDestroy(&graph);
  SizingDestroy(&sizing);
  return ok;
}

static bool Mesh3D(const Attempt *attempt, ShaleMessage *message)
{
  Job *job = attempt->job;
  const Method *method = &attempt->method;
  const double finest = MIN_TOLERANCE * Distance(job->domain.low, job->domain.high);
  const double least = 4 * job->tolerance;
  const double widest = fmax(job->tolerance, SHIFT_PER_SIZE * job->detail);
  const double tolerance = fmax(finest, fmin(widest, method->tolerance * job->tolerance));
  const Separation separation = {least, fmax(least, method->shift * SHIFT_PER_SIZE * job->detail),
                                 method->shift_abutting, attempt->changes->attempts};
  Scene scene = {0};
  Arrangement arrangement = {0};
  bool ok = true;

  if (method->shift > 0) {
    scene = SceneCreate(&job->network, &job->domain, &job->outline, job->tolerance,
                        SEPARATION_MARGIN * separation.most);
    attempt->changes->shifted =
        SceneSeparate(&scene, &separation, &attempt->changes->longest_shift);
  }
  const WellPoints wells = WellsLocate(&job->network, &job->domain,
                                       2 * job->tolerance + attempt->changes->longest_shift);

  for (int w = 0; w < wells.count; w++) APPEND(job->network.wells, wells.items[w].at);
  Sizing sizing = SizingCreate(&job->network, &job->sizes);

  if (method->own_cutting) {
    ok = ArrangementCreate(&scene, &wells, tolerance, &arrangement) ||
         ShaleFail(message, "the fractures could not be cut by each other");
    ok = ok && MeshPatches(job, &arrangement, &sizing, attempt->mesh, message);
  } else {
    job->tolerance = tolerance;
    ok = MeshPolygons(job, &wells, &sizing, attempt->mesh, message);
  }
  if (ok) MeshRemoveFlatCells(attempt->mesh);
  free(wells.items);
  ArrangementDestroy(&arrangement);
  SizingDestroy(&sizing);
  SceneDestroy(&scene);
  return ok;
}

/* This runs in a child process, so it may change the job. */
static bool Work(void *context, ShaleMessage *message)
{
  const Attempt *attempt = context;

  return (attempt->job->network.dimension == 2 ? Mesh2D(attempt, message)
                                               : Mesh3D(attempt, message)) &&
         MeshCheck(attempt->mesh, JobMeasure(attempt->job), message);
}

static bool TransferResults(void *context, FILE *pipe, bool sending)
{
  const Attempt *attempt = context;
  const Network *network = &attempt->job->network;
  Mesh *mesh = attempt->mesh, counts = *mesh;

  if (!Transfer(pipe, sending, &counts, sizeof counts)) return false;
  if (!sending) {
    *mesh = (Mesh){
        counts.dimension,
        {Allocate(counts.vertices.count, sizeof(Point)), counts.vertices.count,
         counts.vertices.count},
        {Allocate(counts.cells.count, sizeof(Cell)), counts.cells.count, counts.cells.count},
        {Allocate(counts.facets.count, sizeof(Facet)), counts.facets.count, counts.facets.count}};
  }
  return Transfer(pipe, sending, mesh->vertices.items, mesh->vertices.count * sizeof(Point)) &&
         Transfer(pipe, sending, mesh->cells.items, mesh->cells.count * sizeof(Cell)) &&
         Transfer(pipe, sending, mesh->facets.items, mesh->facets.count * sizeof(Facet)) &&
         Transfer(pipe, sending, network->fractures.items,
                  network->fractures.count * sizeof(Fracture)) &&
         Transfer(pipe, sending, attempt->changes, sizeof *attempt->changes);
}

static Ending Try(Attempt attempt, ShaleMessage *message)
{
  Changes *changes = attempt.changes;

  MeshDestroy(attempt.mesh);
  *changes = (Changes){.clusters = changes->clusters,
                       .area_inside = changes->area_inside,
                       .attempts = changes->attempts + 1};
  return RunIsolated(&(Errand){Work, TransferResults, &attempt, attempt.seconds}, message);
}

static void NameFracture(const Job *job, int fracture, char *text, size_t size)
{
  const Fracture *it = &job->network.fractures.items[fracture];
  const size_t used = strlen(text);

  if (fracture < job->read_count)
    (void)snprintf(text + used, size - used, "%s%s %ld", used ? ", " : "", job->network.place_name,
                   it->place);
  else
    (void)snprintf(text + used, size - used, "%s%s %d", used ? ", " : "",
                   it->auxiliary ? "auxiliary surface" : "generated fracture",
                   fracture - job->read_count + 1);
}

/* Gmsh does not say where it failed, so this names the likeliest place. */
static bool Blame(const Job *job, const Scene *scene, int attempts, const char *cause,
                  ShaleMessage *message)
{
  NearMiss miss = SceneNearestMiss(scene, SHIFT_PER_SIZE * job->detail, 0);
  char names[200] = "";

  if (miss.fractures[0] < 0) return ShaleFail(message, "%s; try another -snap or -size", cause);
  for (int k = 0; k < 3 && miss.fractures[k] >= 0; k++)
    if (miss.fractures[k] < job->network.fractures.count)
      NameFracture(job, miss.fractures[k], names, sizeof names);
  miss.at = Add(miss.at, 1, job->origin);
  return ShaleFail(
      message,
      "%.400s, in %d attempts. The narrowest gap, of %.2g near (%.10g, %.10g, %.10g), is at "
      "%s; move or remove one of these fractures, or try another -snap",
      cause, attempts, miss.distance, miss.at.x[0], miss.at.x[1], miss.at.x[2], names);
}

/* The area and the clusters of the fractures as they are drawn, within the domain. */
static void MeasureDrawn(const Scene *scene, Changes *changes)
{
  Arrangement arrangement = {0};

  if (!scene->outline->sides.count)
    *changes = (Changes){.clusters = scene->clusters, .area_inside = scene->area};
  else if (ArrangementCreate(scene, &(WellPoints){0}, scene->tolerance, &arrangement))
    changes->area_inside = ArrangementMeasure(&arrangement, scene->network, &changes->clusters);
  ArrangementDestroy(&arrangement);
}

/* Some fifty times what an attempt should take on a present core. Gmsh can loop for ever. */
static double Patience(const Job *job, const Scene *scene)
{
  Sizing sizing = SizingCreate(&job->network, &job->sizes);
  const double cells = SizingEstimate(&sizing, &job->domain, 3);

  SizingDestroy(&sizing);
  return 30 + 2e-3 * cells + 0.1 * (scene->count + scene->crossings);
}

static bool Run3D(Attempt attempt, ShaleMessage *message)
{
  Job *job = attempt.job;
  /* The scene snaps corners, and the attempts must start from the points as they were read. */
  Network copy = job->network;

  copy.points.items = Allocate(copy.points.count, sizeof(Point));
  for (int p = 0; p < copy.points.count; p++) copy.points.items[p] = job->network.points.items[p];
  const double shift = SHIFT_PER_SIZE * job->detail;
  Scene scene = SceneCreate(&copy, &job->domain, &job->outline, job->tolerance, shift);
  const bool plain = scene.count + scene.crossings < SMALL_NETWORK &&
                     SceneNearestMiss(&scene, shift / 20, job->tolerance / 100).fractures[0] < 0;
  const Method methods[] = {
      {.tolerance = 1},
      /* With -snap, the first shifts stay near that tolerance. */
      {.own_cutting = true, .tolerance = 1, .shift = job->tolerance_given ? 1e-9 : 1},
      {.own_cutting = true, .tolerance = 3, .shift = 1},
      {.own_cutting = true, .tolerance = 0.1, .shift = 2},
      {.own_cutting = true, .tolerance = 20, .shift = 2},
      {.own_cutting = true, .tolerance = 1, .shift = 3, .shift_abutting = true},
      {.tolerance = 0.1},
      {.tolerance = 10, .shift = 1, .shift_abutting = true}};
  ShaleMessage first = {0};
  Ending ending = ENDED_FAILING;

  attempt.seconds = Patience(job, &scene);
  MeasureDrawn(&scene, attempt.changes);
  for (size_t m = !plain; ending == ENDED_FAILING && m < sizeof methods / sizeof *methods; m++) {
    ShaleMessage cause = {0};

    attempt.method = methods[m];
    ending = Try(attempt, &cause);
    if (ending == ENDED_KILLED) ShaleFail(message, "%s", cause.text);
    ShaleFail(&first, "%s", cause.text);
  }
  attempt.changes->failure = first;
  if (ending == ENDED_FAILING) Blame(job, &scene, attempt.changes->attempts, first.text, message);
  SceneDestroy(&scene);
  free(copy.points.items);
  return ending == ENDED_WELL;
}

bool MesherRun(Job *job, Changes *changes, Mesh *mesh, ShaleMessage *message)
{
  Attempt attempt = {.job = job, .changes = changes, .mesh = mesh};
  ShaleMessage cause = {0};

  *changes = (Changes){.clusters = -1};
  *mesh = (Mesh){0};
  if (job->network.dimension == 3) return Run3D(attempt, message);
  Ending ending = Try(attempt, &cause);

  attempt.rough = true;
  if (ending == ENDED_FAILING) ending = Try(attempt, &(ShaleMessage){0});
  changes->failure = cause;
  return ending == ENDED_WELL ||
         ShaleFail(message, "%s%s", cause.text,
                   strchr(cause.text, ';') ? "" : "; try another -snap or -size");
}
