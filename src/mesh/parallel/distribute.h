/* Gives each rank its cells. */
#pragma once
#include "compat.h"
#include "mesh/serial/mesh.h"

#include <petscpartitioner.h>

/* The partitioner that -petscpartitioner_type asks for, or NULL without that option. */
PetscErrorCode ShalePartitionerCreate(MPI_Comm comm, PetscPartitioner *partitioner);

/* Collective. On entry the ranks have consecutive ranges, of any length, of all cells and of all
   vertices, and corners[cell][dim + 1] are global vertex numbers in place of serial->cells. On
   return serial is this rank's subdomain, not sorted. Without a partitioner that is an even range
   of the cells, which is compact because they are in the order of the curve. */
PetscErrorCode ShaleDistribute(MPI_Comm comm, PetscPartitioner partitioner,
                               const PetscInt corners[], ShaleSerialMesh *serial);
