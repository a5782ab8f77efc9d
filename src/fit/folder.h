/* A folder of histories: a fit of each, and one table of all. */
#pragma once
#include "fit/job.h"

/* Collective. A history that is refused gets its reason in the table. It fails only if all are. */
PetscErrorCode FitFolder(FitJob *job, bool quiet);

/* For one rank: -history_check of each file, into a folder of its name. */
void FitFolderCheck(FitJob *job, bool quiet);
