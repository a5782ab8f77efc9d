#include "stepping/recording.h"
#include "fem/ghosts.h"
#include "stepping/parts.h"

#define MOST_BYTES 5e8 /* on a rank */

struct ShaleFrame {
  ShaleState state; /* only its numbers count */
  ShaleLastStep last;
  PetscReal *pressure;
  ShaleSource *sources;
  double *row;
};

PetscErrorCode ShaleRecordingAdd(ShaleRecording *recording, const ShaleStepper *stepper)
{
  const ShaleState *state = stepper->state;
  const ShaleMesh *mesh = stepper->model->mesh;
  struct ShaleFrame frame = {.state = *state, .last = stepper->last};
  PetscMPIInt ranks;
  ShaleView view;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(mesh->comm, &ranks));
  if (8.0 * (double)state->step * (double)(mesh->matrix_size + mesh->fracture_size) >
      MOST_BYTES * ranks)
    PetscFunctionReturn(PETSC_SUCCESS);
  PetscCheck(ShaleReserve(&recording->frames, &recording->capacity, recording->count, sizeof frame),
             PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
  PetscCall(PetscMalloc3(mesh->local, &frame.pressure, state->source_count, &frame.sources,
                         state->row_width, &frame.row));
  PetscCall(ShaleViewOpen(state->pressure[0], &view));
  PetscCall(PetscArraycpy(frame.pressure, view.values, mesh->local));
  PetscCall(ShaleViewClose(&view));
  PetscCall(PetscArraycpy(frame.sources, state->sources, state->source_count));
  PetscCall(PetscArraycpy(frame.row, ShaleStateRow(state, state->step), state->row_width));
  recording->frames[recording->count++] = frame;
  if (!ShaleStepperFinished(stepper)) PetscFunctionReturn(PETSC_SUCCESS);
  recording->solver = stepper->linear;
  PetscCall(PetscObjectReference((PetscObject)recording->solver.ksp));
  PetscCall(PetscObjectReference((PetscObject)recording->solver.matrix));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Restore(const struct ShaleFrame *frame, ShaleStepper *stepper)
{
  ShaleState *state = stepper->state;
  const ShaleSeconds seconds = state->statistics.seconds;
  Vec oldest = state->pressure[SHALE_LEVELS - 1];
  ShaleView view;

  PetscFunctionBeginUser;
  for (int level = SHALE_LEVELS - 1; level > 0; level--)
    state->pressure[level] = state->pressure[level - 1];
  state->pressure[0] = oldest;
  PetscCall(ShaleViewOpen(oldest, &view));
  PetscCall(PetscArraycpy(view.values, frame->pressure, stepper->model->mesh->local));
  PetscCall(ShaleViewClose(&view));
  state->step = frame->state.step;
  state->smooth_steps = frame->state.smooth_steps;
  state->time = frame->state.time;
  state->next_step = frame->state.next_step;
  memcpy(state->past_steps, frame->state.past_steps, sizeof state->past_steps);
  state->statistics = frame->state.statistics;
  state->statistics.seconds = seconds;
  PetscCall(PetscArraycpy(state->sources, frame->sources, state->source_count));
  PetscCall(ShaleStateGrowHistory(state));
  PetscCall(PetscArraycpy(ShaleStateRow(state, state->step), frame->row, state->row_width));
  stepper->last = frame->last;
  ShaleStepperRestoreWells(stepper);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleRecordingPlay(ShaleRecording *recording, ShaleStepper *stepper, PetscReal until,
                                  bool *played)
{
  const size_t step = (size_t)stepper->state->step;

  PetscFunctionBeginUser;
  *played = step < recording->count && recording->frames[step].state.time <= until * (1 + 1e-12);
  PetscCall(*played ? Restore(&recording->frames[step], stepper) : ShaleRecordingClear(recording));
  if (step + 1 != recording->count || !recording->solver.ksp) PetscFunctionReturn(PETSC_SUCCESS);
  recording->solver.model = stepper->model;
  PetscCall(ShaleLinearClear(&stepper->linear));
  PetscCall(ShaleLinearInit(stepper->model, &stepper->state->statistics, &recording->solver,
                            &stepper->linear));
  stepper->linear.built = stepper->linear.inherited;
  PetscCall(ShaleRecordingClear(recording));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleRecordingClear(ShaleRecording *recording)
{
  PetscFunctionBeginUser;
  for (size_t k = 0; k < recording->count; k++) {
    struct ShaleFrame *frame = &recording->frames[k];

    PetscCall(PetscFree3(frame->pressure, frame->sources, frame->row));
  }
  free(recording->frames);
  PetscCall(KSPDestroy(&recording->solver.ksp));
  PetscCall(MatDestroy(&recording->solver.matrix));
  *recording = (ShaleRecording){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
