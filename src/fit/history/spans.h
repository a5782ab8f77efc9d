/* A row has one time. This finds the period that it stands for. */
#pragma once
#include "case/tables/production_columns.h"
#include "fit/history/series.h"
#include "fit/job.h"

/* The records come sorted, with the row's time as their start and the gas column's value as their
   rate. They leave with their periods and mean rates, and with new records for missing rows.
   origin is the moment of time 0, or NaN without dates. */
bool FitSpansFind(FitJob *job, ShaleGasKind kind, double origin, FitSeries *series);
