/* The size and the formula of the next step. */
#pragma once
#include "stepping/stepper.h"

typedef struct {
  PetscReal size, end;
  bool at_report;
  /* The time derivative is per_step (u - u_n - memory (u_n - u_{n-1})); memory is 0 at order 1. */
  PetscReal per_step, memory;
  /* The past levels' weights in the polynomial through them, at the step's end. */
  int degree;
  PetscReal weights[SHALE_LEVELS];
} ShaleStep;

/* Starts over with small steps, as after a change of control. */
void ShaleControlRestart(ShaleStepper *stepper);
ShaleStep ShaleControlPlan(const ShaleStepper *stepper);
/* Judges the trial solution, and sets the state's next step. */
PetscErrorCode ShaleControlJudge(ShaleStepper *stepper, const ShaleStep *step, bool *accepted);
/* The polynomial through the past levels, with its ghosts. */
PetscErrorCode ShaleControlPredict(const ShaleStepper *stepper, const ShaleStep *step,
                                   Vec prediction);
