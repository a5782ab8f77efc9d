/* -prior_from: the prior of a new well from the fits of earlier ones, by empirical Bayes. */
#pragma once
#include "fit/model/parameters.h"

/* Gives the parameters their mean and factor, if the option is there. Leaves a mistake in the job's
   message. */
PetscErrorCode FitLearnFromNeighbours(FitJob *job, FitParameters *parameters);
