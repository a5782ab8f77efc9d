/* The size and the formula of the next step. */
#pragma once
#include "stepping/parts.h"

typedef struct {
  PetscReal size, end;
  bool at_report;
  /* The time derivative of u is
     per_step (u - u_n - carry (u_n - u_{n-1}) - older_carry (u_{n-1} - u_{n-2})). */
  PetscReal per_step, carry, older_carry;
  /* The prediction of the step's result is sum_k weights[k] p_{n-k}, for k from 0 to degree. */
  int degree;
  PetscReal weights[SHALE_LEVELS];
} ShaleStep;

/* A way to choose steps, as a table of operations; rules.c has them. */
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

/* Before each step. After a change of control, it starts over with small steps. */
void ShaleControlBegin(ShaleStepper *stepper, bool changed);
ShaleStep ShaleControlPlan(const ShaleStepper *stepper);
/* Judges the trial solution, and sets the state's next step. */
PetscErrorCode ShaleControlJudge(ShaleStepper *stepper, const ShaleStep *step, bool *accepted);
/* The polynomial through the past levels, with its ghosts. */
PetscErrorCode ShaleControlPredict(const ShaleStepper *stepper, const ShaleStep *step,
                                   Vec prediction);
