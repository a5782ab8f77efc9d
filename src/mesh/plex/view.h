#pragma once
#include "base/error.h"

#define SHALE_NO_VTK "PETSc cannot write VTK files with 64-bit indices; use HDF5"

/* Collective. Whether -dm_view is given. Refuses a value with which PETSc would fail on one rank
   alone, or would overwrite the mesh at mesh_path. */
PetscErrorCode ShalePlexViewRequested(MPI_Comm comm, const char *mesh_path, PetscBool *requested);
