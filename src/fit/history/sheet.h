/* A workbook's sheet of well data, with a name and a value in each row. */
#pragma once
#include "fit/job.h"

/* The barrels per MMscf at which the oil has the energy of the gas. */
#define FIT_OIL_WELL_YIELD (1e3 / 6)

/* What the sheet tells besides options, in SI; NaN where it is silent. */
typedef struct {
  double line_pressure;   /* or else the separator's */
  double proppant, fluid; /* pumped in all: kg and m^3 */
  double stages;
} FitFacts;

/* Adds the sheet's values to the job as options, where the user gave none. */
FitFacts FitSheetRead(FitJob *job, bool with_pipes);
