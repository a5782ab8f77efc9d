/* -gas_price: one price, or a table of them over time. */
#pragma once
#include "fit/job.h"

/* Price i, per mol, holds from time i on. The first also holds before its time. */
typedef struct {
  int count; /* 0 without -gas_price */
  double *time, *price;
  bool dated; /* their table has dates */
} FitPrices;

/* start is the date of time 0, or NaN. Leaves a mistake in the job's message. */
bool FitPricesRead(FitJob *job, double start, FitPrices *prices);
