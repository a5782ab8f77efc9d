#include "mesh/flatten.h"
#include "mesh/parallel/limits.h"
#include "mesh/serial/entities.h"

#include <petscdmplex.h>

static PetscErrorCode ListUnknowns(ShaleMesh *mesh, const ShaleSubdomain *subdomain,
                                   const ShaleLayout *layout)
{
  const PetscInt dim = mesh->dim;
  const PetscScalar *points;
  PetscSection local, global;
  Vec coordinates;

  PetscFunctionBeginUser;
  mesh->vertex_count = subdomain->serial.vertex_count;
  mesh->matrix_size = layout->total[SHALE_MATRIX];
  mesh->fracture_size = layout->total[SHALE_FRACTURE];
  PetscCall(DMGetLocalSection(mesh->dm, &local));
  PetscCall(DMGetGlobalSection(mesh->dm, &global));
  PetscCall(PetscSectionGetStorageSize(local, &mesh->local));
  PetscCall(PetscSectionGetStorageSize(global, &mesh->owned));
  PetscCall(PetscMalloc5(mesh->vertex_count + 1, &mesh->first_unknown, mesh->local,
                         &mesh->in_fracture, mesh->local, &mesh->global, mesh->local,
                         &mesh->natural, mesh->local * dim, &mesh->coordinates));
  mesh->first_unknown[mesh->vertex_count] = mesh->local;
  PetscCall(DMGetCoordinatesLocal(mesh->dm, &coordinates));
  PetscCall(VecGetArrayRead(coordinates, &points));
  for (PetscInt v = 0; v < mesh->vertex_count; v++) {
    const PetscInt position = layout->position[v], point = subdomain->serial.cell_count + position;
    PetscInt i, number;

    PetscCall(PetscSectionGetOffset(local, point, &i));
    PetscCall(PetscSectionGetOffset(global, point, &number));
    if (number < 0) number = -(number + 1); /* a ghost */
    mesh->first_unknown[position] = i;
    for (int kind = 0; kind < SHALE_KINDS; kind++)
      for (PetscInt k = 0; k < layout->count[kind][v]; k++, i++) {
        mesh->in_fracture[i] = kind == SHALE_FRACTURE;
        mesh->global[i] = number++;
        mesh->natural[i] = kind * mesh->matrix_size + layout->natural[kind][v] + k;
        for (PetscInt d = 0; d < dim; d++)
          mesh->coordinates[i * dim + d] = points[position * dim + d];
      }
  }
  PetscCall(VecRestoreArrayRead(coordinates, &points));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateHalo(ShaleMesh *mesh)
{
  PetscSection section;
  PetscInt *offsets;
  PetscSF points;

  PetscFunctionBeginUser;
  PetscCall(DMGetPointSF(mesh->dm, &points));
  PetscCall(DMGetLocalSection(mesh->dm, &section));
  PetscCall(PetscSFCreateRemoteOffsets(points, section, section, &offsets));
  PetscCall(PetscSFCreateSectionSF(points, section, offsets, section, &mesh->halo));
  PetscCall(PetscFree(offsets));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ListCells(ShaleMesh *mesh, const ShaleSerialMesh *serial,
                                const ShaleLayout *layout, bool copy)
{
  ShaleSimplices *cells = &mesh->cells;
  PetscInt *cones, *unknowns;

  PetscFunctionBeginUser;
  PetscCall(DMPlexGetCones(mesh->dm, &cones));
  mesh->cones = cones;
  *cells = (ShaleSimplices){.count = serial->cell_count, .corners = serial->dim + 1};
  PetscCall(PetscMalloc1(cells->count, &cells->region));
  for (PetscInt c = 0; c < cells->count; c++) cells->region[c] = serial->cell_region[c];
  if (!copy && !layout->faults.zone) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc1(cells->count * cells->corners + 1, &unknowns));
  for (PetscInt c = 0; c < cells->count; c++)
    ShaleMeshUnknownsOf(mesh, cells, c, unknowns + c * cells->corners);
  for (PetscInt slot = 0; layout->faults.zone && slot < cells->count * cells->corners; slot++) {
    const PetscInt first = mesh->first_unknown[layout->position[serial->cells[slot]]];
    PetscInt *corner = unknowns + slot - slot % cells->corners;

    while (*corner != first) corner++; /* the cone has another order */
    *corner += layout->faults.corners[slot].matrix;
  }
  cells->unknowns = unknowns;
  mesh->cones = NULL;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What the lists of facets are made from. A slot is a place in ShaleSerialMesh's facet_region. */
typedef struct {
  ShaleMesh *mesh;
  const ShaleSerialMesh *serial;
  const ShaleRegion *regions;
  const ShaleLayout *layout;
} Facets;

static bool IsOuter(const Facets *facets, int32_t slot)
{
  const int32_t region = facets->serial->facet_region[slot];

  return region != SHALE_NO_REGION && facets->regions[region].location == SHALE_LOCATION_BOUNDARY;
}

static bool IsFracture(const Facets *facets, int32_t slot)
{
  const int32_t region = facets->serial->facet_region[slot];

  return region != SHALE_NO_REGION && facets->regions[region].fracture;
}

static int32_t FaultZone(const Facets *facets, int32_t slot)
{
  return facets->layout->faults.zone ? facets->layout->faults.zone[slot] : -1;
}

/* The two cells of an inner facet lie on opposite sides of it, and all ranks order its corners
   alike. So this holds for exactly one of them, with no message. */
static bool OwnsFacet(const Facets *facets, int32_t slot)
{
  const int32_t corners = facets->serial->dim + 1;

  return IsOuter(facets, slot) ||
         (ShaleSerialDeterminant(facets->serial, slot / corners) > 0) == slot % corners % 2;
}

/* A kind of unknown besides the layout's: the matrix's on a facet's other side. */
enum { BEYOND = -1 };

static void UnknownsOfFacet(const Facets *facets, int32_t slot, int kind, PetscInt unknowns[])
{
  const ShaleLayout *layout = facets->layout;
  const int32_t corners = facets->serial->dim + 1, opposite = slot % corners;

  for (int32_t k = 0; k + 1 < corners; k++) {
    const size_t corner = slot - opposite + k + (k >= opposite);
    const int32_t vertex = facets->serial->cells[corner];

    unknowns[k] = facets->mesh->first_unknown[layout->position[vertex]];
    if (kind == SHALE_FRACTURE) unknowns[k] += layout->count[SHALE_MATRIX][vertex];
    if (!layout->faults.zone) continue;
    unknowns[k] += kind == SHALE_MATRIX     ? layout->faults.corners[corner].matrix
                   : kind == SHALE_FRACTURE ? layout->faults.corners[corner].fracture[opposite]
                                            : layout->faults.corners[corner].beyond[opposite];
  }
}

/* The caller frees the slots. */
static PetscErrorCode FindSlots(const Facets *facets, bool (*wanted)(const Facets *, int32_t),
                                int32_t *count, int32_t **slots)
{
  const int32_t end = facets->serial->cell_count * (facets->serial->dim + 1);

  PetscFunctionBeginUser;
  *count = 0;
  for (int32_t slot = 0; slot < end; slot++) *count += wanted(facets, slot);
  PetscCall(PetscCalloc1(*count + 1, slots));
  for (int32_t slot = 0, i = 0; i < *count; slot++)
    if (wanted(facets, slot)) (*slots)[i++] = slot;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Lists the facets in these slots that this rank owns, in the order of their lowest vertex. */
static PetscErrorCode ListFacets(const Facets *facets, int32_t count, const int32_t slots[],
                                 int kind, ShaleSimplices *list)
{
  const int dim = facets->serial->dim;
  int32_t *vertices, *owning;
  ShaleEntities distinct;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc2((size_t)count * dim, &vertices, count, &owning));
  for (int32_t i = 0; i < count; i++)
    ShaleSerialFacet(facets->serial, slots[i], vertices + (size_t)i * dim);
  PetscCall(ShaleRequireMemory(
      facets->mesh->comm,
      ShaleEntitiesDistinct(facets->serial->vertex_count, count, dim, vertices, &distinct)));
  for (int32_t i = 0; i < count; i++)
    if (OwnsFacet(facets, slots[i])) owning[distinct.number[i]] = i + 1;
  *list = (ShaleSimplices){.corners = dim};
  PetscCall(
      PetscMalloc2((size_t)distinct.count * dim, &list->unknowns, distinct.count, &list->region));
  for (int32_t f = 0; f < distinct.count; f++) {
    if (!owning[f]) continue;
    UnknownsOfFacet(facets, slots[owning[f] - 1],
                    FaultZone(facets, slots[owning[f] - 1]) < 0 ? kind : SHALE_FRACTURE,
                    list->unknowns + (size_t)list->count * dim);
    list->region[list->count++] = facets->serial->facet_region[slots[owning[f] - 1]];
  }
  ShaleEntitiesDestroy(&distinct);
  PetscCall(PetscFree2(vertices, owning));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ListSides(const Facets *facets, int32_t count, const int32_t slots[],
                                ShaleSides *sides)
{
  const size_t dim = facets->serial->dim;

  PetscFunctionBeginUser;
  sides->count = count;
  PetscCall(PetscMalloc7(count, &sides->cell, count, &sides->fault, count, &sides->region,
                         count * dim, &sides->matrix, count * dim, &sides->fracture, count,
                         &sides->fraction, count * dim, &sides->beyond));
  for (int32_t i = 0; i < count; i++) {
    sides->cell[i] = slots[i] / (facets->serial->dim + 1);
    sides->region[i] = facets->serial->facet_region[slots[i]];
    sides->fault[i] = FaultZone(facets, slots[i]);
    sides->fraction[i] = IsOuter(facets, slots[i]) ? 1 : 0.5;
    UnknownsOfFacet(facets, slots[i], SHALE_MATRIX, sides->matrix + i * dim);
    UnknownsOfFacet(facets, slots[i], SHALE_FRACTURE, sides->fracture + i * dim);
    UnknownsOfFacet(facets, slots[i], BEYOND, sides->beyond + i * dim);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleMeshFlatten(ShaleMesh *mesh, const ShaleSubdomain *subdomain,
                                const ShaleLayout *layout, bool copy_cells)
{
  const Facets facets = {mesh, &subdomain->serial, subdomain->groups->regions, layout};
  int32_t count, *slots;

  PetscFunctionBeginUser;
  PetscCall(ListUnknowns(mesh, subdomain, layout));
  PetscCall(CreateHalo(mesh));
  PetscCall(ListCells(mesh, &subdomain->serial, layout, copy_cells));
  PetscCall(FindSlots(&facets, IsFracture, &count, &slots));
  PetscCall(ListFacets(&facets, count, slots, SHALE_FRACTURE, &mesh->fractures));
  PetscCall(ListSides(&facets, count, slots, &mesh->sides));
  PetscCall(PetscFree(slots));
  PetscCall(FindSlots(&facets, IsOuter, &count, &slots));
  PetscCall(ListFacets(&facets, count, slots, SHALE_MATRIX, &mesh->boundary));
  PetscCall(PetscFree(slots));
  PetscFunctionReturn(PETSC_SUCCESS);
}
