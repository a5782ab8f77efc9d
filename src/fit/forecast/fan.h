/* P90, P50 and P10 of the forecast. P90 is the low one. */
#pragma once
#include "fit/forecast/samples.h"

enum { FIT_P90, FIT_P50, FIT_P10, FIT_LEVELS };

typedef struct {
  double at[FIT_LEVELS];
} FitRange;

typedef struct {
  FitRange *rate, *cumulative; /* at well * rows + row */
  FitRange holdout, ultimate;  /* of all wells together */
  double model_error;
} FitFan;

void FitFanFind(const FitMatch *match, const FitSamples *samples, FitFan *fan);

/* It sorts the values. */
FitRange FitRangeOf(int count, double values[]);
