/* What the accuracy is about: each well's cumulative gas, rate and drawdown at the plan's targets.
   A case without wells is judged by its boundaries. */
#pragma once
#include "simulation/run.h"

enum { SHALE_READ_GAS, SHALE_READ_RATE, SHALE_READ_DRAWDOWN, SHALE_QUANTITIES };

typedef struct {
  double values[SHALE_QUANTITIES];
  double scales[SHALE_QUANTITIES]; /* what an error is a fraction of */
  double sensitivity; /* the expected error here, over that of cumulative gas in linear flow */
} ShaleReading;

typedef struct {
  size_t targets, sources;
  ShaleReading *items; /* [targets][sources] */
} ShaleReadings;

/* From a finished run. Replaces what the readings hold. */
PetscErrorCode ShaleReadingsTake(const ShaleRun *run, ShaleReadings *readings);
PetscErrorCode ShaleReadingsClear(ShaleReadings *readings);

/* By how much the first reading exceeds the second, as a fraction of that one's scale. */
static inline double ShaleReadingChange(const ShaleReading *from, const ShaleReading *to,
                                        int quantity)
{
  const double change = from->values[quantity] - to->values[quantity];

  return change == 0 ? 0 : change / fmax(to->scales[quantity], 1e-3 * fabs(change));
}
