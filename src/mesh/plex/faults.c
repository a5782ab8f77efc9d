#include "mesh/plex/faults.h"
#include "mesh/parallel/limits.h"
#include "mesh/serial/star.h"

/* As for a rock zone, the facet's centre decides. */
static bool IsInBox(const ShaleSubdomain *subdomain, PetscReal length_unit, const double box[6],
                    int32_t slot)
{
  const ShaleSerialMesh *serial = &subdomain->serial;
  const double slack = 1e-8 * ShaleBoundsSide(&subdomain->bounds) * length_unit;
  int32_t vertices[3];

  ShaleSerialFacet(serial, slot, vertices);
  for (size_t d = 0; d < (size_t)serial->dim; d++) {
    double centre = 0;

    for (int k = 0; k < serial->dim; k++)
      centre += serial->coordinates[(size_t)vertices[k] * serial->dim + d] * length_unit;
    centre /= serial->dim;
    if (centre < box[2 * d] - slack || centre > box[2 * d + 1] + slack) return false;
  }
  return true;
}

static PetscErrorCode MarkZone(const ShaleSubdomain *subdomain, PetscReal length_unit,
                               const ShaleFaultZone *zone, int32_t number, int32_t zone_of[])
{
  const ShaleSerialMesh *serial = &subdomain->serial;
  const ShaleMeshGroups *groups = subdomain->groups;
  ShaleMessage message = {0};
  bool *chosen;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(groups->region_count, &chosen));
  if (zone->group)
    (void)ShaleMeshGroupsChoose(groups, zone->option, zone->group, serial->dim - 1, serial->dim - 1,
                                chosen, &message);
  for (int32_t slot = 0; slot < serial->cell_count * (serial->dim + 1); slot++) {
    const int32_t region = serial->facet_region[slot];

    if (region == SHALE_NO_REGION || !groups->regions[region].fracture) continue;
    if (zone->group ? chosen[region]
                    : !zone->has_box || IsInBox(subdomain, length_unit, zone->box, slot))
      zone_of[slot] = number;
  }
  PetscCall(PetscFree(chosen));
  PetscCall(ShaleRaise(subdomain->comm, &message));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A rank may have a fault's vertex and none of its facets. */
static PetscErrorCode MarkVertices(const ShaleSubdomain *subdomain, const int32_t zone_of[],
                                   int on_fault[])
{
  const ShaleSerialMesh *serial = &subdomain->serial;
  int *at_owner;
  PetscSF sf;

  PetscFunctionBeginUser;
  for (int32_t slot = 0; slot < serial->cell_count * (serial->dim + 1); slot++) {
    int32_t vertices[3];

    if (zone_of[slot] < 0) continue;
    ShaleSerialFacet(serial, slot, vertices);
    for (int k = 0; k < serial->dim; k++) on_fault[vertices[k]] = 1;
  }
  PetscCall(PetscCalloc1(serial->vertex_count, &at_owner));
  PetscCall(PetscSFCreate(subdomain->comm, &sf));
  PetscCall(PetscSFSetGraph(sf, serial->vertex_count, serial->vertex_count, NULL, PETSC_COPY_VALUES,
                            subdomain->owner, PETSC_COPY_VALUES));
  PetscCall(PetscSFReduceBegin(sf, MPI_INT, on_fault, at_owner, MPI_MAX));
  PetscCall(PetscSFReduceEnd(sf, MPI_INT, on_fault, at_owner, MPI_MAX));
  PetscCall(ShaleSFToLeaves(sf, sizeof *at_owner, at_owner, on_fault));
  PetscCall(PetscSFDestroy(&sf));
  PetscCall(PetscFree(at_owner));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static ShaleStarCell DescribeCorner(const ShaleMeshSource *source, const ShaleSubdomain *subdomain,
                                    const int32_t zone_of[], int32_t slot)
{
  const ShaleSerialMesh *serial = &subdomain->serial;
  const int32_t corner = slot % (serial->dim + 1);
  ShaleStarCell cell = {.vertex = subdomain->natural[serial->cells[slot]]};

  for (int j = 0; j < serial->dim; j++) {
    const int32_t other = slot - corner + j + (j >= corner), region = serial->facet_region[other];

    cell.others[j] = subdomain->natural[serial->cells[other]];
    if (zone_of[other] >= 0) cell.level[j] = source->faults[zone_of[other]].level;
    else if (region == SHALE_NO_REGION || !subdomain->groups->regions[region].fracture)
      cell.level[j] = SHALE_LEVEL_NONE;
  }
  return cell;
}

static int CompareCorners(const void *left, const void *right)
{
  const ShaleStarCell *a = left, *b = right;

  if (a->vertex != b->vertex) return a->vertex < b->vertex ? -1 : 1;
  for (int j = 0; j < 3; j++)
    if (a->others[j] != b->others[j]) return a->others[j] < b->others[j] ? -1 : 1;
  return 0;
}

static int CompareOrigins(const void *left, const void *right)
{
  return ((const ShaleStarCell *)left)->origin - ((const ShaleStarCell *)right)->origin;
}

/* Each vertex's owner gets all cells around it, and puts them in an order that no partition
 * changes. */
static PetscErrorCode SplitAtOwners(const ShaleSubdomain *subdomain, PetscInt count,
                                    const PetscMPIInt owners[], ShaleStarCell mine[])
{
  ShaleStarCell *cells;
  PetscInt received;
  bool ok = true;
  PetscSF sf;

  PetscFunctionBeginUser;
  PetscCall(ShaleSFCreateByRank(subdomain->comm, count, owners, &sf, &received));
  PetscCall(PetscMalloc1(received + 1, &cells));
  PetscCall(ShaleSFToRoots(sf, sizeof *cells, mine, cells));
  for (int32_t i = 0; i < received; i++) cells[i].origin = i;
  qsort(cells, received, sizeof *cells, CompareCorners);
  for (int32_t first = 0, end = 0; ok && first < received; first = end) {
    while (end < received && cells[end].vertex == cells[first].vertex) end++;
    ok = ShaleStarSplit(subdomain->serial.dim, end - first, cells + first);
  }
  qsort(cells, received, sizeof *cells, CompareOrigins);
  PetscCall(ShaleSFToLeaves(sf, sizeof *cells, cells, mine));
  PetscCall(PetscSFDestroy(&sf));
  PetscCall(PetscFree(cells));
  PetscCall(ShaleRequireMemory(subdomain->comm, ok));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Split(const ShaleMeshSource *source, const ShaleSubdomain *subdomain,
                            const int on_fault[], PetscInt matrix_counts[],
                            PetscInt fracture_counts[], ShaleFaults *faults)
{
  const ShaleSerialMesh *serial = &subdomain->serial;
  const int32_t corners = serial->dim + 1, slots = serial->cell_count * corners;
  PetscInt count = 0;
  ShaleStarCell *cells;
  PetscMPIInt *owners;

  PetscFunctionBeginUser;
  for (int32_t slot = 0; slot < slots; slot++) count += on_fault[serial->cells[slot]];
  PetscCall(PetscCalloc2(count + 1, &cells, count + 1, &owners));
  for (int32_t slot = 0, i = 0; slot < slots; slot++) {
    if (!on_fault[serial->cells[slot]]) continue;
    owners[i] = (PetscMPIInt)subdomain->owner[serial->cells[slot]].rank;
    cells[i++] = DescribeCorner(source, subdomain, faults->zone, slot);
  }
  PetscCall(SplitAtOwners(subdomain, count, owners, cells));
  for (int32_t slot = 0, i = 0; slot < slots; slot++) {
    const int32_t vertex = serial->cells[slot];
    ShaleFaultCorner *corner = &faults->corners[slot];

    if (!on_fault[vertex]) continue;
    corner->matrix = (uint16_t)cells[i].matrix;
    for (int j = 0; j < serial->dim; j++) {
      corner->fracture[j + (j >= slot % corners)] = (uint16_t)cells[i].fracture[j];
      corner->beyond[j + (j >= slot % corners)] = (uint16_t)cells[i].beyond[j];
    }
    matrix_counts[vertex] = cells[i].matrix_count;
    fracture_counts[vertex] = cells[i++].fracture_count;
  }
  PetscCall(PetscFree2(cells, owners));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleFaultsInit(const ShaleMeshSource *source, const ShaleSubdomain *subdomain,
                               PetscReal length_unit, PetscInt matrix_counts[],
                               PetscInt fracture_counts[], ShaleFaults *faults)
{
  const size_t corners = subdomain->serial.dim + 1, slots = subdomain->serial.cell_count * corners;
  int *on_fault;

  PetscFunctionBeginUser;
  *faults = (ShaleFaults){0};
  if (!source->fault_count) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscCalloc2(slots + 1, &faults->zone, slots + 1, &faults->corners));
  for (size_t slot = 0; slot < slots; slot++) faults->zone[slot] = -1;
  for (int z = 0; z < source->fault_count; z++)
    PetscCall(MarkZone(subdomain, length_unit, &source->faults[z], z, faults->zone));
  PetscCall(PetscCalloc1(subdomain->serial.vertex_count, &on_fault));
  PetscCall(MarkVertices(subdomain, faults->zone, on_fault));
  PetscCall(Split(source, subdomain, on_fault, matrix_counts, fracture_counts, faults));
  PetscCall(PetscFree(on_fault));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleFaultsClear(ShaleFaults *faults)
{
  return PetscFree2(faults->zone, faults->corners);
}
