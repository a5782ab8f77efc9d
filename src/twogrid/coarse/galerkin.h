/* The coarse operator P^T A P. */
#pragma once
#include "twogrid/matrix/rows.h"

/* Creates the product, or gives NULL if it has more than `most` entries for each of the matrix's.
   Its diagonal is raised by the size of its round-off, so that a semi-definite product stays so. */
PETSC_INTERN PetscErrorCode GalerkinMultiply(Mat matrix, Mat prolongation, double most,
                                             Mat *product);
