/* One rank's share of the refined mesh, on its way from a file to a ShaleMesh. */
#pragma once
#include "base/error.h"
#include "case/mesh_source.h"
#include "mesh/serial/groups.h"
#include "mesh/serial/mesh.h"

#include <petscsf.h>

typedef struct {
  MPI_Comm comm;
  ShaleSerialMesh piece; /* sorted along the curve */
  ShaleBounds bounds;
  ShaleMeshGroups *groups;
  PetscInt vertex_total;
  PetscInt *natural;  /* [vertices], ascending */
  PetscSFNode *owner; /* [vertices]: the lowest rank that holds each, and its index there */
} ShaleSubdomain;

/* Reads, partitions, refines and numbers. The caller destroys the share, also after a failure. */
PetscErrorCode ShaleSubdomainCreate(MPI_Comm comm, const ShaleMeshSource *source,
                                    ShaleSubdomain *share);
PetscErrorCode ShaleSubdomainDestroy(ShaleSubdomain *share);

/* Whether a mesh of so many cells is within the limits once it is refined. */
bool ShaleCheckSize(const ShaleMeshSource *source, int dim, double cells, PetscMPIInt ranks,
                    ShaleMessage *message);

/* The functions below are collective. */

/* Fails on every rank if memory ran out on any. */
PetscErrorCode ShaleRequireMemory(MPI_Comm comm, bool enough);

/* Where a rank's run begins when a total is dealt out evenly. */
static inline int64_t ShaleRunStart(int64_t total, PetscMPIInt rank, PetscMPIInt size)
{
  return total / size * rank + total % size * rank / size;
}

/* Sends sent[rank] records to each rank in turn, and fills received[rank] likewise. The caller
   frees the result with PetscFree. */
PetscErrorCode ShaleExchange(MPI_Comm comm, size_t record_size, const void *records,
                             const PetscMPIInt sent[], PetscMPIInt received[], PetscInt *count,
                             void *result);

/* Gives the piece the vertices that its cells use. The ranks hold consecutive runs of all
   vertices, and corners[cell][dim + 1] are numbers among those. */
PetscErrorCode ShaleFetchVertices(MPI_Comm comm, PetscInt held, const double *coordinates,
                                  const PetscInt corners[], ShaleSerialMesh *piece);

/* Numbers the distinct points of all ranks along the curve. Each rank's are in that order
   already. owner may be NULL. */
PetscErrorCode ShaleNumberPoints(const ShaleSubdomain *share, PetscInt count, const double *points,
                                 PetscInt natural[], PetscSFNode owner[], PetscInt *total);

/* Fills the piece with this rank's run of the cells, and the groups on the first rank. */
PetscErrorCode ShaleSubdomainLoad(ShaleSubdomain *share, const ShaleMeshSource *source);
PetscErrorCode ShaleSubdomainSave(const ShaleSubdomain *share, const char *path);
