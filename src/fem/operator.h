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
} ShaleLinearization;

PetscErrorCode ShaleModelCreateMatrix(const ShaleModel *model, Mat *matrix);
PetscErrorCode ShaleModelAssemble(ShaleModel *model, ShaleLinearization how, Mat matrix);
