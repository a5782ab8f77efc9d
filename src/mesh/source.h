#pragma once
#include "case/mesh_source.h"
#include "mesh/parallel/subdomain.h"

/* Collective. Reads a Gmsh file or a saved mesh, distributes it and sets it up. The caller destroys
   the subdomain, also after a failure. */
PetscErrorCode ShaleSourceRead(MPI_Comm comm, const ShaleMeshSource *source,
                               ShaleSubdomain *subdomain);

/* Fails if -mesh_save names a file that must not be replaced. */
void ShaleSourceCheckSavePath(const ShaleMeshSource *source, ShaleMessage *message);
