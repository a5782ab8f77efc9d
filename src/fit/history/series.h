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

/* One period, in SI. NaN is unknown, which is not 0. */
typedef struct {
  const char *well; /* "" if the table names none */
  double start, end;
  double on;   /* the time on production, at most end - start */
  double rate; /* the gas over end - start, whatever part of that the well flowed */
  double pressure, line_pressure;
  double oil;                           /* barrels in the period */
  double surface[SHALE_SURFACE_VALUES]; /* the water is a mean over end - start too */
  FitState state;
  long line; /* 0 where the file has no row */
} FitRecord;

/* One well's records, which follow each other without a gap. The first is that of its first gas. */
typedef struct {
  int count;
  FitRecord *records;
  const char *name, *id; /* "" if the table has none; the id is an API number or a UWI */
  double date;           /* of time 0, as in text/dates.h; NaN without dates */
  double earlier_gas;    /* produced before the first record; 0 if the file shows none */
  double earlier_time;   /* from the well's true first gas to its first record; NaN if unknown */
  /* These are found by cleaning. */
  bool pressure_stated; /* by an option, since the history has none */
  double partial_loss;  /* the share of its gas that it has lost of late on partial days */
} FitSeries;

/* The part of the period in which the well flowed. */
static inline double FitShareOn(const FitRecord *record)
{
  return record->on > 0 ? record->on / (record->end - record->start) : 1;
}
