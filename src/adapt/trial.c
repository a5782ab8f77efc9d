#include "adapt/trial.h"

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

PetscErrorCode ShaleTrialRun(ShaleTrial *trial, ShaleIndicator *indicator,
                             ShaleRecording *recording, ShaleReadings *readings)
{
  ShaleStepper *stepper = trial->run->stepper;

  PetscFunctionBeginUser;
  if (indicator) PetscCall(ShaleIndicatorClear(indicator));
  if (indicator) PetscCall(ShaleIndicatorInit(stepper, indicator));
  while (!ShaleStepperFinished(stepper)) {
    PetscCall(ShaleStepperAdvance(stepper));
    if (indicator) PetscCall(ShaleIndicatorAddStep(indicator, stepper));
    if (recording) PetscCall(ShaleRecordingAdd(recording, stepper));
  }
  PetscCall(ShaleReadingsTake(stepper, readings));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleTrialClear(ShaleTrial *trial)
{
  return ShaleRunDestroy(&trial->run);
}
