/* The core: one run of one case on one mesh, from time 0 on. It touches no file and no terminal.
   To run again, with other parameters or on another mesh, a client makes a new run, which takes
   over what still fits of the last one's solver. */
#pragma once
#include "stepping/recording.h"

typedef struct {
  const ShaleMesh *mesh;  /* borrowed */
  ShaleCase *description; /* borrowed */
  ShaleState state;
  ShaleModel *model;
  ShaleStepper *stepper;
  ShaleRecording recording; /* steps that need not be solved; a client may hand it over */
  ShaleNotices findings;    /* warnings about the results so far; see simulation/review.h */
  double clock;             /* when the state's total seconds were last brought up to date */
} ShaleRun;

/* Makes the state at time 0. A client may fill it from a checkpoint before ShaleRunSetUp. */
PetscErrorCode ShaleRunCreate(const ShaleMesh *mesh, ShaleCase *description, ShaleRun **run);
/* Puts the state back to time 0, before ShaleRunSetUp. */
PetscErrorCode ShaleRunClearState(ShaleRun *run);
/* Builds the model and the solver. earlier is a run that is about to be destroyed, or NULL. */
PetscErrorCode ShaleRunSetUp(ShaleRun *run, const ShaleRun *earlier);
PetscErrorCode ShaleRunDestroy(ShaleRun **run);

/* Takes one step, which ends at this time or before it. */
PetscErrorCode ShaleRunStep(ShaleRun *run, PetscReal until);

/* Adds the wall-clock time since run->clock to the state's total. */
void ShaleRunTick(ShaleRun *run);
