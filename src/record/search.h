/* What the search for an accuracy prints, and leaves in the output folder. */
#pragma once
#include "adapt/monitor.h"
#include "record/folder.h"

/* Collective. Completes the monitor. A folder to go on from that has trials but no checkpoint is
   taken from the run, which then starts at time 0, and given to the search. */
PetscErrorCode ShaleSearchAttach(ShaleFolder *folder, ShaleMonitor *monitor);
/* Collective. After a signal has ended the search: the folder says that the run is unfinished. */
PetscErrorCode ShaleSearchStopped(const ShaleFolder *folder);
/* Once the run has its results or a checkpoint, the trials are of no more use. */
void ShaleSearchForget(const ShaleFolder *folder);
