/* A workbook's sheet of well data, with a name and a value in each row. */
#pragma once
#include "fit/job.h"

/* Adds the sheet's values to the job as options, where the user gave none. */
void FitSheetRead(FitJob *job, bool with_pipes);
