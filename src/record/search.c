#include "record/search.h"
#include "adapt/journal.h"
#include "record/archive.h"

#include <unistd.h>

static PetscErrorCode ShowTrial(const char *line)
{
  return PetscPrintf(PETSC_COMM_SELF, "Trial      %s\n", line);
}

PetscErrorCode ShaleSearchAttach(ShaleFolder *folder, ShaleMonitor *monitor)
{
  const char *earlier = folder->source[0]         ? folder->source
                        : folder->options->resume ? folder->output
                                                  : "";
  ShaleArchive archive;
  int stopped;

  PetscFunctionBeginUser;
  monitor->show = folder->options->quiet ? NULL : ShowTrial;
  monitor->folder = folder->output[0] ? folder->output : NULL;
  if (!earlier[0]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleArchiveList(folder->comm, earlier, &archive));
  stopped = !folder->rank && !archive.count && ShaleJournalExists(earlier);
  PetscCall(ShaleArchiveClear(&archive));
  PetscCallMPI(MPI_Bcast(&stopped, 1, MPI_INT, 0, folder->comm));
  if (!stopped) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscStrncpy(monitor->earlier, earlier, sizeof monitor->earlier));
  folder->source[0] = '\0';
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Checkpoints can be here only by -overwrite, and -resume would take them for this run's. */
PetscErrorCode ShaleSearchStopped(const ShaleFolder *folder)
{
  char path[PATH_MAX + 32], aside[PATH_MAX + 32];
  ShaleMessage message = {""};
  FILE *file = NULL;

  PetscFunctionBeginUser;
  PetscCall(ShaleArchivePrune(folder->comm, folder->output, 0));
  (void)snprintf(path, sizeof path, "%s/summary.json", folder->output);
  (void)snprintf(aside, sizeof aside, "%s/set_aside_summary.json", folder->output);
  if (!folder->rank) {
    if (access(aside, F_OK) != 0) (void)rename(path, aside);
    file = ShaleFileBegin(path, &message);
  }
  if (file) {
    (void)fputs("{\"format_version\": 1, \"finished\": false, \"steps\": 0, \"time\": 0}\n", file);
    ShaleFileEnd(file, path, &message);
  }
  PetscCall(ShaleRaise(folder->comm, &message));
  if (!folder->options->quiet)
    PetscCall(PetscPrintf(folder->comm, "Stopped    during the trials; go on with -restart %s\n",
                          folder->output));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void ShaleSearchForget(const ShaleFolder *folder)
{
  if (!folder->rank && folder->output[0]) ShaleJournalRemove(folder->output);
}
