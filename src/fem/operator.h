/* The symmetric matrix S / tau + D + wells, from the model's cached weights. */
#pragma once
#include "fem/model.h"

#include <petscmat.h>

typedef struct {
  ShaleSlope slope;
  const PetscReal *pressure; /* with its ghosts; unused for the bound */
  PetscReal per_step;        /* the factor of S, 1/s */
  bool stiffness_only;       /* without wells, and with no unknown held */
} ShaleLinearization;

PetscErrorCode ShaleModelCreateMatrix(const ShaleModel *model, Mat *matrix);
PetscErrorCode ShaleModelAssemble(ShaleModel *model, ShaleLinearization how, Mat matrix);
