/* What a well's true neighbours do to it. A well's element stands for an endless row of its twins,
   which start and stop with it. So its gas in the pad is the element's times

     I(t) = (its gas in the pad's slice) / (its gas in the slice of that endless row).

   Both slices have the same coarse cells and steps, whose errors thus cancel. */
#pragma once
#include "fit/pad/wells.h"

/* A pad's standardised parameters are each well's in turn, and then one for the error of the model
   of interference: with that standardised a, ln I is multiplied by exp(FIT_INTERFERENCE_ERROR a).
 */
#define FIT_INTERFERENCE_ERROR 0.25

static inline int FitPadScoreCount(const FitPadWells *pad)
{
  return pad->count * pad->size + 1;
}

/* The runs of the whole pad so far, each with those of its wells' endless rows. */
typedef struct {
  int count, resumed, failed;
  ShaleMessage failure; /* why the first of those failed */
  FitJournal journal;   /* on the first rank */
} FitSlices;

/* Collective. For each of count sets of standardised parameters, logs takes ln I in the first so
   many steps, at (set * wells + well) * pad->steps.count + step, without that error. A run that
   fails leaves NaN. */
PetscErrorCode FitInterferenceFind(const FitPadWells *pad, int count, const double standardised[],
                                   int steps, double logs[], FitSlices *slices);

/* Multiplies a well's gas in the first count rows of a schedule on its own clock by I. logs are one
   set's, and error is the standardised a. */
void FitInterferenceApply(const FitPadWells *pad, int well, const double logs[], double error,
                          const FitSchedule *schedule, int count, double gas[]);
