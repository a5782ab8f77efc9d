/* A mesh from the geometry options. */
#pragma once
#include "adapt/monitor.h"
#include "stepping/recording.h"

/* All that the mesh depends on. */
typedef struct {
  ShaleArguments arguments; /* for the mesher */
  uint64_t key;             /* equal keys mean equal meshes */
  ShaleNotices notices;     /* the mesher's */
  ShaleMonitor monitor;     /* of the search for an accuracy */
} ShaleMeshing;

/* Collective. For a case that makes or adapts its mesh. Works out what to ask of the mesher, and
   makes the settings of its files stand for their contents. earlier is the case of the run before,
   or NULL. */
PetscErrorCode ShaleMeshingPlan(MPI_Comm comm, ShaleCase *description, const ShaleCase *earlier,
                                ShaleMeshing *meshing);
/* Collective. Runs the mesher on the first rank, and prints its report unless the run is quiet. */
PetscErrorCode ShaleMeshingRun(MPI_Comm comm, ShaleCase *description, ShaleMeshing *meshing,
                               ShaleRecording *recording, ShaleMesh **mesh);
/* From any source: its own mesh, or with -accuracy an adapted one and the recording of its run. */
PetscErrorCode ShaleMeshingFinish(MPI_Comm comm, ShaleCase *description,
                                  const ShaleMeshSource *source, const ShaleMonitor *monitor,
                                  ShaleRecording *recording, ShaleMesh **mesh);
void ShaleMeshingClear(ShaleMeshing *meshing);
