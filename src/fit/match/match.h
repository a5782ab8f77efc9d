/* The best fit: the maximum of the posterior.

   The search uses coarse runs, with a defect correction. Near the best fit, one full run of the
   history's rows gives their error in each period, which is taken off all later ones. */
#pragma once
#include "fit/match/noise.h"
#include "fit/model/runs.h"

typedef struct {
  FitRuns *runs;
  const FitHistory *history;
  const FitPeriods *periods;
  FitSearch search;
  FitNoise noise;
  double *correction; /* of each observation's residual */
  double *gas;        /* of the full run at the best fit, in each row up to the forecast's end */
  double *residuals;  /* of that run */
  double misfit;      /* the typical relative error of a period's gas */
  double *work;
} FitMatch;

/* Collective. Give runs, history and periods first. */
PetscErrorCode FitMatchFind(FitMatch *match);

/* The corrected residuals of a coarse run over count periods. */
void FitMatchResiduals(const FitMatch *match, int count, const double gas[], double residuals[]);
