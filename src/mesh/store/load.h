#pragma once
#include "case/mesh_source.h"
#include "mesh/parallel/distribute.h"
#include "mesh/parallel/subdomain.h"

/* Collective. Gives each rank its cells of a saved mesh, and the first rank the groups. */
PetscErrorCode ShaleStoreLoad(const ShaleMeshSource *source, PetscPartitioner partitioner,
                              ShaleSubdomain *subdomain);
