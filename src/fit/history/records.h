/* The periods of the wells that one fit takes from a history, on the fit's clock. */
#pragma once
#include "case/history/read.h"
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

/* Each function leaves a mistake in the job's message. */

/* Reads the job's file, or only its well -history_well. Destroy the table also after a failure. */
bool FitTableRead(FitJob *job, ShaleHistory *table);

/* Copies count wells of the table into the job, with their notes and warnings. Time 0 is the first
   gas of any of them, or -start_date. */
bool FitRecordsTake(FitJob *job, const ShaleHistory *table, size_t first, size_t count,
                    FitRecords *records);

/* Both, for all wells. */
bool FitRecordsRead(FitJob *job, FitRecords *records);
