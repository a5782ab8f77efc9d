#include "adapt/start.h"
#include "adapt/medium.h"
#include "adapt/places.h"
#include "adapt/remesh/convert.h"
#include "adapt/remesh/edits.h"
#include "adapt/remesh/remesh.h"
#include "mesh/parallel/limits.h"
#include "mesh/parallel/subdomain.h"

#define GROWTH 1.5
#define TIP_SIZE 2 /* in layers */

/* Each vertex's layer is sqrt(eta t) thick, for the least diffusivity eta around it and the
   shortest time from a change of control to a target. It is thicker where the drawdown arrives
   late. */
static void FindLayers(const ShaleMedium *medium, const ShalePlan *plan, double layers[])
{
  const ShaleModel *model = medium->model;
  const double *bounds = model->description->bounds;
  double time = INFINITY, conductivity[3], storage;

  for (size_t k = 0; k < plan->target_count; k++)
    time = fmin(time, plan->targets[k].time - plan->targets[k].since);
  for (PetscInt v = 0; v < model->mesh->vertex_count; v++) layers[v] = INFINITY;
  for (PetscInt c = 0; time > 0 && c < medium->cell_count; c++) {
    PetscInt unknowns[4];

    ShaleMeshUnknownsOf(model->mesh, &model->mesh->cells, c, unknowns);
    ShaleMediumAt(medium, c, (bounds[0] + bounds[1]) / 2, conductivity, &storage);
    for (PetscInt a = 0; a < model->mesh->cells.corners; a++) {
      const int32_t v = medium->vertex[unknowns[a]];
      const double depth = sqrt(fmin(conductivity[0], conductivity[1]) / storage * time);

      layers[v] = fmin(layers[v], depth + 0.3 * medium->delay[v]);
    }
  }
}

/* At most this size across a direction, or with a null direction in all. With along set, the other
   way round. */
static void Thin(ShaleDraft *draft, int32_t v, const double direction[3], bool along, double size,
                 double largest)
{
  ShaleTensor limit;

  size = PetscClipInterval(size, 1e-6 * largest, largest);
  largest = fmin(largest, 1000 * size);
  limit = ShaleTensorIsotropic(draft->dim, along ? largest : size);
  ShaleTensorAddDyad(&limit, along ? size - largest : largest - size, direction);
  (void)ShaleTensorLimit(draft->dim, &draft->vertices[v].size, &limit);
}

static int CountFractures(const ShaleMesh *mesh, const ShaleDraft *draft, int32_t count,
                          const int32_t elements[])
{
  int facets = 0;

  for (int32_t i = 0; i < count; i++) {
    const ShaleElement *element = &draft->elements[elements[i]];

    /* Any other facet there is a wall, at which a fracture has no tip. */
    if (element->count == draft->dim) facets += ShaleElementIsFracture(mesh, element) ? 1 : 2;
  }
  return facets;
}

static void Seed(const ShaleMedium *medium, const double layers[], double largest,
                 ShaleDraft *draft)
{
  const ShaleMesh *mesh = medium->model->mesh;
  const ShaleWells *wells = &medium->model->wells;
  const double none[3] = {0};
  ShaleIndexList shell;

  for (int32_t v = 0; v < draft->vertex_count; v++) {
    ShaleVertex *vertex = &draft->vertices[v];

    vertex->size = ShaleTensorIsotropic(draft->dim, largest);
    if (draft->dim == 2 && CountFractures(mesh, draft, vertex->degree, vertex->ball) == 1)
      Thin(draft, v, none, false, TIP_SIZE * layers[v], largest);
  }
  for (const ShaleElement *e = draft->elements; e < draft->elements + draft->element_count; e++) {
    bool open = e->count == draft->dim;
    double direction[3];

    for (int k = 0; k < e->count; k++) open = open && medium->delay[e->corners[k]] == 0;
    if (open || ShaleElementIsFracture(mesh, e)) {
      ShaleDraftNormal(draft, e, direction);
      for (int k = 0; k < e->count; k++)
        Thin(draft, e->corners[k], direction, true, layers[e->corners[k]], largest);
    } else if (e->count == 2 && draft->dim == 3 &&
               ShaleDraftShell(draft, e->corners[0], e->corners[1], &shell) &&
               CountFractures(mesh, draft, shell.count, shell.items) == 1) {
      const double length = ShaleDraftEdge(draft, e->corners[0], e->corners[1], direction);

      for (int d = 0; d < 3; d++) direction[d] /= length;
      for (int k = 0; k < 2; k++)
        Thin(draft, e->corners[k], direction, false, TIP_SIZE * layers[e->corners[k]], largest);
    }
  }
  for (const ShaleWell *well = wells->wells; well < wells->wells + wells->count; well++)
    for (PetscInt k = 0; k < well->count; k++) {
      const PetscInt unknown = well->perforations[k].unknown, v = medium->vertex[unknown];

      if (!ShaleIsFracture(mesh, unknown))
        Thin(draft, (int32_t)v, none, false, TIP_SIZE * layers[v], largest);
    }
}

/* Sizes are linear along edges, so an edge through the rock from one feature to another needs a
   vertex in its middle, where they can be large. */
static void Separate(ShaleDraft *draft, double largest, ShaleEdges *edges)
{
  const ShaleTensor size = ShaleTensorIsotropic(draft->dim, largest);
  ShaleIndexList shell;

  ShaleRemeshListEdges(draft, 0, edges);
  for (const ShaleEdge *edge = edges->items; edge < edges->items + edges->count; edge++) {
    int32_t middle;

    if (edge->length < SHALE_LONG_EDGE || draft->vertices[edge->a].freedom == draft->dim ||
        draft->vertices[edge->b].freedom == draft->dim ||
        ShaleDraftShell(draft, edge->a, edge->b, &shell) < draft->dim)
      continue;
    middle = ShaleEditSplit(draft, edge->a, edge->b, 0.5);
    if (middle >= 0) ShaleDraftSetSize(draft, middle, &size);
  }
}

PetscErrorCode ShaleStartDraft(const ShaleModel *model, const ShalePlan *plan, double largest,
                               ShaleDraft *draft)
{
  const ShaleMesh *mesh = model->mesh;
  ShaleEdges edges = {0};
  ShaleMedium medium;
  double *layers;

  PetscFunctionBeginUser;
  PetscCall(ShaleRequireMemory(
      PETSC_COMM_SELF, ShaleDraftFromSerial(&mesh->subdomain->serial, mesh->length_unit, draft) &&
                           ShaleDraftFindFeatures(draft)));
  PetscCall(ShaleMediumInit(model, &medium));
  PetscCall(ShaleMediumFindDelays(&medium));
  PetscCall(PetscMalloc1(draft->vertex_count, &layers));
  FindLayers(&medium, plan, layers);
  Seed(&medium, layers, largest, draft);
  PetscCall(PetscFree(layers));
  PetscCall(ShaleMediumClear(&medium));
  for (int32_t v = 0; v < draft->vertex_count; v++)
    ShaleDraftSetSize(draft, v, &draft->vertices[v].size);
  Separate(draft, largest, &edges);
  ShaleRemeshListEdges(draft, 0, &edges);
  ShaleRemeshGrade(draft, &edges, GROWTH);
  free(edges.items);
  PetscCall(ShalePlacesImprint(model->description, mesh, draft));
  PetscFunctionReturn(PETSC_SUCCESS);
}
