/* Sets of parameters that fit the history about as well as the best, each run to the end. */
#pragma once
#include "fit/match/match.h"

typedef struct {
  int count;
  double *standardised; /* at sample * parameters + parameter */
  /* The logarithm of a sample's gas over the best fit's, at (sample * wells + well) * periods +
     period. */
  double *change;
  double *deviation; /* of each standardised parameter; 1 if the data tell nothing of it */
} FitSamples;

/* Collective. */
PetscErrorCode FitSamplesDraw(const FitMatch *match, FitSamples *samples);

/* The parts that a pad's samples share. The first gives the periods' schedule with the sample's own
   future drawdown. The second fills a sample's change from its gas and its residuals' departure e.
 */
FitSchedule FitSampleSchedule(const FitMatch *match, int sample);
void FitSampleKeep(const FitMatch *match, const double best_gas[], const double gas[],
                   const double departure[], double changes[]);
/* Fills count draws, the Cholesky factor of the Hessian, and each parameter's deviation. */
PetscErrorCode FitSampleDraws(const FitSearch *search, uint64_t seed, int count, double factor[],
                              double deviation[], double draws[]);
/* The search's work holds the residuals of a draw's run. Gives what the linearisation missed of
   them, and |e|^2. The Gauss-Newton step to subtract then follows the residuals in work. */
PetscErrorCode FitSampleMiss(const FitSearch *search, const double factor[], const double draw[],
                             double departure[], double *size);
