/* The functions of shaleflow.h.

   While one of them works, the simulation's database is PETSc's current one. That reaches the
   solvers that PETSc nests in others too, which PetscObjectSetOptions does not. */
#include "library/simulation.h"
#include "library/spelling.h"
#include "record/results.h"
#include "record/search.h"
#include "simulation/review.h"

static PetscErrorCode PushOptions(const ShaleSetup *setup)
{
  return setup->request.database ? PetscOptionsPush(setup->request.database) : PETSC_SUCCESS;
}

static PetscErrorCode PopOptions(const ShaleSetup *setup)
{
  return setup->request.database ? PetscOptionsPop() : PETSC_SUCCESS;
}

static PetscErrorCode ForgetHistories(ShaleSimulation simulation)
{
  PetscFunctionBeginUser;
  for (int w = 0; simulation->histories && w < simulation->setup->description->well_count; w++)
    free(simulation->histories[w].records);
  PetscCall(PetscFree(simulation->histories));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode UpdatePressure(ShaleSimulation simulation)
{
  PetscFunctionBeginUser;
  if (simulation->pressure)
    PetscCall(VecCopy(simulation->setup->run->state.pressure[0], simulation->pressure));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Builds a setup and puts it in the place of the simulation's, or makes the simulation. failure is
   the outcome of making the setup's request. */
static PetscErrorCode Adopt(ShaleSetup *setup, PetscErrorCode failure, ShaleSimulation *simulation)
{
  ShaleSetup *earlier = *simulation ? (*simulation)->setup : NULL;
  ShaleSensitivities sensitivities = {0};

  PetscFunctionBeginUser;
  if (!failure) {
    PetscCall(PushOptions(setup));
    failure = ShaleSetupBuild(setup, earlier);
    if (!failure) failure = ShaleSensitivitiesInit(setup, &sensitivities);
    PetscCall(PopOptions(setup));
  }
  /* Only a user's mistake is known to all ranks, so only then can they clean up together. */
  if (failure == PETSC_ERR_USER_INPUT) {
    ShaleStop *stop = setup->meshing.monitor.stop;

    if (stop && stop->obeyed && ShaleSearchStopped(&setup->folder)) stop->obeyed = false;
    PetscCall(ShaleSetupDestroy(&setup, earlier));
    PetscCall(ShaleSensitivitiesClear(&sensitivities));
  }
  PetscCall(failure);
  if (!*simulation) PetscCall(PetscNew(simulation));
  PetscCall(ForgetHistories(*simulation));
  if (earlier && earlier->mesh != setup->mesh) PetscCall(VecDestroy(&(*simulation)->pressure));
  (*simulation)->setup = setup;
  PetscCall(ShaleSetupDestroy(&earlier, setup));
  PetscCall(ShaleSensitivitiesClear(&(*simulation)->sensitivities));
  (*simulation)->sensitivities = sensitivities;
  PetscCall(UpdatePressure(*simulation));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSimulationCreateForProgram(MPI_Comm comm, const ShaleArguments *arguments,
                                               ShaleStop *stop, ShaleSimulation *simulation)
{
  ShaleSetup *setup;

  PetscFunctionBeginUser;
  *simulation = NULL;
  PetscCall(PetscNew(&setup));
  setup->comm = comm;
  setup->meshing.monitor.stop = stop;
  PetscCall(Adopt(setup, ShaleRequestInitGlobal(arguments, &setup->request), simulation));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSimulationCreate(MPI_Comm comm, ShaleSimulation *simulation)
{
  return ShaleSimulationCreateForProgram(comm, NULL, NULL, simulation);
}

/* Gives a simulation, which is made if it is NULL, the input or else its own, and then the text's
   options. */
static PetscErrorCode Take(MPI_Comm comm, ShaleInput input, const char *text,
                           ShaleSimulation *simulation)
{
  const ShaleRequest *earlier = *simulation ? &(*simulation)->setup->request : NULL;
  ShaleSetup *setup;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&setup));
  setup->comm = comm;
  PetscCall(
      Adopt(setup, ShaleRequestInit(comm, earlier, input, text, &setup->request), simulation));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSimulationCreateFromString(MPI_Comm comm, const char options[],
                                               ShaleSimulation *simulation)
{
  *simulation = NULL;
  return Take(comm, NULL, options, simulation);
}

PetscErrorCode ShaleSimulationCreateFromInput(MPI_Comm comm, ShaleInput input,
                                              ShaleSimulation *simulation)
{
  *simulation = NULL;
  return Take(comm, input, NULL, simulation);
}

PetscErrorCode ShaleSimulationSetOptions(ShaleSimulation simulation, const char options[])
{
  return Take(simulation->setup->comm, NULL, options, &simulation);
}

PetscErrorCode ShaleSimulationSetInput(ShaleSimulation simulation, ShaleInput input)
{
  return Take(simulation->setup->comm, input, NULL, &simulation);
}

PetscErrorCode ShaleSimulationGetInput(ShaleSimulation simulation, ShaleInput *input)
{
  PetscFunctionBeginUser;
  PetscCall(ShaleInputCreate(input));
  ShaleInputInherit(&simulation->setup->request.input, *input);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSimulationDestroy(ShaleSimulation *simulation)
{
  PetscFunctionBeginUser;
  if (!*simulation) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ForgetHistories(*simulation));
  PetscCall(VecDestroy(&(*simulation)->pressure));
  PetscCall(ShaleSetupDestroy(&(*simulation)->setup, NULL));
  PetscCall(ShaleSensitivitiesClear(&(*simulation)->sensitivities));
  PetscCall(PetscFree(*simulation));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Conclude(ShaleSimulation simulation, bool show)
{
  ShaleSetup *setup = simulation->setup;
  const ShaleLinear *linear = ShaleStepperLinear(setup->run->stepper);
  const bool quiet = setup->description->output.quiet;

  PetscFunctionBeginUser;
  if (linear->built && !linear->inherited && !setup->request.shared)
    PetscCall(ShaleWarnOfUnused(setup->description));
  ShaleRunReview(setup->run);
  ShaleSensitivitiesReview(&simulation->sensitivities, setup->run);
  PetscCall(ShaleResultsComplete(&setup->folder));
  ShaleSearchForget(&setup->folder);
  if (show && !quiet) PetscCall(ShaleShowResults(setup->run, setup->folder.output));
  if (show && (!quiet || setup->folder.output[0])) PetscCall(ShaleShowWarnings(setup->run));
  ShaleRunTick(setup->run);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TakeSteps(ShaleSimulation simulation, PetscReal until, bool may_stop)
{
  ShaleSetup *setup = simulation->setup;
  const ShaleOutputCase *output = &setup->description->output;
  ShaleRun *run = setup->run;
  ShaleStatistics *statistics = &run->state.statistics;
  bool stop = false;

  PetscFunctionBeginUser;
  run->clock = MPI_Wtime();
  if (!output->quiet && !setup->terminal.table_begun && !ShaleStepperReached(run->stepper, until))
    PetscCall(PetscPrintf(setup->comm, "Setting up the solver and taking the first step ...\n"));
  while (!stop && !ShaleStepperReached(run->stepper, until)) {
    const double iterations = statistics->linear_iterations;
    double start;

    PetscCall(ShaleRunStep(run, until));
    start = MPI_Wtime();
    stop = may_stop &&
           (run->state.step == output->stop_after || (simulation->signal && *simulation->signal));
    PetscCall(ShaleResultsAddStep(&setup->folder, ShaleStepperReached(run->stepper, until), &stop));
    if (!output->quiet)
      PetscCall(ShaleShowStep(&setup->terminal, run, statistics->linear_iterations - iterations));
    if (!output->quiet) PetscCall(ShaleShowProgress(&setup->progress, run, until));
    statistics->seconds.output += MPI_Wtime() - start;
  }
  PetscCall(Conclude(simulation, may_stop || ShaleStepperFinished(run->stepper)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Advance(ShaleSimulation simulation, PetscReal until, bool may_stop)
{
  PetscErrorCode failure;

  PetscFunctionBeginUser;
  PetscCall(PushOptions(simulation->setup));
  failure = TakeSteps(simulation, until, may_stop);
  PetscCall(PopOptions(simulation->setup));
  if (!failure || failure == PETSC_ERR_USER_INPUT) PetscCall(UpdatePressure(simulation));
  PetscCall(failure);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSimulationAdvance(ShaleSimulation simulation, PetscReal time)
{
  const PetscReal now = simulation->setup->run->state.time;

  PetscFunctionBeginUser;
  ShaleRequire(isfinite(time) && time >= now * (1 - 1e-9), simulation->setup->comm,
               "cannot advance from %g s to %g s; ShaleSimulationSetOptions goes back to time 0",
               now, time);
  PetscCall(Advance(simulation, time, false));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSimulationRun(ShaleSimulation simulation)
{
  return Advance(simulation, simulation->setup->description->time.end, true);
}

PetscErrorCode ShaleSimulationGetResults(ShaleSimulation simulation, PetscReal *time,
                                         PetscReal *gas_produced, PetscReal *mean_pressure)
{
  const ShaleRun *run = simulation->setup->run;

  PetscFunctionBeginUser;
  if (time) *time = run->state.time;
  if (gas_produced)
    *gas_produced = ShaleStateSum(&run->state, run->state.step, SHALE_ROW_CUMULATIVE);
  if (mean_pressure) *mean_pressure = ShaleStepperLast(run->stepper)->totals.mean_pressure;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSimulationGetDM(ShaleSimulation simulation, DM *dm)
{
  PetscFunctionBeginUser;
  PetscCall(ShaleMeshGetDM(simulation->setup->mesh, dm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A copy, since the state's vectors change places at each step. */
PetscErrorCode ShaleSimulationGetPressure(ShaleSimulation simulation, Vec *pressure)
{
  DM dm;

  PetscFunctionBeginUser;
  PetscCall(ShaleSimulationGetDM(simulation, &dm));
  if (!simulation->pressure) {
    PetscCall(ShaleMeshCreateVector(simulation->setup->mesh, &simulation->pressure));
    PetscCall(PetscObjectSetName((PetscObject)simulation->pressure, "pressure"));
  }
  PetscCall(UpdatePressure(simulation));
  *pressure = simulation->pressure;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSimulationGetGas(ShaleSimulation simulation, PetscReal pressure,
                                     PetscReal *density, PetscReal *viscosity)
{
  const ShaleFluid *fluid = &simulation->setup->description->physics.fluid;

  PetscFunctionBeginUser;
  *density = ShaleFluidDensity(fluid, pressure);
  *viscosity = ShaleFluidViscosity(fluid, pressure);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSimulationGetWellCount(ShaleSimulation simulation, PetscInt *count)
{
  PetscFunctionBeginUser;
  *count = simulation->setup->description->well_count;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckWell(ShaleSimulation simulation, PetscInt well)
{
  const int count = simulation->setup->description->well_count;

  PetscFunctionBeginUser;
  PetscCheck(well >= 0 && well < count, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE,
             "there is no well number %" PetscInt_FMT "; the case has %d, numbered from 0", well,
             count);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSimulationGetWellName(ShaleSimulation simulation, PetscInt well,
                                          const char **name)
{
  PetscFunctionBeginUser;
  PetscCall(CheckWell(simulation, well));
  *name = simulation->setup->description->wells[well].place.name;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSimulationGetWellHistory(ShaleSimulation simulation, PetscInt well,
                                             PetscInt *count, const ShaleWellRecord **records)
{
  const ShaleState *state = &simulation->setup->run->state;
  ShaleWellHistory *history;

  PetscFunctionBeginUser;
  PetscCall(CheckWell(simulation, well));
  if (!simulation->histories)
    PetscCall(PetscCalloc1(simulation->setup->description->well_count, &simulation->histories));
  history = &simulation->histories[well];
  for (; history->count < (size_t)state->step; history->count++) {
    const double *row = ShaleStateRow(state, (PetscInt)history->count + 1);
    const double *own = &row[SHALE_ROW_SOURCES + well * SHALE_ROW_PER_SOURCE];

    PetscCheck(ShaleReserve(&history->records, &history->capacity, history->count,
                            sizeof *history->records),
               PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
    history->records[history->count] =
        (ShaleWellRecord){row[SHALE_ROW_TIME], own[SHALE_ROW_RATE], own[SHALE_ROW_CUMULATIVE],
                          own[SHALE_ROW_PRESSURE]};
  }
  *count = state->step;
  *records = history->records;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static const ShaleNotice *Warning(ShaleSimulation simulation, PetscInt number)
{
  return number < 0 ? NULL : ShaleRunWarning(simulation->setup->run, (size_t)number);
}

PetscErrorCode ShaleSimulationAddSensitivity(ShaleSimulation simulation, const char name[],
                                             ShaleInput nearby, PetscReal distance)
{
  return ShaleSensitivitiesAdd(simulation->setup, name, nearby, distance,
                               &simulation->sensitivities);
}

PetscErrorCode ShaleSimulationGetSensitivity(ShaleSimulation simulation, const char name[],
                                             PetscInt *count, const PetscReal **gas)
{
  const ShaleState *state = &simulation->setup->run->state;
  const ShaleTangent *tangent = ShaleStateFindTangent(state, name + (*name == '-'));

  PetscFunctionBeginUser;
  PetscCheck(tangent, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE,
             "there is no derivative by %.100s; add it before the first step", name);
  *count = state->step;
  *gas = tangent->gas + tangent->well_count;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSimulationGetWarning(ShaleSimulation simulation, PetscInt number,
                                         const char **text)
{
  PetscFunctionBeginUser;
  *text = Warning(simulation, number) ? Warning(simulation, number)->text : NULL;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSimulationGetWarningCode(ShaleSimulation simulation, PetscInt number,
                                             const char **code)
{
  PetscFunctionBeginUser;
  *code = Warning(simulation, number) ? Warning(simulation, number)->code : NULL;
  PetscFunctionReturn(PETSC_SUCCESS);
}
