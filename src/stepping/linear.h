/* The linear system of a step, its KSP, and when the preconditioner is brought up to date. */
#pragma once
#include "fem/operator.h"
#include "stepping/state.h"

#include <petscksp.h>

/* The two-grid's basis, which may serve several runs. */
typedef struct {
  bool exists;
  bool offered;  /* a file is to be tried at the next set-up */
  bool outdated; /* it was computed for other rock or fluid, and may be computed again */
  /* Summed over the solves that it was computed for: iterations, and the factors of ten by which
     they reduced the residual. Their ratio is the rate to expect of a good basis. */
  PetscReal iterations, decades;
  PetscReal wasted_iterations; /* beyond that expectation, since it became outdated */
} ShaleBasisUse;

typedef struct {
  ShaleModel *model;
  ShaleStatistics *statistics;
  KSP ksp;
  PC pc;
  PetscBool two_grid;
  Mat matrix;
  Mat system; /* the matrix, or with wells that hold a rate a shell around it */
  Vec work;
  ShaleBasisUse basis;
  bool basis_refused;  /* a basis file was offered, and then not taken */
  bool inherited;      /* the preconditioner comes from an earlier run */
  bool exact;          /* the preconditioner is the solver, so it must follow every change */
  bool banded;         /* it is the factorization of band.h */
  bool factored;       /* it is the factorization that choice.h prefers */
  bool residual_known; /* a factorization measures it only now and then */
  PetscInt iterations; /* of the last solve */
  /* The preconditioner's last set-up in this run. */
  bool built;
  PetscInt built_step, set_ups;
  PetscReal built_per_step;
  PetscReal fresh_rate; /* iterations for each factor of ten in the residual, just after it */
  PetscReal wasted_iterations; /* what the solves since have taken beyond that rate */
} ShaleLinear;

/* earlier is the solver of a run on the same mesh, or NULL. Its matrix is taken over, and so are
   its preconditioner and KSP if their options are the same. */
PetscErrorCode ShaleLinearInit(ShaleModel *model, ShaleStatistics *statistics,
                               const ShaleLinear *earlier, ShaleLinear *linear);
PetscErrorCode ShaleLinearClear(ShaleLinear *linear);

/* Makes the two-grid take its basis from this file if it can, and compute it otherwise. */
PetscErrorCode ShaleLinearOfferBasis(ShaleLinear *linear, const char *path);

/* After the rock has changed, the next update sets the preconditioner up with a new basis. */
PetscErrorCode ShaleLinearForget(ShaleLinear *linear);

/* Assembles the matrix for this step. With renew, the preconditioner is set up for it in any case.
 */
PetscErrorCode ShaleLinearUpdate(ShaleLinear *linear, ShaleLinearization how, PetscInt step,
                                 bool renew);

/* The norm of a right-hand side. One that is not finite leaves a message. */
PetscErrorCode ShaleLinearMeasure(Vec right, PetscReal *size, ShaleMessage *failure);

/* A solver that does not converge leaves a message, the same on all ranks. */
PetscErrorCode ShaleLinearSolve(ShaleLinear *linear, Vec right, Vec solution,
                                ShaleMessage *failure);
