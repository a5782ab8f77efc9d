#pragma once
#include "case/tables/production_columns.h"
#include "case/tables/schedule.h"

/* Turns the volumes or cumulative volumes in one well's controls, which are sorted by time and hold
   them in place of rates, into the rates that produce them. A control's time becomes the start of
   its period. start is the moment of time 0, or NaN without dates. Returns how the periods were
   taken, or NULL if one row cannot tell its period. */
const char *ShaleVolumesToRates(ShaleControl *controls, size_t count, ShaleGasKind kind,
                                double start);

/* Records leave out the days or months without production. This copies one well's volumes to
   filled, which has room for twice as many, with a shut row after each gap's start. Returns how
   many. */
size_t ShaleVolumesFillGaps(const ShaleControl *controls, size_t count, double start,
                            ShaleControl *filled);
