/* The step of -scheme multiscale: the coarse model, enriched online. */
#pragma once
#include "stepping/linear.h"

typedef struct {
  Vec scale;        /* one over the sum of each row's magnitudes */
  Vec work[6];      /* made at the first step */
  PetscInt set_ups; /* the solver's, when the online functions were made orthonormal */
  PetscReal used[SHALE_MOST_ONLINE]; /* their coefficients in the last solution */
} ShaleMultiscale;

/* Solves for the step that ends at this time. */
PetscErrorCode ShaleMultiscaleSolve(ShaleMultiscale *multiscale, ShaleLinear *linear,
                                    ShaleState *state, double end, Vec right, Vec solution,
                                    ShaleMessage *failure);
PetscErrorCode ShaleMultiscaleClear(ShaleMultiscale *multiscale);

/* The relative error of the cumulative gas, against -scheme imex with the same steps. */
double ShaleMultiscaleError(const ShaleState *state);
