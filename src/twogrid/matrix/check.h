/* Refuses the matrices that the two-grid cannot serve. */
#pragma once
#include "twogrid/matrix/rows.h"

/* That it is square, assembled and AIJ. The name is for the message. */
PETSC_INTERN PetscErrorCode CheckFormat(Mat matrix, const char name[]);

/* That its entries are finite and fit a symmetric positive definite matrix. Other indefinite
   matrices show in the coarse factorisation, or else in CG. */
PETSC_INTERN PetscErrorCode CheckValues(Mat matrix);
