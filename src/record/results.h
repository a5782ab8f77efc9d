/* Which files a run writes, and when. Without an output folder both functions write nothing. */
#pragma once
#include "record/folder.h"

/* After each step. pausing says that the client does not go on at once. stop comes in as this
   rank's wish to stop early, and goes out as the decision of all, with a checkpoint written. */
PetscErrorCode ShaleResultsAddStep(ShaleFolder *folder, bool pausing, bool *stop);

/* Brings the files that describe the whole run up to date. */
PetscErrorCode ShaleResultsComplete(ShaleFolder *folder);
