/* All that a fit has found. */
#pragma once
#include "fit/forecast/fan.h"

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
  double *hyperbolic; /* rates, at well * rows + row */
  int match_runs;
  const char *name;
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

/* Adds the warnings about the result. */
void FitReview(FitResult *result);
