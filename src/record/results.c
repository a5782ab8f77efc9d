#include "record/results.h"
#include "record/probe.h"
#include "record/production.h"
#include "record/sensitivities.h"
#include "record/summary.h"

static bool Divides(PetscInt every, PetscInt step)
{
  return every && step % every == 0;
}

/* start is the step that this run began from. */
static PetscErrorCode Begin(ShaleFolder *folder, PetscInt start)
{
  ShaleRun *run = folder->run;
  Vec initial;

  PetscFunctionBeginUser;
  if (folder->taken_over) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleFolderTakeOver(folder, start));
  if (start || !folder->options->every || run->description->time.scheme->steady)
    PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(VecDuplicate(run->state.pressure[0], &initial));
  PetscCall(VecSet(initial, run->description->initial_pressure));
  PetscCall(ShaleFieldsWrite(&folder->fields, &run->state, 0, initial));
  PetscCall(VecDestroy(&initial));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WriteStep(ShaleFolder *folder, bool pausing)
{
  const PetscInt every = folder->options->every;
  ShaleRun *run = folder->run;
  ShaleMessage message = {""};

  PetscFunctionBeginUser;
  if (Divides(every, run->state.step) ||
      (every && (ShaleStepperLast(run->stepper)->at_report || pausing)))
    PetscCall(
        ShaleFieldsWrite(&folder->fields, &run->state, run->state.step, run->state.pressure[0]));
  if (folder->rank == 0)
    ShaleProductionAppend(folder->output, run->description, &run->state, &message);
  PetscCall(ShaleRaise(folder->comm, &message));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Signals and clocks differ between ranks, so all agree on what any has seen. */
static PetscErrorCode CheckpointIfDue(ShaleFolder *folder, bool pausing, bool *stop)
{
  const ShaleOutputCase *options = folder->options;
  const bool wanted = options->checkpoint_every || options->checkpoint_interval > 0 ||
                      options->resume || folder->source[0];
  int seen[2] = {*stop, options->checkpoint_interval > 0 &&
                            MPI_Wtime() - folder->saved_at >= options->checkpoint_interval};

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, seen, 2, MPI_INT, MPI_MAX, folder->comm));
  *stop = seen[0];
  if (*stop || seen[1] || Divides(options->checkpoint_every, folder->run->state.step) ||
      (wanted && pausing))
    PetscCall(ShaleFolderWriteCheckpoint(folder));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleResultsAddStep(ShaleFolder *folder, bool pausing, bool *stop)
{
  PetscFunctionBeginUser;
  if (!folder->output[0]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(Begin(folder, folder->run->state.step - 1));
  PetscCall(WriteStep(folder, pausing));
  PetscCall(CheckpointIfDue(folder, pausing, stop));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleResultsComplete(ShaleFolder *folder)
{
  ShaleRun *run = folder->run;
  const double start = MPI_Wtime();

  PetscFunctionBeginUser;
  if (!folder->output[0] || !run->state.step) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(Begin(folder, run->state.step));
  PetscCall(ShaleFieldsList(&folder->fields, &run->state));
  PetscCall(ShaleProbeWrite(run->mesh, folder->options, folder->output, run->state.pressure[0]));
  PetscCall(ShaleSensitivitiesWrite(folder->output, run));
  run->state.statistics.seconds.output += MPI_Wtime() - start;
  ShaleRunTick(run);
  PetscCall(ShaleSummaryWrite(folder->output, run));
  ShaleFolderFinish(folder);
  PetscFunctionReturn(PETSC_SUCCESS);
}
