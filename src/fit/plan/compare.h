/* From the runs to each plan's ranges, and to what can be said about the choice. */
#pragma once
#include "fit/plan/runs.h"
#include "fit/report/economics.h"

#define PLAN_MILE (5280 * FIT_FOOT)

typedef struct {
  PlanLayout layout;
  FitRange gas;                   /* of the mean well */
  double kinds[PLAN_KINDS];       /* the P50 of a parent and of a child */
  FitRange loss;                  /* 1 - a child's gas over a parent's */
  double lives[PLAN_KINDS];       /* the P50 of the time until they are closed */
  FitRange value;                 /* the NPV of a mile of width */
  double mean_value, chance_best; /* NaN without a price, as the next */
  double chance_better;           /* than the best plan */
} PlanOutcome;

typedef struct {
  int count;
  PlanOutcome *outcomes;
  int best, rival;      /* the rival is the likeliest to beat the best; -1 if there is none */
  const char *decider;  /* the parameter that tells those two apart, or NULL */
  bool decider_open;    /* its range is mostly its prior's */
  double correlation;   /* of its rank with that of the best's lead */
  double scale, spread; /* what ties the model to the fit's forecast; see compare.c */
} PlanComparison;

/* The first count layouts are the plans. own is the layout of the fitted well itself. */
void PlanCompare(FitJob *job, const PlanRuns *runs, int count, int own,
                 const FitEconomics *economics, double water_ratio, PlanComparison *comparison);

/* Whether the data cannot tell this plan from the best. */
bool PlanIsTied(const PlanComparison *comparison, int plan);
/* Such as "800 ft, children after 3 years". */
const char *PlanName(FitJob *job, PlanLayout layout);
