/* When a well no longer lifts its water: the critical rates of Turner and of Coleman, at the
   bottom-hole pressure and the reservoir's temperature, and the times at which the cases fall below
   them for good. The forecast does not allow for what loading costs. */
#pragma once
#include "fit/report/outlook.h"
#include "text/json.h"

enum { FIT_TURNER, FIT_COLEMAN, FIT_CRITERIA };

/* With several wells, all but the curve are of the one that loads first. */
typedef struct {
  double *curve; /* Turner's rate, at well * rows + row; NaN where the well is shut */
  double diameter;
  bool assumed;                /* the diameter is */
  double rate[FIT_CRITERIA];   /* when the P50 case falls below it, or else when that ends */
  FitRange time[FIT_CRITERIA]; /* NaN if a case stays above it for as long as it flows */
} FitLoading;

/* pressures are the bottom-hole ones, at well * rows + row. */
void FitLoadingFind(FitJob *job, const FitOutlook *outlook, const double pressures[],
                    FitLoading *loading);
/* The key liquid_loading of fit.json. */
void FitLoadingWriteKeys(const FitOutlook *outlook, const FitLoading *loading, ShaleJson *json);
/* A sentence for the terminal. */
const char *FitLoadingText(FitJob *job, const FitOutlook *outlook, const FitLoading *loading);
