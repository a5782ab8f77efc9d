#include "record/folder.h"
#include "base/lock.h"
#include "record/archive.h"
#include "record/checkpoint.h"
#include "record/launcher.h"
#include "record/production.h"

#include <errno.h>
#include <sys/stat.h>
#include <twogrid.h>
#include <unistd.h>

#define MESH_FILE "restart_mesh.h5"

static bool IsFolder(const char *path)
{
  struct stat status;

  return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static void Join(const char *folder, const char *name, char path[PATH_MAX])
{
  if (snprintf(path, PATH_MAX, "%s/%s", folder, name) >= PATH_MAX) path[0] = '\0';
}

PetscErrorCode ShaleFolderInit(MPI_Comm comm, const ShaleOutputCase *output, bool always_writes,
                               const ShaleFolder *earlier, ShaleFolder *folder)
{
  const char *fallback = output->restart ? folder->source : "out";
  ShaleMessage message = {""};
  ShaleArchive archive;
  PetscInt held;

  PetscFunctionBeginUser;
  *folder = (ShaleFolder){.comm = comm, .options = output, .saved_at = MPI_Wtime()};
  PetscCallMPI(MPI_Comm_rank(comm, &folder->rank));
  ShaleRequire(output->folder || always_writes ||
                   !(output->resume || output->checkpoint_every || output->checkpoint_interval > 0),
               comm, "checkpoints need a folder; give -output");
  if (output->restart) {
    if (access(output->restart, R_OK) != 0)
      ShaleFail(&message, "-restart %s: %s", output->restart,
                errno == ENOENT ? "there is no such file or folder" : strerror(errno));
    if (IsFolder(output->restart))
      PetscCall(PetscStrncpy(folder->source, output->restart, PATH_MAX));
    else ShalePathFolder(output->restart, folder->source);
  }
  if (output->folder || always_writes)
    PetscCall(PetscStrncpy(folder->output, output->folder ? output->folder : fallback, PATH_MAX));
  if (strlen(folder->output) > PATH_MAX - 256)
    ShaleFail(&message, "the path of -output is too long");
  if (folder->rank == 0 && folder->output[0] && !message.text[0])
    ShaleFolderCreate(folder->output, &message);
  PetscCall(ShaleRaise(folder->comm, &message));
  if (!folder->output[0]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleLauncherClaim(folder->output));
  if (folder->rank == 0) ShaleFolderLock(folder->output, &folder->lock, &message);
  PetscCall(ShaleRaise(folder->comm, &message));
  folder->is_reruns = earlier && (earlier->taken_over || earlier->is_reruns) &&
                      !earlier->source[0] && ShalePathsAreSame(earlier->output, folder->output);
  PetscCall(ShaleArchiveList(folder->comm, folder->output, &archive));
  held = archive.count;
  PetscCall(ShaleArchiveClear(&archive));
  if (held && output->resume) memcpy(folder->source, folder->output, PATH_MAX);
  ShaleRequire(!held || output->overwrite || folder->is_reruns ||
                   ShalePathsAreSame(folder->source, folder->output),
               folder->comm,
               "%s holds the checkpoints of an earlier run: go on from them with -restart, choose "
               "another -output, or delete them with -overwrite",
               folder->output);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleFolderClear(ShaleFolder *folder)
{
  if (folder->rank == 0 && folder->output[0]) ShaleLauncherRelease(folder->output);
  ShaleFolderUnlock(&folder->lock);
  return ShaleNaturalClear(&folder->natural);
}

PetscErrorCode ShaleFolderLoadMesh(const ShaleFolder *folder, const ShaleMeshSource *given,
                                   ShaleMesh **mesh)
{
  ShaleMeshSource source = *given;
  ShaleMessage message = {""};

  PetscFunctionBeginUser;
  Join(folder->source, MESH_FILE, source.path);
  if (folder->rank == 0 && access(source.path, F_OK) != 0)
    ShaleFail(&message,
              "a run that makes or adapts its mesh goes on from %s, which is missing. If the "
              "checkpoint is from a run on a given mesh, give that -mesh and no -accuracy",
              source.path);
  PetscCall(ShaleRaise(folder->comm, &message));
  source.refinements = 0;
  source.max_elements = 0;
  source.fractures[0] = '\0';
  PetscCall(ShaleMeshCreate(folder->comm, &source, mesh));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Read(ShaleFolder *folder, const char *path, ShaleMessage *damage)
{
  const ShaleState *state = &folder->run->state;

  PetscFunctionBeginUser;
  PetscCall(ShaleRunClearState(folder->run));
  PetscCall(ShaleCheckpointRead(path, &folder->natural, folder->run->description,
                                &folder->run->state, &folder->has_basis, damage));
  if (!damage->text[0] && !folder->options->quiet)
    PetscCall(PetscPrintf(folder->comm, "Restart    %s: step %" PetscInt_FMT ", t = %g s\n", path,
                          state->step, state->time));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadNewest(ShaleFolder *folder, ShaleMessage *damage)
{
  const char *source = folder->source;
  char path[PATH_MAX];
  ShaleArchive archive;

  PetscFunctionBeginUser;
  PetscCall(ShaleArchiveList(folder->comm, source, &archive));
  for (PetscInt k = 0; k < archive.count; k++) {
    ShaleArchivePath(source, archive.steps[k], path);
    PetscCall(Read(folder, path, damage));
    if (!damage->text[0]) break;
    ShaleWarn(folder->run->description->notices, "checkpoint_skipped", "Skipped a checkpoint: %s",
              damage->text);
  }
  PetscCall(ShaleArchiveClear(&archive));
  ShaleRequire(
      archive.count, folder->comm,
      "-restart %s: the folder holds no checkpoint; -resume would start from the beginning",
      source);
  ShaleRequire(!damage->text[0], folder->comm, "no checkpoint in %s is sound: %s", source,
               damage->text);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleFolderAttach(ShaleFolder *folder, ShaleRun *run)
{
  const char *restart = folder->options->restart;
  const bool resumes = folder->options->resume && ShalePathsAreSame(folder->source, folder->output);
  ShaleMessage damage = {""};

  PetscFunctionBeginUser;
  folder->run = run;
  folder->fields = (ShaleFields){.natural = &folder->natural, .folder = folder->output};
  if (folder->output[0] || folder->source[0])
    PetscCall(ShaleNaturalInit(run->mesh, &folder->natural));
  if (!folder->source[0]) PetscFunctionReturn(PETSC_SUCCESS);
  if (resumes || IsFolder(restart)) PetscCall(ReadNewest(folder, &damage));
  else PetscCall(Read(folder, restart, &damage));
  PetscCall(ShaleRaise(folder->comm, &damage));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void Remove(const ShaleFolder *folder, const char *name)
{
  char path[PATH_MAX];

  Join(folder->output, name, path);
  (void)unlink(path);
}

/* What the end of a run writes. An earlier run's would mislead while this one is under way, but are
   kept under other names until this one has its own. */
static const char *const final_files[][2] = {{"summary.json", "set_aside_summary.json"},
                                             {"line.csv", "set_aside_line.csv"},
                                             {"sensitivities.csv", "set_aside_sensitivities.csv"}};

static void SetAsideFinalFiles(const ShaleFolder *folder, ShaleMessage *message)
{
  char path[PATH_MAX], aside[PATH_MAX];

  for (size_t k = 0; k < sizeof final_files / sizeof *final_files; k++) {
    Join(folder->output, final_files[k][0], path);
    Join(folder->output, final_files[k][1], aside);
    if (rename(path, aside) != 0 && errno != ENOENT)
      ShaleFail(message, "cannot write %s: %s", aside, strerror(errno));
  }
}

void ShaleFolderFinish(const ShaleFolder *folder)
{
  for (size_t k = 0; folder->rank == 0 && k < sizeof final_files / sizeof *final_files; k++)
    Remove(folder, final_files[k][1]);
}

/* Earlier results give way only if there is room for about a field and a checkpoint. */
static PetscErrorCode CheckTakeOver(const ShaleFolder *folder)
{
  const ShaleMesh *mesh = folder->run->mesh;
  const double unknowns = (double)(mesh->matrix_size + mesh->fracture_size);
  ShaleMessage message = {""};
  char path[PATH_MAX];

  PetscFunctionBeginUser;
  Join(folder->output, "production.csv", path);
  if (folder->rank == 0) {
    PetscCall(ShaleLauncherConfirm(folder->output));
    ShaleArchiveRemoveUnfinished(folder->output);
    if (access(path, F_OK) == 0)
      ShaleFileCheckRoom(path, 65536 + 8 * (SHALE_LEVELS + 1) * unknowns, &message);
  }
  PetscCall(ShaleRaise(folder->comm, &message));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Brings a file over from the checkpoint's folder. Returns false if there is none. */
static bool Bring(const ShaleFolder *folder, const char *name, ShaleMessage *message)
{
  char from[PATH_MAX], to[PATH_MAX];

  Join(folder->source, name, from);
  Join(folder->output, name, to);
  return access(from, R_OK) == 0 && ShaleFileCopy(from, to, message);
}

PetscErrorCode ShaleFolderOfferBasis(ShaleFolder *folder)
{
  char path[PATH_MAX];
  int usable;

  PetscFunctionBeginUser;
  if (!folder->source[0]) PetscFunctionReturn(PETSC_SUCCESS);
  Join(folder->source, "basis.h5", path);
  usable = folder->has_basis && ShaleStepperLinear(folder->run->stepper)->two_grid &&
           access(path, R_OK) == 0;
  PetscCallMPI(MPI_Bcast(&usable, 1, MPI_INT, 0, folder->comm));
  folder->has_basis = usable;
  if (usable) PetscCall(ShaleLinearOfferBasis(ShaleStepperLinear(folder->run->stepper), path));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WriteModes(ShaleFolder *folder)
{
  const ShaleLinear *linear = ShaleStepperLinear(folder->run->stepper);
  char path[PATH_MAX];

  PetscFunctionBeginUser;
  Join(folder->output, "modes.h5", path);
  if (folder->has_basis) PetscFunctionReturn(PETSC_SUCCESS);
  if (linear->two_grid && linear->built) PetscCall(TwoGridSaveReport(linear->pc, path));
  else if (folder->rank == 0) Remove(folder, "modes.h5");
  PetscFunctionReturn(PETSC_SUCCESS);
}

static bool IsGivenMesh(const ShaleFolder *folder)
{
  char path[PATH_MAX];

  Join(folder->output, MESH_FILE, path);
  return ShalePathsAreSame(path, folder->run->description->mesh.path);
}

PetscErrorCode ShaleFolderTakeOver(ShaleFolder *folder, PetscInt start)
{
  const bool same = ShalePathsAreSame(folder->source, folder->output);
  ShaleMessage message = {""};

  PetscFunctionBeginUser;
  PetscCall(CheckTakeOver(folder));
  if (same) PetscCall(ShaleArchiveSetAside(folder->comm, folder->output, start));
  else PetscCall(ShaleArchivePrune(folder->comm, folder->output, 0));
  folder->has_basis = folder->has_basis && !ShaleStepperLinear(folder->run->stepper)->basis_refused;
  folder->taken_over = true;
  folder->has_mesh = same;
  folder->saved_step = same ? start : -1;
  if (folder->rank == 0) {
    SetAsideFinalFiles(folder, &message);
    if (!same) Remove(folder, "solution.xmf");
    if (!same && !IsGivenMesh(folder)) Remove(folder, MESH_FILE);
    if (folder->has_basis && !Bring(folder, "modes.h5", &message)) Remove(folder, "modes.h5");
    if (folder->has_basis) Bring(folder, "basis.h5", &message);
    ShaleProductionWrite(folder->output, folder->run->description, &folder->run->state, start,
                         &message);
  }
  PetscCall(ShaleRaise(folder->comm, &message));
  PetscCall(ShaleFieldsAdopt(&folder->fields, folder->source, &folder->run->state));
  PetscCall(WriteModes(folder));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WriteBasis(ShaleFolder *folder)
{
  const ShaleLinear *linear = ShaleStepperLinear(folder->run->stepper);
  char path[PATH_MAX];

  PetscFunctionBeginUser;
  if (folder->has_basis) PetscFunctionReturn(PETSC_SUCCESS);
  folder->has_basis = linear->two_grid && linear->built;
  Join(folder->output, "basis.h5", path);
  if (folder->has_basis) PetscCall(TwoGridSaveBasis(linear->pc, path));
  else if (folder->rank == 0) Remove(folder, "basis.h5");
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WriteMesh(ShaleFolder *folder)
{
  char path[PATH_MAX];

  PetscFunctionBeginUser;
  Join(folder->output, MESH_FILE, path);
  if (!folder->has_mesh && ShaleCaseMakesMesh(folder->run->description))
    PetscCall(ShaleMeshSave(folder->run->mesh, path));
  folder->has_mesh = true;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleFolderWriteCheckpoint(ShaleFolder *folder)
{
  char path[PATH_MAX];

  PetscFunctionBeginUser;
  if (folder->saved_step == folder->run->state.step) PetscFunctionReturn(PETSC_SUCCESS);
  if (folder->rank == 0) PetscCall(ShaleLauncherConfirm(folder->output));
  PetscCall(WriteMesh(folder));
  PetscCall(WriteBasis(folder));
  PetscCall(ShaleFieldsList(&folder->fields, &folder->run->state));
  ShaleRunTick(folder->run);
  ShaleArchivePath(folder->output, folder->run->state.step, path);
  PetscCall(
      ShaleCheckpointWrite(path, &folder->natural, folder->run->description, &folder->run->state));
  PetscCall(ShaleArchivePrune(folder->comm, folder->output, folder->options->checkpoints_kept));
  folder->saved_step = folder->run->state.step;
  folder->saved_at = MPI_Wtime();
  PetscFunctionReturn(PETSC_SUCCESS);
}
