/* How the wells are run, on one list of rows. */
#pragma once
#include "fit/job.h"

/* What holds a well back in a row besides its bottom-hole pressure. 0 is nothing. */
typedef struct {
  double rate;          /* the most that it may produce while it flows */
  double downtime;      /* the share of the row, at its end, in which it is shut */
  double head_pressure; /* then the row's pressure is only the lowest that the bottom may have */
} FitLimits;

/* Arrays over wells and rows have the index well * count + row. */
typedef struct {
  int count;         /* of rows */
  double *time;      /* row i lasts from time[i] to time[i + 1] */
  double *pressure;  /* bottom-hole; 0 where the well is shut */
  FitLimits *limits; /* may be NULL */
} FitSchedule;

static inline double FitLength(const FitSchedule *schedule, int row)
{
  return schedule->time[row + 1] - schedule->time[row];
}

static inline double FitMiddle(const FitSchedule *schedule, int row)
{
  return (schedule->time[row] + schedule->time[row + 1]) / 2;
}
