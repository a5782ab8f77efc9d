/* -export: a plan's pad with every cluster, as a case for bin/shaleflow. */
#pragma once
#include "fit/plan/compare.h"

typedef struct {
  int dim;             /* 0 for no export */
  int wells, clusters; /* 0 for the default */
} PlanExportChoice;

/* Writes pad.opts and its tables into the job's folder, on this rank alone. Returns the factor on
   the best fit's height that gives the case the plan's P50. Leaves a mistake in the job's message.
 */
double PlanExport(FitJob *job, PlanSource *source, const PlanOutcome *plan,
                  PlanExportChoice choice);
