/* What a field keeps of each well's results, and their table. */
#pragma once
#include "fit/report/result.h"

enum { FIT_ULTIMATE, FIT_REMAINING, FIT_NPV, FIT_SUMS };

typedef struct {
  const char *file, *folder, *name, *group, *status, *codes;
  bool fitted;
  bool counts; /* in the totals and the type wells */
  int warnings;
  double start; /* the date of time 0, or NaN */
  double history_end, as_of, loading;
  double produced, misfit, earlier_ultimate;
  double observed_holdout, hyperbolic_holdout;
  FitRange holdout, sums[FIT_SUMS]; /* NaN where they do not apply */
  double lateral_length;
  bool length_assumed;
  int parameter_count;
  const char **columns; /* each parameter's name with its unit */
  double *parameters;   /* P50, in that unit */
  /* For each month after the history: the gas from the history's end to the month's, and the
     month's water. */
  int months;
  FitRange *forecast;
  double *water;
  /* The P50 gas to the end of each month on production; none if its early months are unknown. */
  int ages;
  double *by_age;
} FitFieldWell;

/* Fills all but file, folder and group, in the job's memory. */
void FitFieldWellKeep(FitJob *job, FitResult *result, FitFieldWell *well);

/* wells.csv */
void FitFieldWellsWrite(FitJob *job, int count, const FitFieldWell wells[], FILE *file);
