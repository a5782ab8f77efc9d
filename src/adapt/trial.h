/* A silent run of the case with steps of the caller's choice. */
#pragma once
#include "adapt/indicator.h"
#include "adapt/readings.h"
#include "simulation/run.h"

typedef struct {
  ShaleCase description; /* shares its arrays with the user's */
  ShaleRun *run;
  PetscErrorCode (*show)(const char *line); /* is told of a long run's progress; may be NULL */
} ShaleTrial;

/* The trial must not move while it has a run. The caller clears it, also after a failure. */
PetscErrorCode ShaleTrialInit(const ShaleMesh *mesh, const ShaleCase *description, double spacing,
                              int halvings, ShaleTrial *trial);
/* Runs to the end. The indicator and the recording may be NULL. */
PetscErrorCode ShaleTrialRun(ShaleTrial *trial, ShaleIndicator *indicator,
                             ShaleRecording *recording, ShaleReadings *readings);
PetscErrorCode ShaleTrialClear(ShaleTrial *trial);
