/* PCSetUp: repairs the matrix, decides whether the basis stays, and builds the levels. */
#pragma once
#include "twogrid/state.h"

/* A numerical failure is no error, and leaves its reason in twogrid->failure. */
PETSC_INTERN PetscErrorCode TwoGridSetUp(PC pc, TwoGrid *twogrid, Mat matrix);
