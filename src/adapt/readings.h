/* What the accuracy is about: each well's cumulative gas, rate and drawdown at the plan's targets.
   A case without wells is judged by its boundaries. */
#pragma once
#include "simulation/run.h"

enum { SHALE_READ_GAS, SHALE_READ_RATE, SHALE_READ_DRAWDOWN, SHALE_QUANTITIES };

/* All doubles, since a search stores these as a table. */
typedef struct {
  double values[SHALE_QUANTITIES];
  double scales[SHALE_QUANTITIES]; /* what an error is a fraction of */
  double sensitivity; /* the expected error here, over that of cumulative gas in linear flow */
  double quantity;    /* the one that is so sensitive */
} ShaleReading;

typedef struct {
  size_t targets, sources;
  ShaleReading *items; /* [targets][sources] */
} ShaleReadings;

/* The greatest of some errors, and where it is. */
typedef struct {
  double error;
  size_t reading;
  int quantity;
} ShaleWorst;

/* Zeros, in place of what the readings hold. */
PetscErrorCode ShaleReadingsInit(const ShaleCase *description, const ShalePlan *plan,
                                 ShaleReadings *readings);
/* From a finished run. */
PetscErrorCode ShaleReadingsTake(const ShaleRun *run, ShaleReadings *readings);
PetscErrorCode ShaleReadingsClear(ShaleReadings *readings);

/* By how much each of the first's values exceeds the second's, as a fraction of that one's scale.
   changes is [readings][quantities]. */
void ShaleReadingsChanges(const ShaleReadings *from, const ShaleReadings *to, double changes[]);

/* As in "the rate of well a at 2 yr". */
ShaleMessage ShaleWorstDescribe(const ShaleCase *description, const ShalePlan *plan,
                                ShaleWorst worst);

static inline void ShaleWorstAdd(ShaleWorst *worst, double error, size_t reading, int quantity)
{
  if (error > worst->error) *worst = (ShaleWorst){error, reading, quantity};
}
