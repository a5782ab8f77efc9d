/* The rows gathered into about a hundred periods, each with one pressure. The search takes one time
   step in each, and compares the gas of each with the observed. */
#pragma once
#include "fit/history/history.h"

/* A well's used rows in one period. */
typedef struct {
  int well, period;
  double gas, length, on; /* on is their time on production */
  double time;            /* their mean */
} FitObservation;

typedef struct {
  FitSchedule schedule;
  int seen;       /* the periods up to -fit_until */
  int *first_row; /* of each period, and then the number of rows */
  double usual_length;
  int observation_count;
  FitObservation *observations; /* by well, and then by time */
} FitPeriods;

void FitPeriodsBuild(FitJob *job, const FitHistory *history, FitPeriods *periods);
