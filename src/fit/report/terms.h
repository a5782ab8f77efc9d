/* The terms on which a forecast is valued: its calendar, its date, its water and its money. They
   are read before the fit, so that a mistake costs no time. */
#pragma once
#include "fit/history/history.h"
#include "fit/report/economics.h"
#include "text/dates.h"

typedef struct {
  FitEconomics economics;
  double start; /* the date of time 0; NaN without dates */
  double as_of;
  double *earlier_gas; /* of each well, from before its first row */
  double *water_ratio; /* of each well, in m^3 per mol; NaN if unknown */
} FitTerms;

/* Leaves a mistake in the job's message. */
bool FitTermsRead(FitJob *job, const FitRecords *records, const FitHistory *history,
                  FitTerms *terms);

/* The day in which a time lies, as in 2021-01-31; "" without dates. */
ShaleDateText FitDayOf(double start, double time);
/* The last day of what ends at that time. */
ShaleDateText FitLastDayOf(double start, double time);
/* The date, or else "day 730". */
const char *FitWhen(FitJob *job, double start, double time);
/* The start of the next calendar month; without dates, a twelfth of a year later. */
double FitNextMonth(double start, double time);
