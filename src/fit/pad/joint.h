/* The best fit of a pad's wells together: one search over all their parameters. */
#pragma once
#include "fit/pad/interference.h"

typedef struct {
  FitPadWells pad;
  FitSearch search;
  bool interferes; /* until then, the search takes I as 1 */
  double *logs;    /* ln I at the best fit, to the end */
  FitSlices slices;
  /* The point that was tried last, its ln I, and its wells' coarse gas. */
  double *tried, *tried_logs, *gas[FIT_MOST_PAD_WELLS];
  /* The change of ln I by a step in each direction, and the point at which that was found. */
  double *changes, *changes_at;
  double *factor; /* of the noise: each well's own, on the diagonal */
} FitJoint;

/* Collective. Give the pad first. Each well's match ends as FitMatchFind would leave it. */
PetscErrorCode FitJointFind(FitJoint *joint);

/* A well's residuals for its element's coarse gas in count periods, which it multiplies by I. */
void FitJointResiduals(const FitJoint *joint, int well, const double logs[], double error,
                       int count, double gas[], double residuals[]);

/* Collective. Fills each well's samples. Sample s of all wells is one pad. */
PetscErrorCode FitJointSample(FitJoint *joint);
