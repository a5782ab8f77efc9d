/* All that a fit has found. */
#pragma once
#include "fit/report/change.h"
#include "fit/report/loading.h"

#define FIT_STATUS_OK "ok"

typedef struct {
  FitJob job;
  FitRecords records;
  FitModel model;
  FitHistory history;
  FitPeriods periods;
  FitRuns runs;
  FitMatch match;
  FitSamples samples;
  FitFan fan;
  FitTerms terms;
  FitOutlook outlook;
  FitLoading loading;
  FitChange change;
  double *hyperbolic; /* rates, at well * rows + row */
  int match_runs;
  const char *name;
  bool length_assumed; /* neither an option nor the data sheet gives the lateral length */
  const char *status;  /* FIT_STATUS_OK, or why the forecast is not to be used */
} FitResult;

/* How a parameter's values are shown. */
typedef struct {
  const char *si, *field;
  double factor; /* the field unit in SI */
} FitUnits;

FitUnits FitUnitsOf(const FitParameter *parameter);
FitRange FitParameterRange(FitResult *result, int parameter);
/* Whether the data narrow the parameter's prior by less than a third. */
bool FitParameterIsOpen(const FitResult *result, int parameter);

bool FitHasHoldout(const FitResult *result);
double FitObservedHoldout(const FitResult *result);
double FitHyperbolicHoldout(const FitResult *result);

/* Adds the warnings about the result, and sets its status. */
void FitReview(FitResult *result);
