/* The four ways to choose a step: equal steps, the plan of -accuracy, a few steps for each row of a
   long schedule, and error control. */
#pragma once
#include "stepping/control.h"

/* The rule that the case asks for, once the stepper has its plan and its rows. */
const ShaleStepRule *ShaleStepRuleOf(const ShaleStepper *stepper);
