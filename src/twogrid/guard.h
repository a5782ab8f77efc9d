/* Keeps a matrix that is far from diffusion from converging falsely. A Krylov method tests the
   residual after preconditioning, which says little if the preconditioner does not fit. */
#pragma once
#include "twogrid/state.h"

/* How badly three cycles do on the caller's matrix. Below one, they make headway. */
PETSC_INTERN PetscErrorCode GuardProbe(const TwoGrid *twogrid, Mat matrix, double *misfit);

/* Warns once. From then on a solve must also make the true residual small. */
PETSC_INTERN PetscErrorCode GuardDoubt(PC pc, TwoGrid *twogrid);

/* Makes pc watch each KSP that uses it with the default test of convergence. */
PETSC_INTERN void GuardInstall(PC pc);
