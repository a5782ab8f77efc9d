/* summary.json */
#pragma once
#include "stepping/stepper.h"

PetscErrorCode ShaleSummaryWrite(const char *folder, const ShaleStepper *stepper);
