#include "record/archive.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <unistd.h>

#define NAME "checkpoint_%06" PetscInt_FMT ".h5"

void ShaleArchivePath(const char *folder, PetscInt step, char path[PATH_MAX])
{
  (void)snprintf(path, PATH_MAX, "%s/" NAME, folder, step);
}

/* The step that a file is named for, or -1. */
static PetscInt StepOf(const char *name)
{
  const long step = strncmp(name, "checkpoint_", 11) == 0 ? strtol(name + 11, NULL, 10) : -1;
  char own[64];

  (void)snprintf(own, sizeof own, NAME, (PetscInt)step);
  return strcmp(name, own) == 0 ? (PetscInt)step : -1;
}

static int IsCheckpoint(const struct dirent *entry)
{
  return StepOf(entry->d_name) >= 0;
}

static int NewestFirst(const struct dirent **a, const struct dirent **b)
{
  return StepOf((*a)->d_name) > StepOf((*b)->d_name) ? -1 : 1;
}

PetscErrorCode ShaleArchiveList(MPI_Comm comm, const char *folder, ShaleArchive *archive)
{
  struct dirent **entries = NULL;
  ShaleMessage message = {""};
  PetscMPIInt rank;
  int count = 0;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  if (rank == 0) count = scandir(folder, &entries, IsCheckpoint, NewestFirst);
  /* Taken as empty, such a folder would be started afresh. */
  if (count < 0 && errno != ENOENT)
    ShaleFail(&message, "cannot read the folder %s: %s", folder, strerror(errno));
  PetscCall(ShaleRaise(comm, &message));
  PetscCallMPI(MPI_Bcast(&count, 1, MPI_INT, 0, comm));
  archive->count = PetscMax(count, 0);
  PetscCall(PetscMalloc1(archive->count + 1, &archive->steps));
  for (int k = 0; entries && k < count; k++) {
    archive->steps[k] = StepOf(entries[k]->d_name);
    free(entries[k]);
  }
  free(entries);
  PetscCallMPI(MPI_Bcast(archive->steps, (int)archive->count, MPIU_INT, 0, comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleArchiveClear(ShaleArchive *archive)
{
  return PetscFree(archive->steps);
}

void ShaleArchiveRemoveUnfinished(const char *folder)
{
  DIR *listing = opendir(folder);
  char pattern[PATH_MAX];

  ShalePathTemporary("checkpoint_[0-9]*.h5", pattern);
  for (const struct dirent *entry; listing && (entry = readdir(listing));)
    if (fnmatch(pattern, entry->d_name, 0) == 0) (void)unlinkat(dirfd(listing), entry->d_name, 0);
  if (listing) (void)closedir(listing);
}

/* Sets aside those after a step, and deletes the rest from position kept on. */
static PetscErrorCode Tidy(MPI_Comm comm, const char *folder, PetscInt step, PetscInt kept)
{
  ShaleMessage message = {""};
  char path[PATH_MAX], aside[PATH_MAX];
  ShaleArchive archive;
  PetscMPIInt rank;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCall(ShaleArchiveList(comm, folder, &archive));
  for (PetscInt k = 0; rank == 0 && k < archive.count; k++) {
    ShaleArchivePath(folder, archive.steps[k], path);
    (void)snprintf(aside, sizeof aside, "%s/set_aside_" NAME, folder, archive.steps[k]);
    if (archive.steps[k] > step ? rename(path, aside) != 0 : k >= kept && unlink(path) != 0)
      ShaleFail(&message, "cannot remove %s: %s", path, strerror(errno));
  }
  PetscCall(ShaleArchiveClear(&archive));
  PetscCall(ShaleRaise(comm, &message));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleArchivePrune(MPI_Comm comm, const char *folder, PetscInt kept)
{
  return Tidy(comm, folder, INT_MAX, kept);
}

PetscErrorCode ShaleArchiveSetAside(MPI_Comm comm, const char *folder, PetscInt step)
{
  return Tidy(comm, folder, step, INT_MAX);
}
