/* What -scheme multiscale adds to the coarse space as a run goes on, and what it knows of its
   error. This is part of the state, and so of a checkpoint. */
#pragma once
#include <petscvec.h>

#define SHALE_MOST_ONLINE 16

typedef struct {
  PetscInt count;
  Vec function[SHALE_MOST_ONLINE]; /* the online basis functions, the oldest first */
  /* All doubles, since checkpoints store these as a table. */
  struct ShaleChecks {
    double step, time; /* at whose end the residual was last checked */
    double gap;        /* steps until the next check */
    double left;       /* the squared energy norm of the error that it left, mol/s Pa */
    double integral;   /* of that norm over time, mol Pa */
  } checks;
} ShaleEnrichment;
