/* How easily gas enters a well from the matrix. */
#pragma once
#include "fem/coefficients.h"

/* index[flux][local] becomes each matrix unknown's well index: its rate over the difference in that
   flux's law. A well that misses the mesh gets zeros. fixed_by is that of the boundaries, or NULL.
 */
PetscErrorCode ShaleWellFindMatrixIndex(const ShaleRock *rock, const ShaleWellCase *well,
                                        const int *fixed_by, PetscReal *const index[SHALE_FLUXES]);
