/* What has changed since an earlier fit of the well: that in -compare_with, or else the one whose
   results are about to be replaced. */
#pragma once
#include "fit/report/outlook.h"
#include "text/json.h"

typedef struct {
  ShaleJsonValue earlier; /* its fit.json; empty if there is none to compare with */
  /* The same options gave the same results before, so that fit's comparison is kept. */
  bool repeated;
  FitRange expected; /* what it forecast for the time that the history has gained; else NaN */
  int line_count;
  const char *lines[8]; /* the change in words */
} FitChange;

/* Before the fit. Leaves a mistake in the job's message. */
void FitChangeRead(FitJob *job, const char *name, const FitHistory *history, FitChange *change);
void FitChangeDescribe(FitJob *job, const FitOutlook *outlook, FitChange *change);
/* The keys options and change of fit.json. */
void FitChangeWriteKeys(FitJob *job, const FitOutlook *outlook, const FitChange *change,
                        ShaleJson *json);
/* The earlier P50 of the ultimate gas, or NaN. */
double FitChangeEarlierGas(const FitChange *change);
