/* From the DMPlex to flat arrays. Below, unknown[vertex] is a vertex's local matrix unknown, and
   its fracture unknown, if it has one, is the next. */
#include "mesh/plex/flatten.h"

#include <petscbt.h>

static PetscErrorCode CountUnknowns(ShaleMesh *mesh, const ShalePlex *plex, PetscSection *local,
                                    PetscSection *global)
{
  PetscFunctionBeginUser;
  PetscCall(DMGetLocalSection(plex->dm, local));
  PetscCall(DMGetGlobalSection(plex->dm, global));
  PetscCall(PetscSectionGetStorageSize(*local, &mesh->local));
  PetscCall(PetscSectionGetStorageSize(*global, &mesh->owned));
  PetscCall(PetscMalloc4(mesh->local, &mesh->global, mesh->local, &mesh->natural, mesh->local,
                         &mesh->twin, mesh->local * mesh->dim, &mesh->coordinates));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode NumberUnknowns(ShaleMesh *mesh, const ShaleSubdomain *share,
                                     const ShalePlex *plex, PetscInt unknown[])
{
  const PetscInt dim = mesh->dim;
  PetscSection local, global;
  PetscInt end;

  PetscFunctionBeginUser;
  PetscCall(CountUnknowns(mesh, plex, &local, &global));
  PetscCallMPI(MPI_Scan(&mesh->owned, &end, 1, MPIU_INT, MPI_SUM, mesh->comm));
  for (PetscInt v = 0, ghost = mesh->owned; v < share->piece.vertex_count; v++) {
    PetscInt count, offset;

    PetscCall(PetscSectionGetDof(local, plex->first_vertex + v, &count));
    PetscCall(PetscSectionGetOffset(global, plex->first_vertex + v, &offset));
    unknown[v] = offset < 0 ? ghost : offset - (end - mesh->owned);
    if (offset < 0) ghost += count;
    for (PetscInt k = 0; k < count; k++) {
      const PetscInt i = unknown[v] + k;

      mesh->global[i] = (offset < 0 ? -(offset + 1) : offset) + k;
      mesh->natural[i] = share->natural[v];
      mesh->twin[i] = unknown[v];
      for (PetscInt d = 0; d < dim; d++)
        mesh->coordinates[i * dim + d] = share->piece.coordinates[v * dim + d] * mesh->length_unit;
    }
  }
  mesh->matrix_size = share->vertex_total;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode NumberFractures(ShaleMesh *mesh, const ShaleSubdomain *share,
                                      const PetscInt unknown[])
{
  const PetscInt dim = mesh->dim, count = mesh->local - share->piece.vertex_count;
  PetscInt *natural, *which;
  double *points;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc3(count * dim + 1, &points, count, &natural, count, &which));
  for (PetscInt v = 0, k = 0; v < share->piece.vertex_count; v++) {
    if (unknown[v] + 1 == mesh->local || mesh->twin[unknown[v] + 1] != unknown[v]) continue;
    PetscCall(PetscArraycpy(points + k * dim, share->piece.coordinates + v * dim, dim));
    which[k++] = unknown[v] + 1;
  }
  PetscCall(ShaleNumberPoints(share, count, points, natural, NULL, &mesh->fracture_size));
  for (PetscInt k = 0; k < count; k++) mesh->natural[which[k]] = mesh->matrix_size + natural[k];
  PetscCall(PetscFree3(points, natural, which));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Reserve(ShaleSimplices *simplices, PetscInt count, PetscInt corners)
{
  PetscFunctionBeginUser;
  simplices->corners = corners;
  PetscCall(PetscMalloc2(count * corners, &simplices->unknowns, count, &simplices->region));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ListCells(ShaleSimplices *cells, const ShaleSerialMesh *piece,
                                const PetscInt unknown[])
{
  const PetscInt dim = piece->dim, corners = dim + 1;

  PetscFunctionBeginUser;
  PetscCall(Reserve(cells, piece->cell_count, corners));
  cells->count = piece->cell_count;
  for (int32_t c = 0; c < piece->cell_count; c++) {
    const int32_t *from = piece->cells + c * corners;
    PetscInt *to = cells->unknowns + c * corners;

    cells->region[c] = piece->cell_region[c];
    for (PetscInt k = 0; k < corners; k++) to[k] = unknown[from[k]];
    if (ShaleSerialDeterminant(piece, c) > 0) continue;
    to[dim - 1] = unknown[from[dim]];
    to[dim] = unknown[from[dim - 1]];
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The caller frees the facets. */
static PetscErrorCode Labelled(DM dm, const char *label, PetscInt *count, PetscInt **facets)
{
  const PetscInt *points;
  IS stratum;

  PetscFunctionBeginUser;
  PetscCall(DMGetStratumSize(dm, label, 1, count));
  PetscCall(PetscMalloc1(*count, facets));
  if (!*count) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(DMGetStratumIS(dm, label, 1, &stratum));
  PetscCall(ISGetIndices(stratum, &points));
  PetscCall(PetscArraycpy(*facets, points, *count));
  PetscCall(ISRestoreIndices(stratum, &points));
  PetscCall(ISDestroy(&stratum));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The labelled facets that this rank owns; shift is 1 for their fracture unknowns. */
static PetscErrorCode ListFacets(ShaleSimplices *list, const ShalePlex *plex, const char *label,
                                 const PetscInt unknown[], PetscInt shift)
{
  PetscInt dim, count, *facets, points, ghost_count;
  const PetscInt *ghosts, *vertices;
  PetscBT foreign;
  PetscSF sf;

  PetscFunctionBeginUser;
  PetscCall(DMGetDimension(plex->dm, &dim));
  PetscCall(DMGetPointSF(plex->dm, &sf));
  PetscCall(PetscSFGetGraph(sf, &points, &ghost_count, &ghosts, NULL));
  PetscCall(PetscBTCreate(points, &foreign));
  for (PetscInt i = 0; i < ghost_count; i++) PetscCall(PetscBTSet(foreign, ghosts ? ghosts[i] : i));
  PetscCall(Labelled(plex->dm, label, &count, &facets));
  PetscCall(Reserve(list, count, dim));
  for (PetscInt i = 0; i < count; i++) {
    if (PetscBTLookup(foreign, facets[i])) continue;
    PetscCall(DMPlexGetCone(plex->dm, facets[i], &vertices));
    for (PetscInt k = 0; k < dim; k++)
      list->unknowns[list->count * dim + k] = unknown[vertices[k] - plex->first_vertex] + shift;
    list->region[list->count++] = plex->facet_region[facets[i] - plex->first_facet];
  }
  PetscCall(PetscBTDestroy(&foreign));
  PetscCall(PetscFree(facets));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ListSides(ShaleSides *sides, const ShaleSubdomain *share,
                                const PetscInt unknown[])
{
  const ShaleSerialMesh *piece = &share->piece;
  const ShaleRegion *regions = share->groups->regions;
  const int32_t dim = piece->dim, slots = piece->cell_count * (dim + 1);

  PetscFunctionBeginUser;
  for (int32_t slot = 0; slot < slots; slot++)
    if (piece->facet_region[slot] != SHALE_NO_REGION)
      sides->count += regions[piece->facet_region[slot]].fracture;
  PetscCall(PetscMalloc3(sides->count, &sides->cell, sides->count * dim, &sides->unknowns,
                         sides->count, &sides->share));
  for (int32_t slot = 0, side = 0; side < sides->count; slot++) {
    const int32_t region = piece->facet_region[slot];
    int32_t vertices[3];

    if (region == SHALE_NO_REGION || !regions[region].fracture) continue;
    ShaleSerialFacet(piece, slot, vertices);
    for (int32_t k = 0; k < dim; k++) sides->unknowns[side * dim + k] = unknown[vertices[k]] + 1;
    sides->cell[side] = slot / (dim + 1);
    sides->share[side++] = regions[region].location == SHALE_LOCATION_BOUNDARY ? 1 : 0.5;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleMeshFlatten(ShaleMesh *mesh, const ShaleSubdomain *share, const ShalePlex *plex)
{
  PetscInt *unknown;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(share->piece.vertex_count, &unknown));
  PetscCall(NumberUnknowns(mesh, share, plex, unknown));
  PetscCall(NumberFractures(mesh, share, unknown));
  PetscCall(ListCells(&mesh->cells, &share->piece, unknown));
  PetscCall(ListFacets(&mesh->fractures, plex, "fractures", unknown, 1));
  PetscCall(ListFacets(&mesh->boundary, plex, "boundary", unknown, 0));
  PetscCall(ListSides(&mesh->sides, share, unknown));
  PetscCall(PetscFree(unknown));
  PetscFunctionReturn(PETSC_SUCCESS);
}
