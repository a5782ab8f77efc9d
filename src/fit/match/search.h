/* Least squares with a normal prior, by TAO's trust-region method. It minimises

     f(z) = (|L^-1 r(z)|^2 + |F^-1 (z - mean)|^2) / 2

   over the standardised parameters z. r are the residuals, L L^T is their covariance, and F F^T is
   the prior's. The Hessian is Gauss and Newton's. Every rank does the same search. */
#pragma once
#include "fit/model/parameters.h"

/* The residuals of count points, one after another. Those of a point that fails are NaN. */
typedef PetscErrorCode (*FitResiduals)(void *context, int count, const double standardised[],
                                       double residuals[]);
/* The Jacobian, by columns, at the point that was evaluated last. */
typedef PetscErrorCode (*FitJacobian)(void *context, const double standardised[],
                                      double jacobian[]);

typedef struct {
  int size, length; /* of z and of r */
  FitResiduals evaluate;
  FitJacobian differentiate; /* NULL for forward differences */
  void *context;
  const double *factor;              /* L, or NULL for the identity */
  const double *mean, *prior_factor; /* F by columns; both NULL for the standard normal */
  int iterations;                    /* the Jacobians so far */
  bool converged;
  /* The best point so far. */
  double *standardised, *residuals, *jacobian;
  bool has_jacobian;
  double *weighted;            /* L^-1 times the Jacobian */
  double *hessian, *precision; /* of f, and of its second term */
  /* The point tried last. */
  double *trial, *trial_residuals, *work, *points;
  int limit;
  double tolerance, radius;
  double value, gain, promise; /* f, what the last step took off it, and what the next may */
} FitSearch;

/* Starts from the prior's mean. Give the members up to prior_factor first. */
PetscErrorCode FitSearchInit(FitJob *job, FitSearch *search);
/* Goes on until a step lowers f by less than the tolerance, or promises to, or until the iterations
   have reached the limit. The caller may shift the residuals or change L between two calls. */
PetscErrorCode FitSearchRun(FitSearch *search, int limit, double tolerance);
