/* All that -history names: one well or case, a table of many wells, or a folder of those. */
#pragma once
#include "fit/job.h"

/* Collective. Of many wells, each gets a subfolder, and one that is refused does not stop the rest.
 */
PetscErrorCode FitAll(FitJob *job, bool quiet);

/* -history_check of each history in a folder, on one rank. Leaves a mistake in the job's message.
 */
void FitFolderCheck(FitJob *job, bool quiet);
