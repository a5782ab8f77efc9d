/* The four ways to choose a step, as one table of operations: equal steps, the plan of -accuracy,
   a few steps for each row of a long schedule, and error control. control.c calls them. */
#pragma once
#include "stepping/control.h"

struct ShaleStepRule {
  /* Where the next step must end. NULL if the rule finds its sizes as it goes. */
  PetscReal (*next_end)(const ShaleStepper *stepper);
  /* Before a step, which must not pass stop. It may set the state's next step. */
  void (*begin)(ShaleStepper *stepper, bool control_changed, PetscReal stop);
  /* The size of a step that ends at a stop, without the round-off of the two times. May be NULL. */
  PetscReal (*exact_size)(const ShaleStepper *stepper, PetscReal size);
  /* Replaces the usual backward difference. May be NULL. */
  void (*amend_formula)(const ShaleStepper *stepper, ShaleStep *step);
  /* May reject the trial solution, and sets the state's next step. */
  PetscErrorCode (*judge)(ShaleStepper *stepper, const ShaleStep *step, bool *accepted);
  PetscReal greatest_ratio; /* of a step to the last one; beyond it the formula is of first order */
};

/* The rule that the case asks for, once the stepper has its plan and its rows. */
const ShaleStepRule *ShaleStepRuleOf(const ShaleStepper *stepper);
