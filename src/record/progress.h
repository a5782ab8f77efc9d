/* A line now and then on how far a long run has come, and how long it will still take. */
#pragma once
#include "simulation/run.h"

/* Starts as zeros. */
typedef struct {
  PetscInt step; /* of the last line, or the first step of this job */
  double clock;
} ShaleProgress;

/* After each step. until is the time that the run is to reach. */
PetscErrorCode ShaleShowProgress(ShaleProgress *progress, const ShaleRun *run, PetscReal until);
