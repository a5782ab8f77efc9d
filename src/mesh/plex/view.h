#pragma once
#include "base/error.h"

/* Collective. Whether -dm_view is given. Refuses a value with which PETSc would fail on one rank
   alone, or would overwrite the mesh at mesh_path. */
PetscErrorCode ShalePlexViewRequested(MPI_Comm comm, const char *mesh_path, PetscBool *requested);
