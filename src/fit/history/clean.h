/* Decides which rows to trust, and gives every flowing row a pressure. */
#pragma once
#include "fit/history/series.h"
#include "fit/job.h"

typedef struct {
  double initial_pressure;
  double constant_pressure; /* for a well without any; NaN if none is stated */
  double until;             /* of a later rate, only whether it is 0 is looked at */
} FitCleaning;

/* Sets each record's state. Leaves a mistake in the job's message. */
bool FitClean(FitJob *job, FitCleaning cleaning, FitSeries *series);

extern const char *const FitStateNames[FIT_STATES];
