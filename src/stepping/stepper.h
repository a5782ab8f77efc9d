/* Advances the state by one step of the chosen scheme. */
#pragma once
#include "stepping/parts.h"

/* The state may come from a checkpoint. */
PetscErrorCode ShaleStepperCreate(ShaleModel *model, ShaleState *state, ShaleStepper **stepper);
/* The same, with what still fits of the linear solver of a run on the same mesh. */
PetscErrorCode ShaleStepperCreateAfter(const ShaleStepper *earlier, ShaleModel *model,
                                       ShaleState *state, ShaleStepper **stepper);
PetscErrorCode ShaleStepperDestroy(ShaleStepper **stepper);

/* Gives the wells the controls and modes that the state has for them. */
void ShaleStepperRestoreWells(ShaleStepper *stepper);

/* Takes one step, which ends at this time or before it. */
PetscErrorCode ShaleStepperAdvanceTowards(ShaleStepper *stepper, PetscReal until);
bool ShaleStepperReached(const ShaleStepper *stepper, PetscReal time);

/* The same two, for -time_end. */
PetscErrorCode ShaleStepperAdvance(ShaleStepper *stepper);
bool ShaleStepperFinished(const ShaleStepper *stepper);
