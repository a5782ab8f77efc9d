/* The exact Jacobian of a step's equation, and solves with it. */
#pragma once
#include "stepping/control.h"

/* Starts as zeros. */
typedef struct {
  ShaleLinear *linear; /* the step's own solver */
  Mat matrix, system;  /* without and with the wells' terms of rank one; NULL for imex */
  KSP ksp;
  bool factored; /* the preconditioner is the matrix's own LU */
} ShaleJacobian;

/* At stepper->trial, where the step's residual must have been found last. The unknown is the
   scheme's: pressure or pseudo-pressure. */
PetscErrorCode ShaleJacobianUpdate(ShaleStepper *stepper, const ShaleStep *step,
                                   ShaleJacobian *jacobian);
/* Stops once the residual's norm is below enough, which may be 0. */
PetscErrorCode ShaleJacobianSolve(const ShaleJacobian *jacobian, Vec right, PetscReal enough,
                                  Vec solution, bool *converged);
PetscErrorCode ShaleJacobianClear(ShaleJacobian *jacobian);
