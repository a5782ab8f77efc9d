/* The forecast as many equally likely paths, without an economic limit. */
#pragma once
#include "fit/forecast/samples.h"

/* P90 is the low value. */
enum { FIT_P90, FIT_P50, FIT_P10, FIT_LEVELS };

typedef struct {
  double at[FIT_LEVELS];
} FitRange;

typedef struct {
  int count, wells, rows;
  double *gas;
  double model_error;
} FitFan;

/* A well's gas in each of the history's rows. Only those after -fit_until are filled. */
static inline double *FitFanPath(const FitFan *fan, int path, int well)
{
  return fan->gas + ((size_t)path * (size_t)fan->wells + (size_t)well) * (size_t)fan->rows;
}

void FitFanFind(const FitMatch *match, const FitSamples *samples, FitFan *fan);

/* It sorts the values. */
FitRange FitRangeOf(int count, double values[]);
