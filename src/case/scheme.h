/* The schemes in time, as one table of what sets each apart. stepping/schemes.c has their
   equations. */
#pragma once
#include <stdbool.h>

/* How a step deals with the laws' dependence on pressure. */
typedef enum {
  SHALE_ITERATION_NONE,   /* one solve with a fixed operator; the nonlinear part is explicit */
  SHALE_ITERATION_PICARD, /* coefficients at the last iterate */
  SHALE_ITERATION_NEWTON  /* in pseudo-pressure */
} ShaleIteration;

typedef struct {
  const char *name;
  ShaleIteration iteration;
  bool steady;          /* there is no storage, and so one step of no length */
  bool conservative;    /* it differences the stored gas, to first or second order */
  bool coarse_only;     /* it solves the two-grid's coarse system in place of the fine one */
  bool consistent_mass; /* what -mass auto means at large equal steps */
  /* The defaults of -time_steps, -nonlinear_tolerance, -nonlinear_max_iterations and -ksp_rtol. */
  const char *steps, *nonlinear_tolerance, *nonlinear_iterations;
  double linear_tolerance;
  /* A balance error above the limit gets a warning with this advice. */
  double balance_limit;
  const char *balance_advice;
} ShaleScheme;

/* In the order of the words of -scheme. */
extern const ShaleScheme ShaleSchemes[];
