/* The wells' cleaned histories on one list of rows, which goes on to the end of the forecast. */
#pragma once
#include "fit/history/records.h"

/* Arrays over wells and rows have the index well * count + row. */
typedef struct {
  int count;        /* of rows */
  double *time;     /* row i lasts from time[i] to time[i + 1] */
  double *pressure; /* bottom-hole; 0 where the well is shut */
} FitSchedule;

typedef struct {
  int well_count;
  const char **names; /* in the case */
  FitSchedule rows;
  int seen, observed; /* the rows up to -fit_until, and up to the history's end */
  double *rate;       /* NaN where none is observed */
  bool *used;         /* in the misfit */
  int left_out[FIT_STATES], dropped;
  double future_pressure; /* the wells' mean */
} FitHistory;

/* names holds the case's well for each series. Leaves a mistake in the job's message. */
bool FitHistoryBuild(FitJob *job, FitRecords *records, const char **names, double initial_pressure,
                     FitHistory *history);

static inline double FitLength(const FitSchedule *schedule, int row)
{
  return schedule->time[row + 1] - schedule->time[row];
}

static inline double FitMiddle(const FitSchedule *schedule, int row)
{
  return (schedule->time[row] + schedule->time[row + 1]) / 2;
}

/* The observed gas of all wells in the rows from first to before end. */
double FitHistoryGas(const FitHistory *history, int first, int end);
