/* The output folder across runs: restarts, checkpoints and the stored basis. */
#pragma once
#include "library/simulation.h"

/* Names and checks the folder, before any long work and without changing what it holds. */
PetscErrorCode ShaleFolderCheck(ShaleSimulation simulation);
/* Makes the state: from a checkpoint, or else the initial one. */
PetscErrorCode ShaleFolderLoadState(ShaleSimulation simulation);
/* Lets the solver use the basis that lies beside the checkpoint. */
PetscErrorCode ShaleFolderOfferBasis(ShaleSimulation simulation);
/* Makes the folder hold this run's past, up to the step that it started from, and nothing of
   another's. It comes after the first step, so that a run that cannot start costs no results. */
PetscErrorCode ShaleFolderTakeOver(ShaleSimulation simulation, PetscInt start);
PetscErrorCode ShaleFolderWriteCheckpoint(ShaleSimulation simulation);
