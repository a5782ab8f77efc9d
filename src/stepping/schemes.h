/* The equations of one step, for each scheme. */
#pragma once
#include "stepping/control.h"

/* Leaves the new pressure in stepper->trial, and the rates in the model's wells and boundaries; or
   else a message, the same on all ranks. */
PetscErrorCode ShaleSchemeSolve(ShaleStepper *stepper, const ShaleStep *step,
                                ShaleMessage *failure);

/* Leaves the left side of the step's equation at stepper->trial in stepper->residual, and the rates
   in the model. It overwrites stepper->correction, and solves nothing. */
PetscErrorCode ShaleSchemeResidual(ShaleStepper *stepper, const ShaleStep *step);

ShaleSlope ShaleSchemeSlope(const ShaleScheme *scheme);
