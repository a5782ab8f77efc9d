/* A mesh from the geometry options. */
#pragma once
#include "case/case.h"
#include "mesh/mesh.h"

/* All that the mesh depends on. */
typedef struct {
  ShaleArguments arguments; /* for the mesher */
  uint64_t key;             /* equal keys mean equal meshes */
  ShaleNotices notices;     /* the mesher's */
} ShaleMeshing;

/* Collective. Works out what to ask of the mesher, and makes the settings of its files stand for
   their contents. earlier is the case of the run before, or NULL. */
PetscErrorCode ShaleMeshingPlan(MPI_Comm comm, ShaleCase *description, const ShaleCase *earlier,
                                ShaleMeshing *meshing);
/* Collective. Runs the mesher on the first rank, and prints its report unless the run is quiet. */
PetscErrorCode ShaleMeshingRun(MPI_Comm comm, const ShaleCase *description, ShaleMeshing *meshing,
                               ShaleMesh **mesh);
void ShaleMeshingClear(ShaleMeshing *meshing);
