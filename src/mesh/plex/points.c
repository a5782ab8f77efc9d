/* The points that ranks share. Facets find each other as vertices do, by coordinates: those of
   their centres. */
#include "mesh/plex/plex.h"
#include "mesh/serial/curve.h"

#include <stdlib.h>

/* Each facet's centre, in the order of the curve, and which point it is. */
static PetscErrorCode SortCentres(const ShalePlex *plex, const ShaleSubdomain *share,
                                  const ShaleEntities *facets, double sorted[], PetscInt points[])
{
  const size_t dim = share->piece.dim;
  ShaleKeyed *order;
  double *centres;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(facets->count * dim, &centres));
  for (size_t i = 0; i < facets->count * dim; i++)
    for (size_t d = 0; d < dim; d++)
      centres[i / dim * dim + d] +=
          share->piece.coordinates[facets->vertices[i] * dim + d] / (double)dim;
  order = ShaleCurveOrder((int)dim, &share->bounds, facets->count, centres);
  PetscCall(ShaleRequireMemory(share->comm, order));
  for (int32_t i = 0; i < facets->count; i++) {
    points[i] = plex->first_facet + order[i].index;
    PetscCall(PetscArraycpy(sorted + i * dim, centres + order[i].index * dim, dim));
  }
  free(order);
  PetscCall(PetscFree(centres));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Sets each facet's owner, and its point there. */
static PetscErrorCode FindFacetRoots(const ShalePlex *plex, const ShaleSubdomain *share,
                                     const ShaleEntities *facets, PetscSFNode roots[])
{
  const PetscInt count = facets->count, dim = share->piece.dim;
  PetscInt *here, *there, total;
  PetscSFNode *owners;
  double *centres;
  PetscSF sf;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc4(count * dim + 1, &centres, count, &here, count, &there, count, &owners));
  PetscCall(SortCentres(plex, share, facets, centres, here));
  PetscCall(ShaleNumberPoints(share, count, centres, there, owners, &total));
  PetscCall(PetscSFCreate(share->comm, &sf));
  PetscCall(PetscSFSetGraph(sf, count, count, NULL, PETSC_COPY_VALUES, owners, PETSC_COPY_VALUES));
  PetscCall(PetscSFBcastBegin(sf, MPIU_INT, here, there, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(sf, MPIU_INT, here, there, MPI_REPLACE));
  PetscCall(PetscSFDestroy(&sf));
  for (PetscInt i = 0; i < count; i++)
    roots[here[i] - plex->first_facet] = (PetscSFNode){.rank = owners[i].rank, .index = there[i]};
  PetscCall(PetscFree4(centres, here, there, owners));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShalePlexSharePoints(const ShalePlex *plex, const ShaleSubdomain *share,
                                    const ShaleEntities *facets)
{
  const PetscInt count = plex->end - plex->first_facet;
  PetscInt ghosts = 0, *leaves, *first_vertex;
  PetscMPIInt rank, size;
  PetscSFNode *roots;
  PetscSF sf;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(share->comm, &rank));
  PetscCallMPI(MPI_Comm_size(share->comm, &size));
  PetscCall(PetscMalloc3(size, &first_vertex, count, &leaves, count, &roots));
  PetscCallMPI(
      MPI_Allgather(&plex->first_vertex, 1, MPIU_INT, first_vertex, 1, MPIU_INT, share->comm));
  PetscCall(FindFacetRoots(plex, share, facets, roots));
  for (PetscInt i = 0; i < count; i++) {
    PetscSFNode root = i < facets->count ? roots[i] : share->owner[i - facets->count];

    if (root.rank == rank) continue;
    if (i >= facets->count) root.index += first_vertex[root.rank];
    leaves[ghosts] = plex->first_facet + i;
    roots[ghosts++] = root;
  }
  PetscCall(DMGetPointSF(plex->dm, &sf));
  PetscCall(
      PetscSFSetGraph(sf, plex->end, ghosts, leaves, PETSC_COPY_VALUES, roots, PETSC_COPY_VALUES));
  PetscCall(PetscFree3(first_vertex, leaves, roots));
  PetscFunctionReturn(PETSC_SUCCESS);
}
