/* -history_check: reads and audits a history, and writes it as a clean table. */
#pragma once
#include "fit/job.h"

/* For one rank. Prints the reading, and writes clean_history.csv and audit.json into the job's
   folder. Leaves a mistake in the job's message if no well could be read. */
bool FitHistoryCheck(FitJob *job, bool quiet);
