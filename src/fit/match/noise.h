/* How a right model's gas may differ from the observed, in the logarithm.

   The difference has two parts. One is independent from period to period: gauges, allocation and
   small upsets. The other is the model's own error. It is a random walk that starts from 0 at the
   end T of the fitted history and goes back in time, so the covariance of two periods of a well is

     C(s, t) = walk^2 min(T - s, T - t) / T + scatter^2 outlier(t) [s = t].

   The fit therefore matches the latest rates and the trend of all most closely, as a forecast
   needs. C is then conditioned on a small error in each well's total gas, so that the model is as
   depleted as the rock. */
#pragma once
#include "fit/history/periods.h"
#include "fit/match/search.h"

typedef struct {
  const FitPeriods *periods;
  double walk, scatter;
  double *outlier;                 /* for each observation, 1 or more */
  double *factor;                  /* Cholesky's, of C */
  double *explained, *unexplained; /* see Linearise */
  double *inverse, *work;
} FitNoise;

PetscErrorCode FitNoiseInit(FitJob *job, const FitPeriods *periods, FitNoise *noise);
/* Estimates walk, scatter and the outliers from the search's residuals. */
PetscErrorCode FitNoiseUpdate(FitNoise *noise, const FitSearch *search);
