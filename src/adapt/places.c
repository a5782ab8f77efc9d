#include "adapt/places.h"
#include "adapt/remesh/convert.h"
#include "adapt/remesh/edits.h"
#include "base/hash.h"
#include "fem/wells/contacts.h"
#include "mesh/parallel/limits.h"
#include "mesh/serial/groups.h"

bool ShaleElementIsFracture(const ShaleMesh *mesh, const ShaleElement *element)
{
  return element->count == mesh->dim && element->region != SHALE_NO_REGION &&
         mesh->groups->regions[element->region].fracture;
}

typedef enum { CELLS, FRACTURES, BOUNDARY } Layer;

typedef struct {
  const ShaleMesh *mesh;
  const double *box;
  Layer layer;
  double slack;
} Box;

/* Whether an element of the box's layer has a part within the box, if it is flat or not. */
static bool Meets(const Box *box, const ShaleDraft *draft, const ShaleElement *element)
{
  const bool outer =
      element->count == draft->dim && element->region != SHALE_NO_REGION &&
      box->mesh->groups->regions[element->region].location == SHALE_LOCATION_BOUNDARY;

  if (!(box->layer == CELLS       ? element->count > draft->dim
        : box->layer == FRACTURES ? ShaleElementIsFracture(box->mesh, element)
                                  : outer))
    return false;
  for (size_t d = 0; d < (size_t)draft->dim; d++) {
    double low = INFINITY, high = -INFINITY, slack;

    for (int k = 0; k < element->count; k++) {
      low = fmin(low, draft->vertices[element->corners[k]].x[d]);
      high = fmax(high, draft->vertices[element->corners[k]].x[d]);
    }
    slack = high - low > box->slack ? -box->slack : box->slack;
    if (high < box->box[2 * d] - slack || low > box->box[2 * d + 1] + slack) return false;
  }
  return true;
}

/* A cut leaves one half in the element's place, and adds the other at the end. */
static void CutAlong(const Box *box, int axis, double wall, ShaleDraft *draft)
{
  for (int32_t e = 0; e < draft->element_count && !draft->failed; e++)
    for (int pair = 0; pair < 16 && Meets(box, draft, &draft->elements[e]); pair++) {
      const ShaleElement element = draft->elements[e];
      const int32_t a = element.corners[pair / 4], b = element.corners[pair % 4];
      double below, above;
      int32_t middle;

      if (pair / 4 >= element.count || pair % 4 >= element.count) continue;
      below = wall - draft->vertices[a].x[axis];
      above = draft->vertices[b].x[axis] - wall;
      if (below <= box->slack || above <= box->slack) continue;
      if ((middle = ShaleEditSplit(draft, a, b, below / (below + above))) < 0) continue;
      draft->vertices[middle].x[axis] = wall;
      pair = -1;
    }
}

static bool ImprintBox(const ShaleMesh *mesh, const ShalePlace *place, Layer layer, uint32_t number,
                       ShaleDraft *draft)
{
  const Box box = {mesh, place->box, layer, 1e-8 * ShaleMeshExtent(mesh)};

  if (place->group || place->box_count != 2 * mesh->dim) return false;
  for (int side = 0; side < place->box_count; side++)
    CutAlong(&box, side / 2, place->box[side], draft);
  for (ShaleElement *e = draft->elements; e < draft->elements + draft->element_count; e++)
    if (Meets(&box, draft, e))
      e->zone = (uint32_t)ShaleHashMix(((uint64_t)e->zone << 32) + number + 1);
  return true;
}

/* Whether a point lies on a facet, and there with which weights of its corners. */
static bool Holds(const ShaleDraft *draft, const ShaleElement *facet, const ShaleSlotPoint *point,
                  double weights[3])
{
  const double *origin = draft->vertices[facet->corners[0]].x;
  double normal[3], e[2][3] = {{0}, {0, 0, 1}}, offset[3], uu, uv, vv;

  ShaleDraftNormal(draft, facet, normal);
  for (int d = 0; d < 3; d++) offset[d] = point->x[d] - origin[d];
  if (fabs(ShaleDot(offset, normal)) > point->radius / 10) return false;
  for (int k = 1; k < facet->count; k++)
    (void)ShaleDraftEdge(draft, facet->corners[0], facet->corners[k], e[k - 1]);
  uu = ShaleDot(e[0], e[0]);
  uv = ShaleDot(e[0], e[1]);
  vv = ShaleDot(e[1], e[1]);
  weights[1] = (vv * ShaleDot(offset, e[0]) - uv * ShaleDot(offset, e[1])) / (uu * vv - uv * uv);
  weights[2] = (uu * ShaleDot(offset, e[1]) - uv * ShaleDot(offset, e[0])) / (uu * vv - uv * uv);
  weights[0] = 1 - weights[1] - weights[2];
  return fmin(weights[0], fmin(weights[1], weights[2])) >= -1e-5;
}

/* The vertex at this fraction of an edge, or an end that is as good. */
static int32_t VertexAt(ShaleDraft *draft, int32_t a, int32_t b, double fraction, double slack)
{
  double along[3];
  const double length = ShaleDraftEdge(draft, a, b, along);

  if (fmin(fraction, 1 - fraction) * length <= slack) return fraction < 0.5 ? a : b;
  return ShaleEditSplit(draft, a, b, fraction);
}

static void Pin(const ShaleMesh *mesh, const ShaleSlotPoint *point, ShaleDraft *draft)
{
  for (int32_t e = 0; e < draft->element_count && !draft->failed; e++) {
    const ShaleElement facet = draft->elements[e];
    double weights[3];
    int32_t vertex;

    if (!ShaleElementIsFracture(mesh, &facet) || !Holds(draft, &facet, point, weights)) continue;
    vertex =
        VertexAt(draft, facet.corners[0], facet.corners[1],
                 weights[2] < 1 - 1e-9 ? weights[1] / (1 - weights[2]) : 0, point->radius / 10);
    if (vertex >= 0 && facet.count == 3)
      vertex = VertexAt(draft, vertex, facet.corners[2], weights[2], point->radius / 10);
    if (vertex >= 0) draft->vertices[vertex].freedom = 0;
  }
}

/* A slot that is short beside the elements to come is one point, and a longer one its two ends. */
static PetscErrorCode AddSlots(const ShaleRock *rock, const ShaleWellCase *well,
                               ShaleSlotPoints *points)
{
  const double radius = ShaleWellRadius(well);
  const double shortest = rock->mesh->dim == 3 ? SHALE_SLOT_SIZE * radius / 2
                                               : fmax(4 * well->radius, rock->thickness / 100);
  ShaleContacts contacts;

  PetscFunctionBeginUser;
  PetscCall(ShaleContactsInit(rock, well, well->radius, &contacts));
  for (size_t k = 0; k < 2 * contacts.count; k++) {
    const ShaleContact *contact = &contacts.items[k / 2];
    const double share = contact->length < shortest ? 0.5 : (double)(k % 2);
    ShaleSlotPoint point = {.radius = well->radius, .size = SHALE_SLOT_SIZE * radius};

    if (contact->length < shortest && k % 2) continue;
    for (int d = 0; d < 3; d++) {
      point.x[d] = (1 - share) * contact->ends[0][d] + share * contact->ends[1][d];
      point.normal[d] = contact->normal[d];
    }
    PetscCheck(ShaleReserve(&points->items, &points->room, points->count, sizeof point),
               PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
    points->items[points->count++] = point;
  }
  PetscCall(ShaleContactsClear(&contacts));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShalePlacesFindSlots(const ShaleCase *description, const ShaleMesh *mesh,
                                    ShaleSlotPoints *points)
{
  ShaleRockCase loaded = description->rock;
  ShaleRock rock;

  PetscFunctionBeginUser;
  PetscCall(ShaleGridRockLoad(mesh, &description->rock, &loaded));
  PetscCall(ShaleRockInit(mesh, &loaded, &rock));
  for (int w = 0; w < description->well_count; w++)
    if (description->wells[w].path.count && description->wells[w].drains != SHALE_DRAINS_MATRIX)
      PetscCall(AddSlots(&rock, &description->wells[w], points));
  PetscCall(ShaleRockClear(&rock));
  ShaleMeshGridRelease(&loaded.mesh_grid);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShalePlacesImprint(const ShaleCase *description, const ShaleMesh *mesh,
                                  ShaleDraft *draft)
{
  ShaleSlotPoints slots = {0};
  uint32_t number = 0;
  bool cut = false;

  PetscFunctionBeginUser;
  for (int z = 0; z < description->rock.zone_count; z++) {
    const ShaleZoneCase *zone = &description->rock.zones[z];
    const bool fractures = zone->kind == SHALE_ZONE_FRACTURE || !isnan(zone->normal_permeability);

    cut |= ImprintBox(mesh, &zone->place, fractures ? FRACTURES : CELLS, number++, draft);
  }
  for (int b = 0; b < description->boundary_count; b++)
    cut |= ImprintBox(mesh, &description->boundaries[b].place, BOUNDARY, number++, draft);
  for (const ShaleWellCase *well = description->wells;
       well < description->wells + description->well_count; well++)
    if (!well->path.count) cut |= ImprintBox(mesh, &well->place, FRACTURES, number++, draft);
  PetscCall(ShalePlacesFindSlots(description, mesh, &slots));
  for (size_t k = 0; k < slots.count; k++) Pin(mesh, &slots.items[k], draft);
  free(slots.items);
  PetscCall(ShaleRequireMemory(PETSC_COMM_SELF,
                               !draft->failed && (!cut || ShaleDraftFindFeatures(draft))));
  PetscFunctionReturn(PETSC_SUCCESS);
}
