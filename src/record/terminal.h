/* What a run says on the terminal. */
#pragma once
#include "library/simulation.h"

PetscErrorCode ShaleShowMesh(ShaleSimulation simulation);
PetscErrorCode ShaleShowCase(ShaleSimulation simulation);
/* The preconditioner, once it is built, and the head of the table of steps. */
PetscErrorCode ShaleShowSolver(ShaleSimulation simulation);
PetscErrorCode ShaleShowStep(ShaleSimulation simulation, double linear_iterations);
PetscErrorCode ShaleShowResults(ShaleSimulation simulation);
