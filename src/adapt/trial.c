#include "adapt/trial.h"
#include "text/duration.h"

PetscErrorCode ShaleTrialInit(const ShaleMesh *mesh, const ShaleCase *description, double spacing,
                              int halvings, ShaleTrial *trial)
{
  PetscFunctionBeginUser;
  trial->description = *description;
  trial->description.notices = NULL;
  trial->description.adaptation.step_spacing = spacing;
  trial->description.adaptation.step_halvings = halvings;
  PetscCall(ShaleRunCreate(mesh, &trial->description, &trial->run));
  PetscCall(ShaleRunSetUp(trial->run, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The rate of steps is taken since the last line, or since the first step and its set-up. */
static PetscErrorCode ShowProgress(const ShaleTrial *trial, size_t *step, double *clock)
{
  const size_t done = (size_t)trial->run->state.step,
               all = ShaleStepperPlan(trial->run->stepper)->count;
  const double now = MPI_Wtime();
  char line[128];

  PetscFunctionBeginUser;
  if (*step && now - *clock < trial->description.output.progress_interval)
    PetscFunctionReturn(PETSC_SUCCESS);
  if (*step && done < all) {
    const double left = (double)(all - done) * (now - *clock) / (double)(done - *step);

    (void)snprintf(line, sizeof line, "step %zu of %zu (%zu %%); about %s left", done, all,
                   100 * done / all, ShaleSpellDuration(fmax(1, left), 2).text);
    PetscCall(trial->show(line));
  }
  *step = done;
  *clock = now;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleTrialRun(ShaleTrial *trial, ShaleIndicator *indicator,
                             ShaleRecording *recording, ShaleReadings *readings)
{
  ShaleStepper *stepper = trial->run->stepper;
  size_t shown_step = 0;
  double shown_at = 0;

  PetscFunctionBeginUser;
  if (indicator) PetscCall(ShaleIndicatorClear(indicator));
  if (indicator) PetscCall(ShaleIndicatorInit(trial->run, indicator));
  while (!ShaleStepperFinished(stepper)) {
    PetscCall(ShaleStepperAdvance(stepper));
    if (indicator) PetscCall(ShaleIndicatorAddStep(indicator, trial->run));
    if (recording) PetscCall(ShaleRecordingAdd(recording, stepper));
    if (trial->show) PetscCall(ShowProgress(trial, &shown_step, &shown_at));
  }
  PetscCall(ShaleReadingsTake(trial->run, readings));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleTrialClear(ShaleTrial *trial)
{
  return ShaleRunDestroy(&trial->run);
}
