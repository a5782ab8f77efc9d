#include "simulation/run.h"
#include "simulation/resolution.h"

PetscErrorCode ShaleRunCreate(const ShaleMesh *mesh, ShaleCase *description, ShaleRun **run)
{
  PetscFunctionBeginUser;
  PetscCall(PetscNew(run));
  **run = (ShaleRun){.mesh = mesh, .description = description, .clock = MPI_Wtime()};
  PetscCall(ShaleRunClearState(*run));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleRunClearState(ShaleRun *run)
{
  const ShaleCase *description = run->description;

  PetscFunctionBeginUser;
  PetscCall(ShaleStateClear(&run->state));
  PetscCall(ShaleStateInit(run->mesh, description->well_count + description->boundary_count,
                           description->initial_pressure, &run->state));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleRunSetUp(ShaleRun *run, const ShaleRun *earlier)
{
  ShaleCase *description = run->description;
  ShaleState *state = &run->state;
  const double start = MPI_Wtime();

  PetscFunctionBeginUser;
  ShaleRequire(state->time <= description->time.end * (1 + 1e-12), run->mesh->comm,
               "-time_end is %g s, before the checkpoint's %g s", description->time.end,
               state->time);
  ShaleRequire(!state->step || (state->time == 0) == description->time.scheme->steady,
               run->mesh->comm,
               "a run cannot change between -scheme steady and steps in time; start a new one");
  PetscCall(ShaleBoundariesSurvey(run->mesh, description));
  /* The laws must cover the pressures of the state's past as well as those of the new controls. */
  state->bounds[0] = description->bounds[0] = PetscMin(state->bounds[0], description->bounds[0]);
  state->bounds[1] = description->bounds[1] = PetscMax(state->bounds[1], description->bounds[1]);
  PetscCall(
      ShaleModelCreateAfter(earlier ? earlier->model : NULL, run->mesh, description, &run->model));
  if (earlier && earlier->mesh != run->mesh) earlier = NULL;
  PetscCall(
      ShaleStepperCreateAfter(earlier ? earlier->stepper : NULL, run->model, state, &run->stepper));
  state->statistics.seconds.assembly += MPI_Wtime() - start;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleRunDestroy(ShaleRun **destroyed)
{
  ShaleRun *run = *destroyed;

  PetscFunctionBeginUser;
  if (!run) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleStepperDestroy(&run->stepper));
  PetscCall(ShaleModelDestroy(&run->model));
  PetscCall(ShaleStateClear(&run->state));
  PetscCall(ShaleRecordingClear(&run->recording));
  ShaleNoticesClear(&run->findings);
  PetscCall(PetscFree(*destroyed));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleRunStep(ShaleRun *run, PetscReal until)
{
  bool played;

  PetscFunctionBeginUser;
  PetscCall(ShaleRecordingPlay(&run->recording, run->stepper, until, &played));
  if (!played) PetscCall(ShaleStepperAdvanceTowards(run->stepper, until));
  if (run->description->adaptation.accuracy == 0)
    PetscCall(ShaleResolutionCheck(run->mesh, run->description, &run->state));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void ShaleRunTick(ShaleRun *run)
{
  const double now = MPI_Wtime();

  run->state.statistics.seconds.total += now - run->clock;
  run->clock = now;
}
