#include "library/simulation.h"
#include "record/folder.h"
#include "record/probe.h"
#include "record/production.h"
#include "record/summary.h"
#include "record/terminal.h"

void ShaleSimulationTick(ShaleSimulation simulation)
{
  const double now = MPI_Wtime();

  simulation->state.statistics.seconds.total += now - simulation->clock;
  simulation->clock = now;
}

PetscErrorCode ShaleSimulationCreateFrom(MPI_Comm comm, ShaleCase *description,
                                         ShaleSimulation *created)
{
  ShaleSimulation simulation;
  PetscMPIInt size;
  double meshed, loaded;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&simulation));
  *created = simulation;
  *simulation =
      (struct ShaleSimulation){.comm = comm, .clock = MPI_Wtime(), .description = description};
  PetscCallMPI(MPI_Comm_rank(comm, &simulation->rank));
  PetscCallMPI(MPI_Comm_size(comm, &size));
  PetscCall(ShaleRaise(comm, &description->options.message));
  PetscCall(ShaleFolderCheck(simulation));
  PetscCall(PetscPrintf(comm, "shaleflow " SHALEFLOW_VERSION " on %d rank%s\n", size,
                        size > 1 ? "s" : ""));
  PetscCall(ShaleMeshCreate(comm, NULL, &description->mesh, &simulation->mesh));
  PetscCall(ShaleNaturalInit(simulation->mesh, &simulation->natural));
  meshed = MPI_Wtime();
  PetscCall(ShaleShowMesh(simulation));
  PetscCall(ShaleProbeCheck(simulation->mesh, &description->output));
  PetscCall(ShaleFolderLoadState(simulation));
  loaded = MPI_Wtime();
  PetscCall(ShaleModelCreate(simulation->mesh, description, &simulation->model));
  PetscCall(ShaleStepperCreate(simulation->model, &simulation->state, &simulation->stepper));
  simulation->state.statistics.seconds.mesh += meshed - simulation->clock;
  simulation->state.statistics.seconds.assembly += MPI_Wtime() - loaded;
  simulation->fields =
      (ShaleFields){.natural = &simulation->natural, .folder = simulation->folder.output};
  PetscCall(ShaleShowCase(simulation));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSimulationCreate(MPI_Comm comm, ShaleSimulation *simulation)
{
  ShaleCase *description;

  PetscFunctionBeginUser;
  PetscCall(ShaleCaseCreate(0, NULL, false, &description));
  PetscCall(ShaleSimulationCreateFrom(comm, description, simulation));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSimulationDestroy(ShaleSimulation *destroyed)
{
  ShaleSimulation simulation = *destroyed;

  PetscFunctionBeginUser;
  if (!simulation) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleStepperDestroy(&simulation->stepper));
  PetscCall(ShaleModelDestroy(&simulation->model));
  PetscCall(ShaleStateClear(&simulation->state));
  PetscCall(ShaleNaturalClear(&simulation->natural));
  if (simulation->mesh) PetscCall(ShaleMeshDestroy(&simulation->mesh));
  PetscCall(ShaleCaseDestroy(&simulation->description));
  PetscCall(PetscFree(*destroyed));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSimulationGetResults(ShaleSimulation simulation, PetscReal *time,
                                         PetscReal *gas_produced, PetscReal *mean_pressure)
{
  const ShaleState *state = &simulation->state;

  PetscFunctionBeginUser;
  if (time) *time = state->time;
  if (gas_produced) *gas_produced = ShaleStateSum(state, state->step, SHALE_ROW_CUMULATIVE);
  if (mean_pressure) *mean_pressure = simulation->stepper->totals.mean_pressure;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static bool Divides(PetscInt every, PetscInt step)
{
  return every && step % every == 0;
}

/* Signals and clocks differ between ranks, so all agree on what any has seen. */
static PetscErrorCode CheckpointIfDue(ShaleSimulation simulation, bool *stop)
{
  const ShaleOutputCase *output = &simulation->description->output;
  const PetscInt step = simulation->state.step;
  const bool wanted = output->checkpoint_every || output->checkpoint_interval > 0 ||
                      output->resume || simulation->folder.source[0];
  int seen[2] = {simulation->signal && *simulation->signal,
                 output->checkpoint_interval > 0 &&
                     MPI_Wtime() - simulation->folder.saved_at >= output->checkpoint_interval};

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, seen, 2, MPI_INT, MPI_MAX, simulation->comm));
  *stop = seen[0] || step == output->stop_after;
  if (*stop || seen[1] || Divides(output->checkpoint_every, step) ||
      (wanted && ShaleStepperFinished(simulation->stepper)))
    PetscCall(ShaleFolderWriteCheckpoint(simulation));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WriteStep(ShaleSimulation simulation)
{
  const PetscInt every = simulation->description->output.every;
  ShaleMessage message = {""};

  PetscFunctionBeginUser;
  if (Divides(every, simulation->state.step) ||
      (every && (simulation->stepper->at_report || ShaleStepperFinished(simulation->stepper))))
    PetscCall(ShaleFieldsWrite(&simulation->fields, &simulation->state, simulation->state.step,
                               simulation->state.pressure[0]));
  if (simulation->rank == 0)
    ShaleProductionAppend(simulation->folder.output, simulation->description, &simulation->state,
                          &message);
  PetscCall(ShaleRaise(simulation->comm, &message));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Begin(ShaleSimulation simulation, PetscInt start)
{
  const ShaleCase *description = simulation->description;
  Vec initial = simulation->stepper->trial;

  PetscFunctionBeginUser;
  PetscCall(ShaleFolderTakeOver(simulation, start));
  if (start || !description->output.every || description->time.scheme == SHALE_SCHEME_STEADY)
    PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(VecSet(initial, description->initial_pressure));
  PetscCall(ShaleFieldsWrite(&simulation->fields, &simulation->state, 0, initial));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode End(ShaleSimulation simulation)
{
  const double start = MPI_Wtime();

  PetscFunctionBeginUser;
  PetscCall(ShaleFieldsList(&simulation->fields, &simulation->state));
  PetscCall(ShaleProbeWrite(simulation->mesh, &simulation->description->output,
                            simulation->folder.output, simulation->state.pressure[0]));
  simulation->state.statistics.seconds.output += MPI_Wtime() - start;
  ShaleSimulationTick(simulation);
  PetscCall(ShaleSummaryWrite(simulation->folder.output, simulation->stepper));
  PetscCall(ShaleShowResults(simulation));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSimulationRun(ShaleSimulation simulation)
{
  ShaleStatistics *statistics = &simulation->state.statistics;
  bool stop = false;

  PetscFunctionBeginUser;
  PetscCall(ShaleFolderOfferBasis(simulation));
  if (ShaleStepperFinished(simulation->stepper))
    PetscCall(Begin(simulation, simulation->state.step));
  else
    PetscCall(
        PetscPrintf(simulation->comm, "Setting up the solver and taking the first step ...\n"));
  for (bool first = true; !stop && !ShaleStepperFinished(simulation->stepper); first = false) {
    const double iterations = statistics->linear_iterations;
    double start;

    PetscCall(ShaleStepperAdvance(simulation->stepper));
    start = MPI_Wtime();
    if (first) PetscCall(ShaleShowSolver(simulation));
    if (first) PetscCall(Begin(simulation, simulation->state.step - 1));
    PetscCall(WriteStep(simulation));
    PetscCall(CheckpointIfDue(simulation, &stop));
    PetscCall(ShaleShowStep(simulation, statistics->linear_iterations - iterations));
    statistics->seconds.output += MPI_Wtime() - start;
  }
  PetscCall(End(simulation));
  PetscFunctionReturn(PETSC_SUCCESS);
}
