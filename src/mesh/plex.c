#include "mesh/plex.h"

static bool IsKept(const ShaleShare *share, int32_t region)
{
  return region != SHALE_NO_REGION &&
         (share->groups->regions[region].fracture ||
          share->groups->regions[region].place == SHALE_PLACE_BOUNDARY);
}

static PetscErrorCode FindFacets(const ShaleShare *share, ShalePlex *plex, ShaleParts *facets)
{
  const ShalePiece *piece = &share->piece;
  const int32_t dim = piece->dim, slots = piece->cell_count * (dim + 1);
  int32_t count = 0, *sides, *regions;
  bool ok;

  PetscFunctionBeginUser;
  for (int32_t slot = 0; slot < slots; slot++) count += IsKept(share, piece->facet_region[slot]);
  PetscCall(PetscMalloc2(count * dim, &sides, count, &regions));
  for (int32_t slot = 0, side = 0; slot < slots; slot++) {
    if (!IsKept(share, piece->facet_region[slot])) continue;
    ShalePieceFacet(piece, slot, sides + (size_t)side * dim);
    regions[side++] = piece->facet_region[slot];
  }
  ok = ShalePartsDistinct(piece->vertex_count, count, dim, sides, facets);
  PetscCall(ShaleRequireMemory(share->comm, ok));
  PetscCall(PetscMalloc1(facets->count, &plex->facet_region));
  for (int32_t side = 0; side < count; side++)
    plex->facet_region[facets->number[side]] = regions[side];
  PetscCall(PetscFree2(sides, regions));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Left to itself, PETSc would guess each point's type and enter it in a hash table. */
static PetscErrorCode SetCellTypes(const ShalePlex *plex, int dim)
{
  const DMPolytopeType simplices[] = {DM_POLYTOPE_POINT, DM_POLYTOPE_SEGMENT, DM_POLYTOPE_TRIANGLE,
                                      DM_POLYTOPE_TETRAHEDRON};
  const DMPolytopeType type[] = {simplices[dim], simplices[dim - 1], simplices[0]};
  const PetscInt first[] = {0, plex->first_facet, plex->first_vertex, plex->end};
  DMLabel label;

  PetscFunctionBeginUser;
  PetscCall(DMCreateLabel(plex->dm, "celltype"));
  PetscCall(DMGetLabel(plex->dm, "celltype", &label));
  for (int i = 0; i < 3; i++)
    if (first[i] < first[i + 1])
      PetscCall(DMLabelSetStratumBounds(label, type[i], first[i], first[i + 1]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetTopology(const ShalePlex *plex, const ShalePiece *piece,
                                  const ShaleParts *facets)
{
  const PetscInt dim = piece->dim, slots = piece->cell_count * (dim + 1);
  PetscInt *cones;

  PetscFunctionBeginUser;
  PetscCall(DMSetDimension(plex->dm, dim));
  PetscCall(DMPlexSetChart(plex->dm, 0, plex->end));
  for (PetscInt point = 0; point < plex->first_vertex; point++)
    PetscCall(DMPlexSetConeSize(plex->dm, point, dim + (point < plex->first_facet)));
  PetscCall(DMSetUp(plex->dm));
  PetscCall(DMPlexGetCones(plex->dm, &cones));
  for (PetscInt i = 0; i < slots; i++) cones[i] = plex->first_vertex + piece->cells[i];
  for (PetscInt i = 0; i < facets->count * dim; i++)
    cones[slots + i] = plex->first_vertex + facets->vertices[i];
  PetscCall(DMPlexSymmetrize(plex->dm));
  PetscCall(DMPlexStratify(plex->dm));
  PetscCall(SetCellTypes(plex, piece->dim));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Also sets unknowns[point] to 2 at the vertices of this rank's fracture facets. */
static PetscErrorCode LabelFacets(const ShaleShare *share, const ShalePlex *plex, char unknowns[])
{
  const PetscInt *vertices;
  DMLabel fractures, boundary;

  PetscFunctionBeginUser;
  PetscCall(DMCreateLabel(plex->dm, "fractures"));
  PetscCall(DMCreateLabel(plex->dm, "boundary"));
  PetscCall(DMGetLabel(plex->dm, "fractures", &fractures));
  PetscCall(DMGetLabel(plex->dm, "boundary", &boundary));
  for (PetscInt facet = plex->first_facet; facet < plex->first_vertex; facet++) {
    const ShaleRegion *region =
        &share->groups->regions[plex->facet_region[facet - plex->first_facet]];

    if (region->place == SHALE_PLACE_BOUNDARY) PetscCall(DMLabelSetValue(boundary, facet, 1));
    if (!region->fracture) continue;
    PetscCall(DMLabelSetValue(fractures, facet, 1));
    PetscCall(DMPlexGetCone(plex->dm, facet, &vertices));
    for (int k = 0; k < share->piece.dim; k++) unknowns[vertices[k]] = 2;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A rank may hold a fracture's vertex and none of its facets. */
static PetscErrorCode LayOutUnknowns(const ShaleShare *share, const ShalePlex *plex)
{
  const PetscInt points = plex->end;
  PetscSection section;
  PetscSF sf;
  char *unknowns, *agreed;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc2(points, &unknowns, points, &agreed));
  PetscCall(LabelFacets(share, plex, unknowns));
  PetscCall(PetscArraycpy(agreed, unknowns, points));
  PetscCall(DMGetPointSF(plex->dm, &sf));
  PetscCall(PetscSFReduceBegin(sf, MPI_SIGNED_CHAR, unknowns, agreed, MPI_MAX));
  PetscCall(PetscSFReduceEnd(sf, MPI_SIGNED_CHAR, unknowns, agreed, MPI_MAX));
  PetscCall(PetscArraycpy(unknowns, agreed, points));
  PetscCall(PetscSFBcastBegin(sf, MPI_SIGNED_CHAR, agreed, unknowns, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(sf, MPI_SIGNED_CHAR, agreed, unknowns, MPI_REPLACE));
  PetscCall(PetscSectionCreate(share->comm, &section));
  PetscCall(PetscSectionSetChart(section, plex->first_vertex, plex->end));
  for (PetscInt v = plex->first_vertex; v < plex->end; v++)
    PetscCall(PetscSectionSetDof(section, v, PetscMax(unknowns[v], 1)));
  PetscCall(PetscSectionSetUp(section));
  PetscCall(DMSetLocalSection(plex->dm, section));
  PetscCall(PetscSectionDestroy(&section));
  PetscCall(PetscFree2(unknowns, agreed));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShalePlexCreate(const ShaleShare *share, ShalePlex *plex)
{
  ShaleParts facets;

  PetscFunctionBeginUser;
  *plex = (ShalePlex){.first_facet = share->piece.cell_count};
  PetscCall(FindFacets(share, plex, &facets));
  plex->first_vertex = plex->first_facet + facets.count;
  plex->end = plex->first_vertex + share->piece.vertex_count;
  PetscCall(DMPlexCreate(share->comm, &plex->dm));
  PetscCall(SetTopology(plex, &share->piece, &facets));
  PetscCall(ShalePlexSharePoints(plex, share, &facets));
  ShalePartsDestroy(&facets);
  PetscCall(LayOutUnknowns(share, plex));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShalePlexDestroy(ShalePlex *plex)
{
  PetscFunctionBeginUser;
  PetscCall(DMDestroy(&plex->dm));
  PetscCall(PetscFree(plex->facet_region));
  PetscFunctionReturn(PETSC_SUCCESS);
}
