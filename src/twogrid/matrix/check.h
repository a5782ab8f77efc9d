/* Refuses the matrices that the two-grid cannot serve. */
#pragma once
#include "twogrid/matrix/rows.h"

/* That it is square, assembled and AIJ. The name is for the message. */
PETSC_INTERN PetscErrorCode CheckFormat(Mat matrix, const char name[]);

/* That it is symmetric. If its entries are not finite, or do not fit a positive definite matrix,
   that is no error but a *failure. Other indefinite matrices show on a coarse level, or in CG. */
PETSC_INTERN PetscErrorCode CheckValues(Mat matrix, const char **failure);
