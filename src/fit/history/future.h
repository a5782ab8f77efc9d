/* How a well is run after its history. Until the user's plan starts, its drawdown goes on:

     p(t) = floor + (p_0 - floor) exp(-(t - start) / time_constant). */
#pragma once
#include "fit/history/rows.h"
#include "fit/history/series.h"

typedef struct {
  double start, plan_start; /* the history's end; the plan's first row, or infinity */
  double pressure, floor, time_constant;
  double uptime;      /* the share of its gas that the well delivers, with later downtime */
  double water_ratio; /* of late, m^3 for each mol */
  const char *text;   /* all this in a sentence or two */
  /* The well's rows of -future_schedule. */
  int plan_count;
  ShaleControl *plan;
} FitFuture;

/* For cleaned series, and their wells' names in the case. Leaves a mistake in the job's message. */
bool FitFuturesFind(FitJob *job, int count, const FitSeries series[], const char **names,
                    double initial_pressure, FitFuture futures[]);

/* The control at a time after the start. Returns the bottom-hole pressure, or 0 for a shut-in. */
double FitFutureControl(const FitFuture *future, double time, FitLimits *limits);

/* Another way in which the well may be run, for two standard normal numbers. */
FitFuture FitFutureDraw(const FitFuture *future, double floor, double pace);
