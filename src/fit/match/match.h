/* The best fit: the maximum of the posterior.

   The search uses coarse runs, with a defect correction. Near the best fit, one full run of the
   history's rows gives their error in each period, which is taken off all later ones. */
#pragma once
#include "fit/match/noise.h"
#include "fit/model/runs.h"

typedef struct {
  FitRuns *runs;
  FitHistory *history; /* the match fills in its unknown gas */
  const FitPeriods *periods;
  FitSearch search;
  FitNoise noise;
  double *correction; /* of each observation's residual */
  double *gas;        /* of the full run at the best fit, in each row up to the forecast's end */
  double
      *pressure; /* bottom-hole: of that run where the future has a limit, and else the rows' own */
  double *residuals;     /* of that run */
  double misfit;         /* the typical relative error of a period's gas */
  const double *scaling; /* multiplies a pad's well's gas in each row of a full run; or NULL */
  double *work;
} FitMatch;

/* Collective. Give runs, history and periods first. */
PetscErrorCode FitMatchFind(FitMatch *match);
/* Its parts around the search, for a pad's wells, which share one: the noise and the search at the
   prior's mean; the defect correction at the search's point; and the full run there to the end. */
PetscErrorCode FitMatchInit(FitMatch *match);
PetscErrorCode FitMatchCorrect(FitMatch *match);
PetscErrorCode FitMatchFinish(FitMatch *match);

/* The corrected residuals of a coarse run over count periods. */
void FitMatchResiduals(const FitMatch *match, int count, const double gas[], double residuals[]);
