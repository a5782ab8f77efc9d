/* A workbook's sheet of well data, with a name and a value in each row. */
#pragma once
#include "fit/job.h"

/* The barrels per MMscf at which the oil has the energy of the gas. */
#define FIT_OIL_WELL_YIELD (1e3 / 6)

/* Adds the sheet's values to the job as options, where the user gave none. */
void FitSheetRead(FitJob *job, bool with_pipes);
