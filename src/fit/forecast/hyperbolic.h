/* The decline curve that engineers would fit to the same rates, for comparison. */
#pragma once
#include "fit/history/periods.h"

/* Fills one well's part of rates, at well * rows + row. It is 0 while the well is shut, and NaN
   before its peak or if too few periods follow that. */
PetscErrorCode FitHyperbolic(FitJob *job, const FitHistory *history, const FitPeriods *periods,
                             int well, double rates[]);
