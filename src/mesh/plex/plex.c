#include "mesh/plex/plex.h"

#include "mesh/serial/curve.h"

/* As many as the two-grid's fused cycle takes in one block, so that its blocks stay compact. */
enum { UNKNOWNS_OF_RUN = 512 };

static bool IsKept(const ShaleSubdomain *share, int32_t region)
{
  return region != SHALE_NO_REGION &&
         (share->groups->regions[region].fracture ||
          share->groups->regions[region].location == SHALE_LOCATION_BOUNDARY);
}

static PetscErrorCode FindFacets(const ShaleSubdomain *share, ShalePlex *plex,
                                 ShaleEntities *facets)
{
  const ShaleSerialMesh *piece = &share->piece;
  const int32_t dim = piece->dim, slots = piece->cell_count * (dim + 1);
  int32_t count = 0, *sides, *regions;
  bool ok;

  PetscFunctionBeginUser;
  for (int32_t slot = 0; slot < slots; slot++) count += IsKept(share, piece->facet_region[slot]);
  PetscCall(PetscMalloc2(count * dim, &sides, count, &regions));
  for (int32_t slot = 0, side = 0; slot < slots; slot++) {
    if (!IsKept(share, piece->facet_region[slot])) continue;
    ShaleSerialFacet(piece, slot, sides + (size_t)side * dim);
    regions[side++] = piece->facet_region[slot];
  }
  ok = ShaleEntitiesDistinct(piece->vertex_count, count, dim, sides, facets);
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

static PetscErrorCode SetTopology(const ShalePlex *plex, const ShaleSerialMesh *piece,
                                  const ShaleEntities *facets)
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
static PetscErrorCode LabelFacets(const ShaleSubdomain *share, const ShalePlex *plex,
                                  char unknowns[])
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

    if (region->location == SHALE_LOCATION_BOUNDARY) PetscCall(DMLabelSetValue(boundary, facet, 1));
    if (!region->fracture) continue;
    PetscCall(DMLabelSetValue(fractures, facet, 1));
    PetscCall(DMPlexGetCone(plex->dm, facet, &vertices));
    for (int k = 0; k < share->piece.dim; k++) unknowns[vertices[k]] = 2;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Cuts the curve into runs of owned unknowns, and orders each run along a slanted line. Then about
   half of a vertex's neighbours come before it, which is where Gauss-Seidel sweeps do best. */
static PetscErrorCode OrderVertices(const ShaleSubdomain *share, const char unknowns[], IS *order)
{
  static const double slant[3] = {0.7, 0.21, 0.08};
  const ShaleSerialMesh *piece = &share->piece;
  const double scale = UINT32_MAX / ShaleBoundsSide(&share->bounds);
  ShaleKeyed *keyed;
  PetscInt *vertices;
  PetscMPIInt rank;
  uint64_t owned = 0;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(share->comm, &rank));
  PetscCall(PetscMalloc1(piece->vertex_count + 1, &keyed));
  for (int32_t v = 0; v < piece->vertex_count; v++) {
    const double *point = piece->coordinates + (size_t)v * piece->dim;
    double along = 0;

    for (int d = 0; d < piece->dim && d < 3; d++)
      along += slant[d] * (point[d] - share->bounds.lower[d]);
    keyed[v] = (ShaleKeyed){owned / UNKNOWNS_OF_RUN << 32 | (uint32_t)(along * scale), v};
    if (share->owner[v].rank == rank) owned += PetscMax(unknowns[v], 1);
  }
  PetscCall(ShaleRequireMemory(share->comm, ShaleKeyedSort(piece->vertex_count, keyed)));
  PetscCall(PetscMalloc1(piece->vertex_count, &vertices));
  for (int32_t v = 0; v < piece->vertex_count; v++) vertices[v] = keyed[v].index;
  PetscCall(PetscFree(keyed));
  PetscCall(
      ISCreateGeneral(PETSC_COMM_SELF, piece->vertex_count, vertices, PETSC_OWN_POINTER, order));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A rank may hold a fracture's vertex and none of its facets. */
static PetscErrorCode LayOutUnknowns(const ShaleSubdomain *share, const ShalePlex *plex)
{
  const PetscInt points = plex->end;
  PetscSection section;
  PetscSF sf;
  IS order;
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
  PetscCall(OrderVertices(share, unknowns + plex->first_vertex, &order));
  PetscCall(PetscSectionSetPermutation(section, order));
  PetscCall(ISDestroy(&order));
  PetscCall(PetscSectionSetUp(section));
  PetscCall(DMSetLocalSection(plex->dm, section));
  PetscCall(PetscSectionDestroy(&section));
  PetscCall(PetscFree2(unknowns, agreed));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShalePlexCreate(const ShaleSubdomain *share, ShalePlex *plex)
{
  ShaleEntities facets;

  PetscFunctionBeginUser;
  *plex = (ShalePlex){.first_facet = share->piece.cell_count};
  PetscCall(FindFacets(share, plex, &facets));
  plex->first_vertex = plex->first_facet + facets.count;
  plex->end = plex->first_vertex + share->piece.vertex_count;
  PetscCall(DMPlexCreate(share->comm, &plex->dm));
  PetscCall(SetTopology(plex, &share->piece, &facets));
  PetscCall(ShalePlexSharePoints(plex, share, &facets));
  ShaleEntitiesDestroy(&facets);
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
