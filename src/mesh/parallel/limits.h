/* Refusals of meshes that are too large. */
#pragma once
#include "base/error.h"
#include "case/mesh_source.h"

/* Whether a mesh of so many cells is within the limits once it is refined. */
bool ShaleCheckSize(const ShaleMeshSource *source, int dim, double cells, PetscMPIInt ranks,
                    ShaleMessage *message);

/* Collective. Fails on every rank if memory ran out on any. */
PetscErrorCode ShaleRequireMemory(MPI_Comm comm, bool enough);
