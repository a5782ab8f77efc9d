/* Cones are set directly, which is many times faster than DMPlexInterpolate: with vertices in one
   order on all ranks, shared facets agree and every orientation is a constant. */
#include "mesh/plex.h"

typedef struct {
  DMPolytopeType type;
  int size, part[4], orientation[4];
} Cone;

/* By dimension: which of a simplex's facets comes where in its cone, and how it is turned. */
static const Cone CONES[4] = {{DM_POLYTOPE_POINT, 0, {0}, {0}},
                              {DM_POLYTOPE_SEGMENT, 2, {0, 1}, {0, 0}},
                              {DM_POLYTOPE_TRIANGLE, 3, {2, 0, 1}, {0, 0, -1}},
                              {DM_POLYTOPE_TETRAHEDRON, 4, {3, 2, 1, 0}, {0, -2, 0, -3}}};

/* The points of one dimension. */
typedef struct {
  PetscInt first, count;
  const int32_t *parts; /* [count][dimension + 1], among the points one dimension lower */
} Stratum;

static PetscErrorCode SetStratum(DM dm, const Stratum strata[], int dim)
{
  const Stratum *stratum = &strata[dim];
  const Cone *shape = &CONES[dim];

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < stratum->count; i++) {
    PetscInt cone[4], orientation[4];

    for (int k = 0; k < shape->size; k++) {
      cone[k] = strata[dim - 1].first + stratum->parts[i * shape->size + shape->part[k]];
      orientation[k] = shape->orientation[k];
    }
    PetscCall(DMPlexSetCone(dm, stratum->first + i, cone));
    PetscCall(DMPlexSetConeOrientation(dm, stratum->first + i, orientation));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Left to itself, PETSc would enter every point's type in a hash table. */
static PetscErrorCode SetCellTypes(DM dm, const Stratum strata[], int dim)
{
  DMLabel types;

  PetscFunctionBeginUser;
  PetscCall(DMCreateLabel(dm, "celltype"));
  PetscCall(DMGetLabel(dm, "celltype", &types));
  for (int d = 0; d <= dim; d++)
    if (strata[d].count)
      PetscCall(DMLabelSetStratumBounds(types, CONES[d].type, strata[d].first,
                                        strata[d].first + strata[d].count));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetTopology(DM dm, const Stratum strata[], int dim)
{
  PetscFunctionBeginUser;
  PetscCall(DMSetDimension(dm, dim));
  PetscCall(DMPlexSetChart(dm, 0, strata[1].first + strata[1].count));
  for (int d = 1; d <= dim; d++)
    for (PetscInt i = 0; i < strata[d].count; i++)
      PetscCall(DMPlexSetConeSize(dm, strata[d].first + i, CONES[d].size));
  PetscCall(DMSetUp(dm));
  for (int d = 1; d <= dim; d++) PetscCall(SetStratum(dm, strata, d));
  PetscCall(DMPlexSymmetrize(dm));
  PetscCall(DMPlexStratify(dm));
  PetscCall(SetCellTypes(dm, strata, dim));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Connect(const ShaleShare *share, ShalePlex *plex)
{
  const ShalePiece *piece = &share->piece;
  const int dim = piece->dim;
  ShaleParts facets = {0}, edges = {0};
  Stratum strata[4] = {{plex->first_vertex, piece->vertex_count, NULL}};
  const bool ok =
      ShalePartsFacets(piece->vertex_count, piece->cell_count, dim + 1, piece->cells, &facets) &&
      (dim == 2 || ShalePartsFacets(piece->vertex_count, facets.count, 3, facets.vertices, &edges));

  PetscFunctionBeginUser;
  PetscCall(ShaleRequireMemory(share->comm, ok));
  strata[dim] = (Stratum){0, piece->cell_count, facets.number};
  strata[dim - 1] =
      (Stratum){plex->first_facet, facets.count, dim == 2 ? facets.vertices : edges.number};
  if (dim == 3)
    strata[1] = (Stratum){plex->first_facet + facets.count, edges.count, edges.vertices};
  PetscCall(PetscMalloc1(facets.count, &plex->facet_region));
  for (int32_t slot = 0; slot < piece->cell_count * (dim + 1); slot++)
    plex->facet_region[facets.number[slot]] = piece->facet_region[slot];
  PetscCall(SetTopology(plex->dm, strata, dim));
  PetscCall(ShalePlexSharePoints(plex, share, &facets, &edges));
  ShalePartsDestroy(&facets);
  ShalePartsDestroy(&edges);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShalePlexFacetVertices(const ShalePlex *plex, PetscInt facet, PetscInt vertices[3])
{
  const PetscInt *cone, *ends;
  PetscInt size;

  PetscFunctionBeginUser;
  PetscCall(DMPlexGetConeSize(plex->dm, facet, &size));
  PetscCall(DMPlexGetCone(plex->dm, facet, &cone));
  ends = cone;
  if (size == 3) {
    PetscCall(DMPlexGetCone(plex->dm, cone[1], &ends));
    vertices[2] = ends[1] - plex->first_vertex;
    PetscCall(DMPlexGetCone(plex->dm, cone[0], &ends));
  }
  for (int k = 0; k < 2; k++) vertices[k] = ends[k] - plex->first_vertex;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Also sets unknowns[point] to 2 at the vertices of this rank's fracture facets. */
static PetscErrorCode LabelFacets(const ShaleShare *share, const ShalePlex *plex, char unknowns[])
{
  PetscInt first, end, vertices[3];
  DMLabel fractures, boundary;

  PetscFunctionBeginUser;
  PetscCall(DMCreateLabel(plex->dm, "fractures"));
  PetscCall(DMCreateLabel(plex->dm, "boundary"));
  PetscCall(DMGetLabel(plex->dm, "fractures", &fractures));
  PetscCall(DMGetLabel(plex->dm, "boundary", &boundary));
  if (!share->piece.cell_count) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(DMPlexGetHeightStratum(plex->dm, 1, &first, &end));
  for (PetscInt facet = first; facet < end; facet++) {
    const int32_t region = plex->facet_region[facet - first];

    if (region == SHALE_NO_REGION) continue;
    if (share->groups->regions[region].place == SHALE_PLACE_BOUNDARY)
      PetscCall(DMLabelSetValue(boundary, facet, 1));
    if (!share->groups->regions[region].fracture) continue;
    PetscCall(DMLabelSetValue(fractures, facet, 1));
    PetscCall(ShalePlexFacetVertices(plex, facet, vertices));
    for (int k = 0; k < share->piece.dim; k++) unknowns[plex->first_vertex + vertices[k]] = 2;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A rank may hold a fracture's vertex and none of its facets. */
static PetscErrorCode LayOutUnknowns(const ShaleShare *share, const ShalePlex *plex)
{
  PetscInt points;
  PetscSection section;
  PetscSF sf;
  char *unknowns, *agreed;

  PetscFunctionBeginUser;
  PetscCall(DMPlexGetChart(plex->dm, NULL, &points));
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
  PetscCall(PetscSectionSetChart(section, plex->first_vertex, plex->first_facet));
  for (PetscInt v = plex->first_vertex; v < plex->first_facet; v++)
    PetscCall(PetscSectionSetDof(section, v, PetscMax(unknowns[v], 1)));
  PetscCall(PetscSectionSetUp(section));
  PetscCall(DMSetLocalSection(plex->dm, section));
  PetscCall(PetscSectionDestroy(&section));
  PetscCall(PetscFree2(unknowns, agreed));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShalePlexCreate(const ShaleShare *share, ShalePlex *plex)
{
  PetscFunctionBeginUser;
  *plex = (ShalePlex){.first_vertex = share->piece.cell_count};
  plex->first_facet = plex->first_vertex + share->piece.vertex_count;
  PetscCall(DMPlexCreate(share->comm, &plex->dm));
  PetscCall(Connect(share, plex));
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
