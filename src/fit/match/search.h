/* Least squares with a standard normal prior, by TAO's trust-region method. It minimises

     f(z) = (|L^-1 r(z)|^2 + |z|^2) / 2

   over the scores z. r are the residuals, and L L^T is their covariance. The Hessian is Gauss and
   Newton's, and the Jacobian comes from forward differences. Every rank does the same search. */
#pragma once
#include "fit/model/parameters.h"

/* The residuals of count points, one after another. Those of a point that fails are NaN. */
typedef PetscErrorCode (*FitResiduals)(void *context, int count, const double scores[],
                                       double residuals[]);

typedef struct {
  int size, length; /* of z and of r */
  FitResiduals evaluate;
  void *context;
  const double *factor; /* L, or NULL for the identity */
  int evaluations;
  bool converged;
  /* The best point so far. */
  double scores[FIT_MOST_PARAMETERS], *residuals, *jacobian;
  bool has_jacobian;
  double *weighted; /* L^-1 times the Jacobian */
  double hessian[FIT_MOST_PARAMETERS * FIT_MOST_PARAMETERS];
  /* The point tried last. */
  double trial[FIT_MOST_PARAMETERS], *trial_residuals, *work;
  int limit;
  double value, gain; /* f, and by how much the last step lowered it */
} FitSearch;

/* Starts from z = 0. Give size, length, evaluate and context first. */
PetscErrorCode FitSearchInit(FitJob *job, FitSearch *search);
/* Goes on until it has converged, or until another step would take its evaluations above limit. The
   caller may shift the residuals or change the factor between two calls. */
PetscErrorCode FitSearchRun(FitSearch *search, int limit);
