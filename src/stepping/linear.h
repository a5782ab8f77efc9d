/* The operator, its KSP, and when the preconditioner follows a changed operator. */
#pragma once
#include "fem/operator.h"
#include "stepping/state.h"

#include <petscksp.h>

typedef struct {
  ShaleModel *model;
  ShaleStatistics *statistics;
  KSP ksp;
  PC pc;
  PetscBool two_grid;
  Mat matrix;
  Mat system; /* the matrix, or with wells that hold a rate a shell around it */
  Vec work;
  bool exact;                         /* the preconditioner is the solver, so it may not lag */
  bool built;                         /* it has been set up */
  bool residual_known;                /* the coarse model measures it once for each operator */
  bool basis_optional, basis_refused; /* a basis file was offered, and then not taken */
  PetscInt built_step, iterations;
  PetscReal built_per_step;
  PetscReal pace, excess; /* iterations a decade when it was fresh, and how many more since */
} ShaleLinear;

PetscErrorCode ShaleLinearInit(ShaleModel *model, ShaleStatistics *statistics, ShaleLinear *linear);
PetscErrorCode ShaleLinearClear(ShaleLinear *linear);

/* Makes the two-grid take its basis from this file if it can, and compute it otherwise. */
PetscErrorCode ShaleLinearOfferBasis(ShaleLinear *linear, const char *path);

/* Assembles the operator for this step. With renew, the preconditioner may not lag behind it. */
PetscErrorCode ShaleLinearUpdate(ShaleLinear *linear, ShaleLinearization how, PetscInt step,
                                 bool renew);

/* A solver that does not converge leaves a message, the same on all ranks. */
PetscErrorCode ShaleLinearSolve(ShaleLinear *linear, Vec right, Vec solution,
                                ShaleMessage *failure);
