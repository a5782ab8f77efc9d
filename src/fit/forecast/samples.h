/* Sets of parameters that fit the history about as well as the best, each run to the end. */
#pragma once
#include "fit/match/match.h"

typedef struct {
  int count;
  double *scores; /* at sample * parameters + parameter */
  /* The logarithm of a sample's gas over the best fit's, at (sample * wells + well) * periods +
     period. */
  double *change;
  double *deviation; /* of each score; 1 if the data tell nothing of it */
} FitSamples;

/* Collective. */
PetscErrorCode FitSamplesDraw(const FitMatch *match, FitSamples *samples);
