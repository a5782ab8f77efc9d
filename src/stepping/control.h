/* The size and the formula of the next step. */
#pragma once
#include "stepping/parts.h"

typedef struct {
  PetscReal size, end;
  bool at_report;
  /* The time derivative of u is per_step (u - u_n - carry (u_n - u_{n-1})). */
  PetscReal per_step, carry;
  /* The prediction of the step's result is sum_k weights[k] p_{n-k}, for k from 0 to degree. */
  int degree;
  PetscReal weights[SHALE_LEVELS];
} ShaleStep;

/* Before each step. After a change of control, it starts over with small steps. */
void ShaleControlBegin(ShaleStepper *stepper, bool changed);
ShaleStep ShaleControlPlan(const ShaleStepper *stepper);
/* Judges the trial solution, and sets the state's next step. */
PetscErrorCode ShaleControlJudge(ShaleStepper *stepper, const ShaleStep *step, bool *accepted);
/* The polynomial through the past levels, with its ghosts. */
PetscErrorCode ShaleControlPredict(const ShaleStepper *stepper, const ShaleStep *step,
                                   Vec prediction);
