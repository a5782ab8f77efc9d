/* The operations that PETSc calls on a PC. */
#pragma once
#include "twogrid/state.h"

PETSC_INTERN PetscErrorCode TwoGridInstall(PC pc);

/* Makes the next PCSetUp start afresh, also if the operator has not changed. */
PETSC_INTERN PetscErrorCode TwoGridForgetBasis(PC pc, TwoGrid *twogrid);
