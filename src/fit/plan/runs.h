/* Runs every layout with every sample. The runs are spread over the ranks, and kept in a journal
   from which a plan that was killed resumes. */
#pragma once
#include "fit/plan/row.h"

#define PLAN_JOURNAL "plan.journal"

typedef struct {
  PlanSource *source;
  int layout_count;
  const PlanLayout *layouts;
  int count, resumed; /* the runs, and those of them that the journal held */
  double *gas;
  int kept_count, *kept; /* the samples whose runs all succeeded */
} PlanRuns;

/* Collective. Give the source and the layouts first. Every rank gets all results. */
PetscErrorCode PlanRunsDo(FitJob *job, PlanRuns *runs);

/* The cumulative gas at the source's times. Samples count from 1. */
static inline const double *PlanRunsGas(const PlanRuns *runs, int layout, int sample, int kind)
{
  const int run = (sample - 1) * runs->layout_count + layout;

  return runs->gas + (size_t)(run * PLAN_KINDS + kind) * (size_t)(runs->source->period_count + 1);
}
