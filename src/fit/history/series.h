/* The rows of one well's history. */
#pragma once
#include "case/tables/schedule.h"

/* Why a row's gas does not count in the misfit. */
typedef enum {
  FIT_USED,
  FIT_SHUT,
  FIT_NO_GAS,
  FIT_CLEAN_UP,
  FIT_NO_PRESSURE,
  FIT_ABSURD_PRESSURE,
  FIT_PARTIAL,
  FIT_SPIKE,
  FIT_STATES
} FitState;

/* SI, with NaN for a blank. */
typedef struct {
  const char *well; /* "" if the table names none */
  double start, end;
  double rate, pressure;
  double oil; /* barrels in the period */
  double
      surface[SHALE_SURFACE_VALUES]; /* read only if there is no column of bottom-hole pressures */
  FitState state;
  long line;
} FitRecord;

/* One well's records, which follow each other without a gap. */
typedef struct {
  int count;
  FitRecord *records;
} FitSeries;
