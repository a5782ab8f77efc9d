/* Bottom-hole pressures for a history that has only those at the wellhead. */
#pragma once
#include "fit/history/series.h"
#include "fit/job.h"
#include "physics/wellbore.h"

enum { FIT_MOST_TUBINGS = 8 };

/* A well's pipes and their gas, from its options. */
typedef struct {
  bool known;
  ShaleWellbore wellbore; /* without a tubing */
  ShaleNaturalGas gas;
  int tubing_count;
  double tubing_diameters[FIT_MOST_TUBINGS], tubing_times[FIT_MOST_TUBINGS];
} FitPipes;

FitPipes FitPipesOf(FitJob *job, const char *well);
ShaleWellbore FitPipesAt(const FitPipes *pipes, double time);

/* Sets the records' pressures by the pipes in the options of the well. The rates after until are
   not looked at. Leaves a mistake in the job's message. */
bool FitWellheadConvert(FitJob *job, const char *well, double until, FitSeries *series);
