/* Cholesky for small systems, as a band in reverse Cuthill-McKee order. On a few hundred unknowns
   a sparse factorization spends most of its time on indices. */
#pragma once
#include <petscksp.h>
#include <stdbool.h>

/* Makes the preconditioner this factorization if the matrix, which is assembled and on one rank,
   has a narrow band. Its pattern must not change afterwards. */
PetscErrorCode ShaleBandTry(PC pc, Mat matrix);
PetscErrorCode ShaleBandIsAttached(PC pc, bool *attached);
