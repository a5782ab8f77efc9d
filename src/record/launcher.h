/* Notices a launcher that has started separate copies in place of one parallel run.

   Another MPI's mpiexec is refused at once. Slurm's tasks may be meant as separate runs, as in a
   sweep, so they are refused only if two of them have the same output folder. Each leaves a mark
   there for the others to find. SHALEFLOW_SEPARATE_COPIES=1 turns all of this off. */
#pragma once
#include "base/error.h"

/* Before MPI starts. Lets Open MPI start alone: quickly without a launcher, and at all in a job
   step that offers it no way to join others. */
void ShaleLauncherPrepare(void);
/* After MPI has started. */
PetscErrorCode ShaleLauncherCheck(void);
/* Marks the folder as this task's, and fails if another task of the job step has done the same. */
PetscErrorCode ShaleLauncherClaim(const char *folder);
/* Fails if another task has come since. */
PetscErrorCode ShaleLauncherConfirm(const char *folder);
void ShaleLauncherRelease(const char *folder);
