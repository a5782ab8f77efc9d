/* Advances the state by one step of the chosen scheme. */
#pragma once
#include "stepping/linear.h"
#include "stepping/plan.h"

typedef struct ShaleStepper ShaleStepper;

/* What the last step leaves beside the state. Before the first, the totals are the state's. */
typedef struct {
  ShaleTotals totals;
  PetscInt nonlinear_iterations;
  bool at_report;
} ShaleLastStep;

/* The state may come from a checkpoint. */
PetscErrorCode ShaleStepperCreate(ShaleModel *model, ShaleState *state, ShaleStepper **stepper);
/* The same, with what still fits of the linear solver of a run on the same mesh. */
PetscErrorCode ShaleStepperCreateAfter(const ShaleStepper *earlier, ShaleModel *model,
                                       ShaleState *state, ShaleStepper **stepper);
PetscErrorCode ShaleStepperDestroy(ShaleStepper **stepper);

const ShaleLastStep *ShaleStepperLast(const ShaleStepper *stepper);
const ShalePlan *ShaleStepperPlan(const ShaleStepper *stepper);
ShaleLinear *ShaleStepperLinear(ShaleStepper *stepper);

/* Takes one step, which ends at this time or before it. */
PetscErrorCode ShaleStepperAdvanceTowards(ShaleStepper *stepper, PetscReal until);
bool ShaleStepperReached(const ShaleStepper *stepper, PetscReal time);

/* The same two, for -time_end. */
PetscErrorCode ShaleStepperAdvance(ShaleStepper *stepper);
bool ShaleStepperFinished(const ShaleStepper *stepper);
