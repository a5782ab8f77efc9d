/* The output folder across runs: restarts, checkpoints and the stored basis. */
#pragma once
#include "simulation/simulation.h"

/* Names and checks the folder, before any long work and without changing what it holds. */
PetscErrorCode ShaleFolderCheck(ShaleSimulation simulation);
/* Makes the state: from a checkpoint, or else the initial one. */
PetscErrorCode ShaleFolderLoadState(ShaleSimulation simulation);
/* Makes the folder hold this run's past and nothing of another's. */
PetscErrorCode ShaleFolderTakeOver(ShaleSimulation simulation);
PetscErrorCode ShaleFolderWriteCheckpoint(ShaleSimulation simulation);
