/* Each well's rows as its file has them, sorted, and each with the period that it stands for. */
#pragma once
#include "fit/history/series.h"
#include "fit/job.h"

typedef struct {
  int count;
  FitSeries *wells;
  int dropped;      /* rows that repeat a time or lie before time 0 */
  bool at_wellhead; /* its pressures are, and none is stated in their place */
  int audit_count;
  const char **audit; /* how the file was read and what it adds up to, in a few lines */
} FitRecords;

/* Leaves a mistake in the job's message. */
bool FitRecordsRead(FitJob *job, FitRecords *records);
