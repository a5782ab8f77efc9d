/* The natural order: all vertices along the Hilbert curve, whatever the partition. */
#pragma once
#include "mesh/parallel/sf.h"
#include "mesh/serial/mesh.h"

/* Collective. Each rank's vertices are sorted along the curve through the global bounds. Ranks
   share the vertices that have the same coordinates. Each vertex gets its natural number, and its
   owner: the lowest rank that has it, and its index there. */
PetscErrorCode ShaleNumberVertices(MPI_Comm comm, const ShaleBounds *bounds,
                                   const ShaleSerialMesh *serial, PetscInt natural[],
                                   PetscSFNode owner[], PetscInt *total);
