/* Derivatives of the run by its parameters, which advance with it step by step. */
#pragma once
#include "stepping/control.h"

typedef struct ShaleTangents ShaleTangents;

/* As ShaleStepperAddTangent. */
PetscErrorCode ShaleTangentsAdd(ShaleStepper *stepper, ShaleModel *nearby, PetscReal distance);
/* Takes the state's tangents over a step that has been solved, but not yet limited or accepted.
   The run's own results stay the same to the last bit. */
PetscErrorCode ShaleTangentsAdvance(ShaleStepper *stepper, const ShaleStep *step);
PetscErrorCode ShaleTangentsDestroy(ShaleTangents **tangents);
