/* The wells' cleaned histories on one list of rows, which goes on to the end of the forecast. */
#pragma once
#include "fit/history/future.h"
#include "fit/history/records.h"

typedef struct {
  int well_count;
  const char **names; /* in the case */
  FitSchedule rows;
  int seen, observed; /* the rows up to -fit_until, and up to the history's end */
  double *rate;       /* NaN where none is observed */
  double *gas;        /* as observed; up to -fit_until, the match's stands in for what is unknown */
  bool *used;         /* in the misfit */
  int left_out[FIT_STATES], dropped;
  const FitSeries *series; /* each well's, cleaned */
  FitFuture *futures;
  double future_pressure;  /* the wells' mean, at the forecast's end */
  const char *future_text; /* how the wells are run after the history; NULL without a future */
} FitHistory;

/* names holds the case's well for each series. Leaves a mistake in the job's message. */
bool FitHistoryBuild(FitJob *job, FitRecords *records, const char **names, double initial_pressure,
                     FitHistory *history);

/* The row at which a well's clean-up has ended. */
static inline int FitHistoryFirstUsed(const FitHistory *history, int well)
{
  int row = 0;

  while (row + 1 < history->seen && !history->used[well * history->rows.count + row]) row++;
  return row;
}

/* The gas produced by all wells in the rows from first to before end. */
double FitHistoryGas(const FitHistory *history, int first, int end);
