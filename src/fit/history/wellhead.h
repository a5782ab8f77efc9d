/* Bottom-hole pressures for a history that has only those at the wellhead. */
#pragma once
#include "fit/history/series.h"
#include "fit/job.h"

/* Sets the records' pressures by the pipes in the options of the well. The rates after until are
   not looked at. Leaves a mistake in the job's message. */
bool FitWellheadConvert(FitJob *job, const char *well, double until, FitSeries *series);
