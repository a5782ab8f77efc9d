/* The output folder across runs: restarts, checkpoints and the stored basis. */
#pragma once
#include "record/fields.h"
#include "simulation/run.h"

/* Where a run's results go, and what it found to go on from. */
typedef struct {
  MPI_Comm comm;
  PetscMPIInt rank;
  const ShaleOutputCase *options;
  char output[PATH_MAX]; /* "" if the run writes nothing */
  char source[PATH_MAX]; /* the folder of the checkpoint; "" for a fresh run */
  int lock;              /* on the first rank */
  ShaleRun *run;
  ShaleNatural natural;
  ShaleFields fields;
  bool is_reruns;      /* what the folder holds is from this simulation's last run */
  bool taken_over;     /* the folder holds this run's results */
  bool has_basis;      /* and its basis */
  bool has_mesh;       /* and its mesh, if a restart needs that */
  PetscInt saved_step; /* of the newest checkpoint there; -1 if there is none */
  double saved_at;
} ShaleFolder;

/* Names and checks the folder, before any long work and without changing what it holds. Without
   -output, results go to the folder of -restart or to "out" if always_writes, and else nowhere.
   earlier is the folder of the run that this one replaces, or NULL. */
PetscErrorCode ShaleFolderInit(MPI_Comm comm, const ShaleOutputCase *options, bool always_writes,
                               const ShaleFolder *earlier, ShaleFolder *folder);
PetscErrorCode ShaleFolderClear(ShaleFolder *folder);
/* For a restart of a run that made or adapted its mesh: loads that from beside the checkpoint. */
PetscErrorCode ShaleFolderLoadMesh(const ShaleFolder *folder, const ShaleMeshSource *source,
                                   ShaleMesh **mesh);
/* Ties the folder to a new run, and fills its state from the checkpoint if there is one. */
PetscErrorCode ShaleFolderAttach(ShaleFolder *folder, ShaleRun *run);
/* Lets the solver use the basis that lies beside the checkpoint. */
PetscErrorCode ShaleFolderOfferBasis(ShaleFolder *folder);
/* Makes the folder hold this run's past, up to the step that it started from, and nothing of
   another's. It comes after the first step, so that a run that cannot start costs no results. */
PetscErrorCode ShaleFolderTakeOver(ShaleFolder *folder, PetscInt start);
/* Older checkpoints are deleted only after the new one has been read back. */
PetscErrorCode ShaleFolderWriteCheckpoint(ShaleFolder *folder);
/* Once the summary is written: deletes the earlier run's. */
void ShaleFolderFinish(const ShaleFolder *folder);
