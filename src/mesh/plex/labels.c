#include "mesh/plex/labels.h"

enum { FRACTURES, BOUNDARY, GROUPS, LABELS };

static const char *const VERTEX_LABELS[LABELS] = {"fractures", "boundary", "Vertex Sets"};
static const char *const FACET_LABELS[LABELS] = {"fractures", "boundary", "Face Sets"};

static PetscErrorCode SetStratum(DMLabel label, PetscInt tag, PetscInt count,
                                 const PetscInt cells[])
{
  IS stratum;

  PetscFunctionBeginUser;
  if (cells[count - 1] - cells[0] == count - 1)
    PetscCall(ISCreateStride(PETSC_COMM_SELF, count, cells[0], 1, &stratum));
  else PetscCall(ISCreateGeneral(PETSC_COMM_SELF, count, cells, PETSC_COPY_VALUES, &stratum));
  PetscCall(DMLabelSetStratumIS(label, tag, stratum));
  PetscCall(ISDestroy(&stratum));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Sorts the cells by group first, since DMLabelSetValue would put each into a hash table. */
static PetscErrorCode LabelCells(const ShaleSubdomain *subdomain, DM dm)
{
  const ShaleMeshGroups *groups = subdomain->groups;
  PetscInt *end, *cells = NULL;
  DMLabel label;

  PetscFunctionBeginUser;
  PetscCall(DMCreateLabel(dm, "Cell Sets"));
  PetscCall(DMGetLabel(dm, "Cell Sets", &label));
  PetscCall(PetscCalloc1(groups->group_count + 1, &end));
  for (int pass = 0; pass < 2; pass++) {
    for (int32_t c = 0; c < subdomain->serial.cell_count; c++) {
      const ShaleRegion *region = &groups->regions[subdomain->serial.cell_region[c]];

      for (int32_t i = region->first; i < region->first + region->count; i++)
        if (pass) cells[end[groups->members[i]]++] = c;
        else end[groups->members[i] + 1]++;
    }
    if (pass) break;
    for (int32_t g = 0; g < groups->group_count; g++) end[g + 1] += end[g];
    PetscCall(PetscMalloc1(end[groups->group_count] + 1, &cells));
  }
  for (PetscInt g = 0, first = 0; g < groups->group_count; first = end[g++])
    if (end[g] > first && groups->groups[g].tag > 0)
      PetscCall(SetStratum(label, groups->groups[g].tag, end[g] - first, cells + first));
  PetscCall(PetscFree(cells));
  PetscCall(PetscFree(end));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode LabelPoint(const ShaleMeshGroups *groups, const ShaleRegion *region,
                                 const DMLabel labels[LABELS], PetscInt point)
{
  PetscFunctionBeginUser;
  if (region->fracture) PetscCall(DMLabelSetValue(labels[FRACTURES], point, 1));
  if (region->location == SHALE_LOCATION_BOUNDARY)
    PetscCall(DMLabelSetValue(labels[BOUNDARY], point, 1));
  for (int32_t i = region->first; i < region->first + region->count; i++) {
    const int32_t tag = groups->groups[groups->members[i]].tag;

    if (tag > 0) PetscCall(DMLabelSetValue(labels[GROUPS], point, tag));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Labels each facet that has a region, or else its vertices. */
static PetscErrorCode LabelRegions(const ShaleSubdomain *subdomain, const ShaleLayout *layout,
                                   bool facets, DM dm)
{
  const ShaleSerialMesh *serial = &subdomain->serial;
  DMLabel labels[LABELS];

  PetscFunctionBeginUser;
  for (int l = 0; l < LABELS; l++) {
    PetscCall(DMCreateLabel(dm, (facets ? FACET_LABELS : VERTEX_LABELS)[l]));
    PetscCall(DMGetLabel(dm, (facets ? FACET_LABELS : VERTEX_LABELS)[l], &labels[l]));
  }
  for (int32_t slot = 0; slot < serial->cell_count * (serial->dim + 1); slot++) {
    PetscInt corners[3], count = serial->dim;
    const PetscInt *points = corners;
    int32_t vertices[3];

    if (serial->facet_region[slot] == SHALE_NO_REGION) continue;
    ShaleSerialFacet(serial, slot, vertices);
    for (int k = 0; k < serial->dim; k++)
      corners[k] = serial->cell_count + layout->position[vertices[k]];
    if (facets) PetscCall(DMPlexGetFullJoin(dm, serial->dim, corners, &count, &points));
    for (PetscInt k = 0; k < count; k++)
      PetscCall(LabelPoint(subdomain->groups,
                           &subdomain->groups->regions[serial->facet_region[slot]], labels,
                           points[k]));
    if (facets) PetscCall(DMPlexRestoreJoin(dm, serial->dim, corners, &count, &points));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleLabelCellsAndVertices(const ShaleSubdomain *subdomain,
                                          const ShaleLayout *layout, DM dm)
{
  PetscFunctionBeginUser;
  PetscCall(LabelCells(subdomain, dm));
  PetscCall(LabelRegions(subdomain, layout, false, dm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleLabelSharedVertices(DM dm)
{
  DMLabel label;

  PetscFunctionBeginUser;
  for (int l = 0; l < LABELS; l++) {
    PetscCall(DMGetLabel(dm, VERTEX_LABELS[l], &label));
    PetscCall(DMPlexLabelComplete(dm, label));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleLabelFacets(const ShaleSubdomain *subdomain, const ShaleLayout *layout, DM dm)
{
  return LabelRegions(subdomain, layout, true, dm);
}
