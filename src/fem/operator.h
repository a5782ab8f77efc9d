/* The symmetric matrix A = S / tau + D + wells, which approximates the derivative of the residual.
   S comes from the storage terms, D from the fluxes, and tau is the step. */
#pragma once
#include "fem/model.h"

#include <petscmat.h>

typedef struct {
  ShaleSlope slope;
  const PetscReal *pressure; /* with its ghosts; unused for the bound */
  PetscReal per_step;        /* the factor of S, 1/s */
  bool stiffness_only;       /* without wells, and with no unknown fixed */
  /* The Jacobian itself, which is not symmetric. For picard's, before is p_n, with its ghosts. */
  bool exact;
  const PetscReal *before;
} ShaleLinearization;

PetscErrorCode ShaleModelCreateMatrix(const ShaleModel *model, Mat *matrix);
PetscErrorCode ShaleModelAssemble(ShaleModel *model, ShaleLinearization how, Mat matrix);

/* Adds the fixed operator's A x to a residual, in flux form, and moves the wells' rates along.
   x has its ghosts. The rows of fixed unknowns are of no use. */
PetscErrorCode ShaleModelAddFixedProduct(ShaleModel *model, PetscReal per_step, const PetscReal *x,
                                         Vec residual);
