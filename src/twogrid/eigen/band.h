/* L D L^T of a shifted patch matrix, stored as a band. */
#pragma once
#include "twogrid/eigen/patch.h"

enum { PANEL = 8 }; /* vectors solved for at once */

/* One row of a panel of vectors. */
typedef double Lanes[PANEL];

typedef struct {
  PetscInt size, stride;
  PetscInt *first, *last; /* of row i's columns, and of column j's rows */
  double *factor;         /* L[i][j] at j * stride + i - j, with D on the diagonal */
  Buffer integers, reals;
} Band;

/* Factors the patch's matrix less the shift. By Sylvester's law of inertia the negative pivots
   count the eigenvalues below the shift. */
PETSC_INTERN PetscErrorCode BandFactor(Band *band, const Patch *patch, double shift,
                                       PetscInt *below);
PETSC_INTERN void BandSolve(const Band *band, Lanes x[]);
PETSC_INTERN PetscErrorCode BandDestroy(Band *band);
