/* What a fit writes and prints. The first rank alone calls these. */
#pragma once
#include "fit/report/result.h"

/* fit.json, the tables and best.opts. Leaves a failure in the job's message. */
void FitWriteFiles(FitResult *result);
/* With quiet, only the warnings. */
void FitShow(FitResult *result, bool quiet);
