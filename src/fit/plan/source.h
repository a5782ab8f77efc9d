/* What a plan takes from a fit's folder: the well, its samples, its pressures and its forecast. */
#pragma once
#include "fit/forecast/fan.h"
#include "fit/pad/pad.h"

typedef struct {
  FitJob well; /* the options of the fit */
  const char *folder, *name;
  bool of_pad; /* the well was fitted together with its neighbours */
  FitParameters parameters;
  bool *open;       /* whether the history left the parameter to its prior */
  int sample_count; /* without the best fit, which is sample 0 */
  double *values;   /* at sample * parameters + parameter */
  double spacing, fitted_until, initial_pressure, lowest_rate, water_ratio;
  /* The well's life, in periods that grow with time. A pressure of 0 shuts it. */
  int period_count;
  double *time, *pressure;
  /* The fit's cumulative gas, and its best run's, at the earlier of its end and the plan's. */
  double forecast_time, matched;
  FitRange forecast;
} PlanSource;

/* end is the plan's -time_end, or NaN for the fit's. Leaves a mistake in the job's message. */
bool PlanSourceRead(FitJob *job, const char *folder, double end, PlanSource *source);
void PlanSourceClear(PlanSource *source);

FitElement PlanSourceWell(PlanSource *source, int sample);
/* Gives the input that sample's gas and rock, but for what the element holds. */
PetscErrorCode PlanSourceFill(const PlanSource *source, int sample, ShaleInput input);

/* A cumulative curve between its count + 1 points, linear in the root of time. */
double PlanInterpolate(int count, const double time[], const double values[], double at);
