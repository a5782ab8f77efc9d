/* Chooses the mesh and the steps that meet -accuracy. docs/tasks/accuracy.md has the method. */
#pragma once
#include "adapt/monitor.h"
#include "stepping/recording.h"

#define SHALE_ADAPTED_ELEMENTS 5e6 /* the most, without -max_elements */

/* Collective. Takes the geometry from the source's mesh, and completes the description's
   adaptation. The recording has the steps of a run on the new mesh, for ShaleRun to take over. */
PetscErrorCode ShaleAdapt(MPI_Comm comm, ShaleCase *description, const ShaleMeshSource *source,
                          const ShaleMonitor *monitor, ShaleMesh **mesh, ShaleRecording *recording);
