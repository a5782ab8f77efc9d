/* The options to fit, and their priors.

   The search works on a standardised value z for each, whose prior is the standard normal
   distribution. With its distribution function F, the option lies at the share

     s = F(centre + spread z)

   of its range, which is measured in the logarithm unless the range reaches 0. So no value leaves
   the range, and centre 0 with spread 1 makes all of it equally likely. */
#pragma once
#include "fit/job.h"

typedef struct {
  const char *name; /* with its dash */
  double low, high, centre, spread;
} FitParameter;

typedef struct {
  int count;
  FitParameter *items;
  /* Of another normal prior of z: its mean, and Cholesky's factor of its covariance. Or NULL. */
  double *mean, *factor;
} FitParameters;

/* What is believed of an option beforehand. */
typedef struct {
  const char *name;
  double low, median, high, spread;
} FitPrior;

FitParameter FitParameterOf(FitPrior prior);
double FitParameterValue(const FitParameter *parameter, double standardised);
/* The inverse of that. A value at an end of the range, or outside it, is moved just inside. */
double FitParameterStandardise(const FitParameter *parameter, double value);
/* The position of an option among them, or -1. */
int FitParametersFind(const FitParameters *parameters, const char *name);

/* Takes the options that -fit names, or else the usual ones. priors, which may hold others too, is
   closed by one without a name. Leaves a mistake in the job's message. */
bool FitParametersChoose(FitJob *job, const char *usual, const FitPrior priors[],
                         FitParameters *parameters);
