#include "record/folder.h"
#include "record/archive.h"
#include "record/checkpoint.h"
#include "record/production.h"

#include <sys/stat.h>
#include <twogrid.h>
#include <unistd.h>

static bool IsFolder(const char *path)
{
  struct stat status;

  return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static void Join(const char *folder, const char *name, char path[PATH_MAX])
{
  if (snprintf(path, PATH_MAX, "%s/%s", folder, name) >= PATH_MAX) path[0] = '\0';
}

PetscErrorCode ShaleFolderCheck(ShaleSimulation simulation)
{
  const ShaleOutputCase *output = &simulation->description->output;
  ShaleFolder *folder = &simulation->folder;
  ShaleMessage message = {""};
  ShaleArchive archive;
  PetscInt held;

  PetscFunctionBeginUser;
  folder->saved_at = MPI_Wtime();
  if (output->restart) {
    if (access(output->restart, R_OK) != 0)
      ShaleFail(&message, "-restart %s: there is no such file or folder", output->restart);
    if (IsFolder(output->restart))
      PetscCall(PetscStrncpy(folder->source, output->restart, PATH_MAX));
    else ShalePathFolder(output->restart, folder->source);
  }
  PetscCall(PetscStrncpy(folder->output,
                         output->folder    ? output->folder
                         : output->restart ? folder->source
                                           : "out",
                         PATH_MAX));
  if (strlen(folder->output) > PATH_MAX - 256)
    ShaleFail(&message, "the path of -output is too long");
  if (simulation->rank == 0 && !message.text[0]) ShaleFolderCreate(folder->output, &message);
  PetscCall(ShaleRaise(simulation->comm, &message));
  PetscCall(ShaleArchiveList(simulation->comm, folder->output, &archive));
  held = archive.count;
  PetscCall(ShaleArchiveClear(&archive));
  if (held && output->resume) memcpy(folder->source, folder->output, PATH_MAX);
  ShaleRequire(!held || output->overwrite || ShalePathsAreSame(folder->source, folder->output),
               simulation->comm,
               "%s holds the checkpoints of an earlier run: go on from them with -restart, choose "
               "another -output, or delete them with -overwrite",
               folder->output);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode NewState(ShaleSimulation simulation)
{
  const ShaleCase *description = simulation->description;

  PetscFunctionBeginUser;
  PetscCall(ShaleStateClear(&simulation->state));
  PetscCall(ShaleStateInit(simulation->mesh, description->well_count + description->boundary_count,
                           description->initial_pressure, &simulation->state));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Read(ShaleSimulation simulation, const char *path, ShaleMessage *damage)
{
  const ShaleState *state = &simulation->state;

  PetscFunctionBeginUser;
  PetscCall(NewState(simulation));
  PetscCall(ShaleCheckpointRead(path, &simulation->natural, simulation->description,
                                &simulation->state, &simulation->folder.has_basis, damage));
  if (!damage->text[0])
    PetscCall(PetscPrintf(simulation->comm, "Restart    %s: step %" PetscInt_FMT ", t = %g s\n",
                          path, state->step, state->time));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadNewest(ShaleSimulation simulation, ShaleMessage *damage)
{
  const char *source = simulation->folder.source;
  char path[PATH_MAX];
  ShaleArchive archive;

  PetscFunctionBeginUser;
  PetscCall(ShaleArchiveList(simulation->comm, source, &archive));
  for (PetscInt k = 0; k < archive.count; k++) {
    ShaleArchivePath(source, archive.steps[k], path);
    PetscCall(Read(simulation, path, damage));
    if (!damage->text[0]) break;
    PetscCall(PetscPrintf(simulation->comm, "Skipped    %s\n", damage->text));
  }
  PetscCall(ShaleArchiveClear(&archive));
  ShaleRequire(
      archive.count, simulation->comm,
      "-restart %s: the folder holds no checkpoint; -resume would start from the beginning",
      source);
  ShaleRequire(!damage->text[0], simulation->comm, "no checkpoint in %s is sound: %s", source,
               damage->text);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleFolderLoadState(ShaleSimulation simulation)
{
  ShaleCase *description = simulation->description;
  const ShaleFolder *folder = &simulation->folder;
  const char *restart = description->output.restart;
  const bool resumes =
      description->output.resume && ShalePathsAreSame(folder->source, folder->output);
  ShaleState *state = &simulation->state;
  ShaleMessage damage = {""};

  PetscFunctionBeginUser;
  if (!folder->source[0]) PetscCall(NewState(simulation));
  else if (resumes || IsFolder(restart)) PetscCall(ReadNewest(simulation, &damage));
  else PetscCall(Read(simulation, restart, &damage));
  PetscCall(ShaleRaise(simulation->comm, &damage));
  ShaleRequire(state->time <= description->time.end * (1 + 1e-12), simulation->comm,
               "-time_end is %g s, before the checkpoint's %g s", description->time.end,
               state->time);
  ShaleRequire(!state->step ||
                   (state->time == 0) == (description->time.scheme == SHALE_SCHEME_STEADY),
               simulation->comm,
               "a run cannot change between -scheme steady and steps in time; start a new one");
  state->bounds[0] = description->bounds[0] = PetscMin(state->bounds[0], description->bounds[0]);
  state->bounds[1] = description->bounds[1] = PetscMax(state->bounds[1], description->bounds[1]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void Remove(const ShaleFolder *folder, const char *name)
{
  char path[PATH_MAX];

  Join(folder->output, name, path);
  (void)unlink(path);
}

/* Brings a file over from the checkpoint's folder. Returns false if there is none. */
static bool Bring(const ShaleFolder *folder, const char *name, ShaleMessage *message)
{
  char from[PATH_MAX], to[PATH_MAX];

  Join(folder->source, name, from);
  Join(folder->output, name, to);
  return access(from, R_OK) == 0 && ShaleFileCopy(from, to, message);
}

PetscErrorCode ShaleFolderOfferBasis(ShaleSimulation simulation)
{
  ShaleFolder *folder = &simulation->folder;
  char path[PATH_MAX];
  int usable;

  PetscFunctionBeginUser;
  Join(folder->source, "basis.h5", path);
  usable = folder->has_basis && simulation->stepper->linear.two_grid && access(path, R_OK) == 0;
  PetscCallMPI(MPI_Bcast(&usable, 1, MPI_INT, 0, simulation->comm));
  folder->has_basis = usable;
  if (usable) PetscCall(ShaleLinearOfferBasis(&simulation->stepper->linear, path));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WriteModes(ShaleSimulation simulation)
{
  const ShaleLinear *linear = &simulation->stepper->linear;
  char path[PATH_MAX];

  PetscFunctionBeginUser;
  Join(simulation->folder.output, "modes.h5", path);
  if (linear->two_grid && linear->built && !simulation->folder.has_basis)
    PetscCall(TwoGridSaveReport(linear->pc, path));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleFolderTakeOver(ShaleSimulation simulation, PetscInt start)
{
  ShaleFolder *folder = &simulation->folder;
  const bool same = ShalePathsAreSame(folder->source, folder->output);
  ShaleMessage message = {""};

  PetscFunctionBeginUser;
  if (same) PetscCall(ShaleArchiveSetAside(simulation->comm, folder->output, start));
  else PetscCall(ShaleArchivePrune(simulation->comm, folder->output, 0));
  folder->has_basis = folder->has_basis && !simulation->stepper->linear.basis_refused;
  folder->saved_step = same ? start : -1;
  if (simulation->rank == 0) {
    Remove(folder, "summary.json");
    Remove(folder, "line.csv");
    if (!same) Remove(folder, "solution.xmf");
    if (!folder->has_basis || !Bring(folder, "modes.h5", &message)) Remove(folder, "modes.h5");
    if (folder->has_basis) Bring(folder, "basis.h5", &message);
    ShaleProductionWrite(folder->output, simulation->description, &simulation->state, start,
                         &message);
  }
  PetscCall(ShaleRaise(simulation->comm, &message));
  PetscCall(ShaleFieldsAdopt(&simulation->fields, folder->source, &simulation->state));
  PetscCall(WriteModes(simulation));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WriteBasis(ShaleSimulation simulation)
{
  ShaleFolder *folder = &simulation->folder;
  const ShaleLinear *linear = &simulation->stepper->linear;
  char path[PATH_MAX];

  PetscFunctionBeginUser;
  if (folder->has_basis) PetscFunctionReturn(PETSC_SUCCESS);
  folder->has_basis = linear->two_grid && linear->built;
  Join(folder->output, "basis.h5", path);
  if (folder->has_basis) PetscCall(TwoGridSaveBasis(linear->pc, path));
  else if (simulation->rank == 0) Remove(folder, "basis.h5");
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleFolderWriteCheckpoint(ShaleSimulation simulation)
{
  ShaleFolder *folder = &simulation->folder;
  char path[PATH_MAX];

  PetscFunctionBeginUser;
  if (folder->saved_step == simulation->state.step) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(WriteBasis(simulation));
  PetscCall(ShaleFieldsList(&simulation->fields, &simulation->state));
  ShaleSimulationTick(simulation);
  ShaleArchivePath(folder->output, simulation->state.step, path);
  PetscCall(ShaleCheckpointWrite(path, &simulation->natural, simulation->description,
                                 &simulation->state));
  PetscCall(ShaleArchivePrune(simulation->comm, folder->output,
                              simulation->description->output.checkpoints_kept));
  folder->saved_step = simulation->state.step;
  folder->saved_at = MPI_Wtime();
  PetscFunctionReturn(PETSC_SUCCESS);
}
