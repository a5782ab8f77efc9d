/* What a plan writes and prints. */
#pragma once
#include "fit/plan/compare.h"

typedef struct {
  FitJob *job;
  PlanSource source;
  PlanRuns runs;
  PlanComparison comparison;
  double export_factor; /* NaN without -export */
} PlanResult;

/* depletion.csv, plan.csv and, to mark a finished plan, plan.json. */
void PlanWriteFiles(PlanResult *result);
void PlanShow(const PlanResult *result, bool quiet);
