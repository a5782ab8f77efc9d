/* The checkpoints in a folder. */
#pragma once
#include "base/error.h"
#include "base/files.h"

typedef struct {
  PetscInt count, *steps; /* newest first */
} ShaleArchive;

/* Collective. A folder that does not exist has none. */
PetscErrorCode ShaleArchiveList(MPI_Comm comm, const char *folder, ShaleArchive *archive);
PetscErrorCode ShaleArchiveClear(ShaleArchive *archive);

void ShaleArchivePath(const char *folder, PetscInt step, char path[PATH_MAX]);

/* Deletes what killed runs have left of checkpoints that they were writing. */
void ShaleArchiveRemoveUnfinished(const char *folder);

/* Collective. Deletes all but the newest few. */
PetscErrorCode ShaleArchivePrune(MPI_Comm comm, const char *folder, PetscInt kept);
/* Collective. Renames those after a step to set_aside_*, where no restart looks. */
PetscErrorCode ShaleArchiveSetAside(MPI_Comm comm, const char *folder, PetscInt step);
