/* All that one set of options gives: the case, its mesh, the run, and the run's two clients. */
#pragma once
#include "library/meshing.h"
#include "library/request.h"
#include "record/folder.h"
#include "record/progress.h"
#include "record/terminal.h"

typedef struct {
  MPI_Comm comm;
  ShaleRequest request;
  ShaleCase *description;
  ShaleMeshing meshing; /* zeros for a mesh from a file */
  ShaleMesh *mesh;
  uint64_t mesh_stamp;      /* changes when the mesh's file does; 0 if the file is gone */
  ShaleRecording recording; /* of the run that chose the mesh, until the run takes it */
  ShaleRun *run;
  ShaleFolder folder;
  ShaleTerminal terminal;
  ShaleProgress progress;
} ShaleSetup;

/* Makes the rest from comm and request, whose database must be the current one. What still fits of
   earlier, which may be NULL, is shared with it. earlier is left usable if this fails. */
PetscErrorCode ShaleSetupBuild(ShaleSetup *setup, const ShaleSetup *earlier);

/* Spares the mesh if the survivor, which may be NULL, shares it. */
PetscErrorCode ShaleSetupDestroy(ShaleSetup **setup, const ShaleSetup *survivor);
