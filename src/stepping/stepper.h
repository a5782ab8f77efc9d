/* Advances the state by one step of the chosen scheme. */
#pragma once
#include "stepping/last_step.h"
#include "stepping/linear.h"
#include "stepping/plan.h"

/* The state may come from a checkpoint. */
PetscErrorCode ShaleStepperCreate(ShaleModel *model, ShaleState *state, ShaleStepper **stepper);
/* The same, with what still fits of the linear solver of a run on the same mesh. */
PetscErrorCode ShaleStepperCreateAfter(const ShaleStepper *earlier, ShaleModel *model,
                                       ShaleState *state, ShaleStepper **stepper);
PetscErrorCode ShaleStepperDestroy(ShaleStepper **stepper);

/* From now on the stepper also advances the next of the state's tangents: the derivative in the
   direction of a nearby model, which is this far away in the parameter. That model's mesh must have
   the same unknowns. The stepper takes it over. */
PetscErrorCode ShaleStepperAddTangent(ShaleStepper *stepper, ShaleModel *nearby,
                                      PetscReal distance);

const ShaleLastStep *ShaleStepperLast(const ShaleStepper *stepper);
const ShalePlan *ShaleStepperPlan(const ShaleStepper *stepper);
ShaleLinear *ShaleStepperLinear(ShaleStepper *stepper);

/* Takes one step, which ends at this time or before it. */
PetscErrorCode ShaleStepperAdvanceTowards(ShaleStepper *stepper, PetscReal until);
bool ShaleStepperReached(const ShaleStepper *stepper, PetscReal time);

/* The same two, for -time_end. */
PetscErrorCode ShaleStepperAdvance(ShaleStepper *stepper);
bool ShaleStepperFinished(const ShaleStepper *stepper);
