/* The points that ranks share. Facets and edges find each other as vertices do, by coordinates:
   those of their centres. DMPlexInterpolatePointSF cannot do this on a finished 3D topology. */
#include "mesh/curve.h"
#include "mesh/plex.h"

#include <stdlib.h>

/* Points that may be shared, with their centres. */
typedef struct {
  PetscInt count, *points;
  double *centres;
} Candidates;

/* shared[vertex] is 1 where more than one rank holds the vertex. */
static PetscErrorCode FindSharedVertices(const ShaleShare *share, PetscMPIInt rank, char shared[])
{
  const PetscInt count = share->piece.vertex_count;
  const PetscInt *holders;
  PetscSF sf;

  PetscFunctionBeginUser;
  PetscCall(PetscSFCreate(share->comm, &sf));
  PetscCall(
      PetscSFSetGraph(sf, count, count, NULL, PETSC_COPY_VALUES, share->owner, PETSC_COPY_VALUES));
  PetscCall(PetscSFComputeDegreeBegin(sf, &holders));
  PetscCall(PetscSFComputeDegreeEnd(sf, &holders));
  for (PetscInt v = 0; v < count; v++)
    shared[v] = (char)(share->owner[v].rank != rank || holders[v] > 1);
  PetscCall(PetscSFDestroy(&sf));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Adds the parts whose vertices are all shared, or only counts them while there are no arrays. */
static void AddCandidates(const ShalePiece *piece, const char shared[], const ShaleParts *parts,
                          size_t size, PetscInt first, Candidates *list)
{
  const size_t dim = piece->dim;

  for (int32_t i = 0; i < parts->count; i++) {
    const int32_t single = i, *vertices = size > 1 ? parts->vertices + i * size : &single;

    if (!shared[vertices[0]] || !shared[vertices[size / 2]] || !shared[vertices[size - 1]])
      continue;
    for (size_t d = 0; list->points && d < dim; d++) {
      double sum = 0;

      for (size_t k = 0; k < size; k++) sum += piece->coordinates[vertices[k] * dim + d];
      list->centres[list->count * dim + d] = sum / (double)size;
    }
    if (list->points) list->points[list->count] = first + i;
    list->count++;
  }
}

static PetscErrorCode ListCandidates(const ShalePlex *plex, const ShaleShare *share,
                                     const ShaleParts *facets, const ShaleParts *edges,
                                     Candidates *list)
{
  const ShalePiece *piece = &share->piece;
  const ShaleParts vertices = {.count = piece->vertex_count};
  PetscMPIInt rank;
  char *shared;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(share->comm, &rank));
  PetscCall(PetscMalloc1(piece->vertex_count, &shared));
  PetscCall(FindSharedVertices(share, rank, shared));
  for (int pass = 0; pass < 2; pass++) {
    if (pass)
      PetscCall(PetscMalloc2(list->count + 1, &list->points, list->count * piece->dim + 1,
                             &list->centres));
    list->count = 0;
    AddCandidates(piece, shared, &vertices, 1, plex->first_vertex, list);
    AddCandidates(piece, shared, facets, piece->dim, plex->first_facet, list);
    AddCandidates(piece, shared, edges, 2, plex->first_facet + facets->count, list);
  }
  PetscCall(PetscFree(shared));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Sets each candidate's owner, and its point there. */
static PetscErrorCode FindOwners(const ShaleShare *share, const Candidates *list,
                                 PetscSFNode roots[])
{
  const PetscInt count = list->count, dim = share->piece.dim;
  ShaleKeyed *order = ShaleCurveOrder((int)dim, &share->bounds, (int32_t)count, list->centres);
  PetscInt *here, *there, total;
  PetscSFNode *owners;
  double *centres;
  PetscSF sf;

  PetscFunctionBeginUser;
  PetscCall(ShaleRequireMemory(share->comm, order));
  PetscCall(PetscMalloc4(count * dim + 1, &centres, count, &here, count, &there, count, &owners));
  for (PetscInt i = 0; i < count; i++) {
    here[i] = list->points[order[i].index];
    PetscCall(PetscArraycpy(centres + i * dim, list->centres + order[i].index * dim, dim));
  }
  PetscCall(ShaleNumberPoints(share, count, centres, there, owners, &total));
  PetscCall(PetscSFCreate(share->comm, &sf));
  PetscCall(PetscSFSetGraph(sf, count, count, NULL, PETSC_COPY_VALUES, owners, PETSC_COPY_VALUES));
  PetscCall(PetscSFBcastBegin(sf, MPIU_INT, here, there, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(sf, MPIU_INT, here, there, MPI_REPLACE));
  PetscCall(PetscSFDestroy(&sf));
  for (PetscInt i = 0; i < count; i++)
    roots[order[i].index] = (PetscSFNode){.rank = owners[i].rank, .index = there[i]};
  PetscCall(PetscFree4(centres, here, there, owners));
  free(order);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShalePlexSharePoints(const ShalePlex *plex, const ShaleShare *share,
                                    const ShaleParts *facets, const ShaleParts *edges)
{
  Candidates list = {0};
  PetscInt ghosts = 0;
  PetscMPIInt rank, size;
  PetscSFNode *roots;
  PetscSF sf;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(share->comm, &rank));
  PetscCallMPI(MPI_Comm_size(share->comm, &size));
  if (size > 1) PetscCall(ListCandidates(plex, share, facets, edges, &list));
  PetscCall(PetscMalloc1(list.count, &roots));
  if (size > 1) PetscCall(FindOwners(share, &list, roots));
  for (PetscInt i = 0; i < list.count; i++) {
    if (roots[i].rank == rank) continue;
    list.points[ghosts] = list.points[i];
    roots[ghosts++] = roots[i];
  }
  PetscCall(DMGetPointSF(plex->dm, &sf));
  PetscCall(PetscSFSetGraph(sf, plex->first_facet + facets->count + edges->count, ghosts,
                            list.points, PETSC_COPY_VALUES, roots, PETSC_COPY_VALUES));
  PetscCall(PetscFree(roots));
  PetscCall(PetscFree2(list.points, list.centres));
  PetscFunctionReturn(PETSC_SUCCESS);
}
