/* The three cases of a forecast, and all that is reported of them.

   At each time, a case's cumulative gas is the 10th, 50th or 90th percentile of the fan's paths. As
   in a reserves report, each case is then closed at its own economic limit. Remaining gas and the
   NPV are those of the cases, so they follow from monthly.csv. Several wells' cases are summed. */
#pragma once
#include "fit/forecast/fan.h"
#include "fit/report/arps.h"
#include "fit/report/terms.h"

typedef struct {
  const FitHistory *history;
  FitTerms terms;
  FitRange *rate, *cumulative; /* at well * rows + row; the rate only after -fit_until */
  FitRange *unlimited;         /* the cumulative gas without a limit, at well * (rows + 1) + time */
  FitRange *closing;           /* the time at which each well is closed */
  /* The rest is of all wells together. Months start at the history's end. */
  int months;
  double *month_time, *month_gas[FIT_LEVELS], *month_water;
  double produced; /* up to -fit_until */
  FitRange holdout, ultimate, remaining, npv, end;
  FitArps decline;
} FitOutlook;

void FitOutlookFind(FitJob *job, const FitHistory *history, const FitFan *fan, FitTerms terms,
                    FitOutlook *outlook);

/* The cumulative gas of all wells in one case. */
double FitOutlookGas(const FitOutlook *outlook, int level, double time);
