#include "adapt/trial.h"
#include "adapt/indicator.h"
#include "fem/ghosts.h"
#include "text/duration.h"

typedef struct {
  ShaleRun *run;
  size_t time_count;
  double *times;     /* at which the pressure is wanted; infinity once it has been taken */
  double *scattered; /* [unknowns in natural order], this rank's pressures among zeros */
  size_t shown_step;
  double shown_at;
} Trial;

/* The solvers' errors need only stay well below the errors that the trial is to show. */
ShaleCase ShaleTrialCase(const ShaleCase *description, const ShaleOrder *order)
{
  const double accuracy = description->adaptation.accuracy;
  ShaleCase own = *description;

  own.notices = NULL;
  own.rock.mesh_grid = NULL;
  own.adaptation.step_spacing = order->spacing;
  own.adaptation.step_halvings = 1 + order->halved;
  if (order->candidate) return own;
  own.time.nonlinear_tolerance = fmax(own.time.nonlinear_tolerance, fmin(0.2 * accuracy, 5e-3));
  if (own.time.scheme->conservative)
    own.time.linear_tolerance = fmax(own.time.linear_tolerance, fmin(accuracy, 1e-2));
  return own;
}

PetscErrorCode ShaleMonitorStops(MPI_Comm comm, const ShaleMonitor *monitor, bool *stops)
{
  int told = monitor->stop && monitor->stop->signal;

  PetscFunctionBeginUser;
  if (monitor->stop) PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &told, 1, MPI_INT, MPI_MAX, comm));
  *stops = told;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The rate of steps is taken since the last line, or since the first step and its set-up. */
static PetscErrorCode ShowProgress(Trial *trial, const ShaleMonitor *monitor)
{
  const ShaleRun *run = trial->run;
  const size_t done = (size_t)run->state.step, all = ShaleStepperPlan(run->stepper)->count;
  const double now = MPI_Wtime();
  char line[128];

  PetscFunctionBeginUser;
  if (trial->shown_step && now - trial->shown_at < run->description->output.progress_interval)
    PetscFunctionReturn(PETSC_SUCCESS);
  if (trial->shown_step && done < all) {
    const double left =
        (double)(all - done) * (now - trial->shown_at) / (double)(done - trial->shown_step);

    (void)snprintf(line, sizeof line, "step %zu of %zu (%zu %%); about %s left", done, all,
                   100 * done / all, ShaleSpellDuration(fmax(1, left), 2).text);
    PetscCall(monitor->show(line));
  }
  trial->shown_step = done;
  trial->shown_at = now;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The coarse mesh fits on the first rank, so a sum over the ranks serves as a gather. */
static PetscErrorCode TakePressures(Trial *trial, double pressures[])
{
  const ShaleMesh *mesh = trial->run->mesh;
  const size_t size = (size_t)mesh->matrix_size + (size_t)mesh->fracture_size;
  ShaleView view;

  PetscFunctionBeginUser;
  for (size_t k = 0; k < trial->time_count; k++) {
    if (trial->run->state.time < trial->times[k] * (1 - 2e-9)) continue;
    trial->times[k] = INFINITY;
    PetscCall(ShaleViewOpen(trial->run->state.pressure[0], &view));
    for (PetscInt i = 0; i < mesh->owned; i++) trial->scattered[mesh->natural[i]] = view.values[i];
    PetscCall(ShaleViewClose(&view));
    PetscCallMPI(MPI_Reduce(trial->scattered, pressures ? pressures + k * size : NULL, (int)size,
                            MPI_DOUBLE, MPI_SUM, 0, mesh->comm));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Run(Trial *trial, const ShaleOrder *order, const ShaleMonitor *monitor,
                          ShaleRecording *recording, ShaleOutcome *outcome, bool *stopped)
{
  ShaleRun *run = trial->run;
  const size_t size = (size_t)run->mesh->matrix_size + (size_t)run->mesh->fracture_size;
  PetscMPIInt rank;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(run->mesh->comm, &rank));
  PetscCall(ShaleGridRockLoad(run->mesh, NULL, &run->description->rock));
  PetscCall(ShaleRunSetUp(run, NULL));
  if (order->probed) {
    PetscCall(
        ShaleIndicatorTimes(ShaleStepperPlan(run->stepper), &trial->time_count, &trial->times));
    PetscCall(PetscCalloc1(size, &trial->scattered));
    outcome->pressure_count = trial->time_count * size;
    if (!rank) PetscCall(PetscMalloc1(outcome->pressure_count, &outcome->pressures));
  }
  while (!ShaleStepperFinished(run->stepper)) {
    PetscCall(ShaleMonitorStops(run->mesh->comm, monitor, stopped));
    if (*stopped) PetscFunctionReturn(PETSC_SUCCESS);
    PetscCall(ShaleStepperAdvance(run->stepper));
    PetscCall(TakePressures(trial, outcome->pressures));
    if (recording) PetscCall(ShaleRecordingAdd(recording, run->stepper));
    if (!rank && monitor->show) PetscCall(ShowProgress(trial, monitor));
  }
  outcome->steps = (size_t)run->state.step;
  PetscCall(ShaleReadingsTake(run, &outcome->readings));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleTrialRun(const ShaleMesh *mesh, const ShaleCase *description,
                             const ShaleOrder *order, const ShaleMonitor *monitor,
                             ShaleRecording *recording, ShaleOutcome *outcome, bool *stopped)
{
  ShaleCase own = ShaleTrialCase(description, order);
  Trial trial = {0};
  PetscErrorCode failure;

  PetscFunctionBeginUser;
  PetscCall(ShaleOutcomeClear(outcome));
  PetscCall(ShaleRunCreate(mesh, &own, &trial.run));
  failure = Run(&trial, order, monitor, recording, outcome, stopped);
  if (failure != PETSC_ERR_USER_INPUT) PetscCall(failure);
  PetscCall(PetscFree(trial.times));
  PetscCall(PetscFree(trial.scattered));
  PetscCall(ShaleRunDestroy(&trial.run));
  ShaleMeshGridRelease(&own.rock.mesh_grid);
  PetscCall(failure);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleOutcomeClear(ShaleOutcome *outcome)
{
  PetscFunctionBeginUser;
  PetscCall(ShaleReadingsClear(&outcome->readings));
  PetscCall(PetscFree(outcome->pressures));
  *outcome = (ShaleOutcome){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
