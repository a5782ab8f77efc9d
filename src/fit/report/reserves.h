/* What a well's results say of its reserves: remaining gas, money, months and Arps segments. */
#pragma once
#include "fit/report/outlook.h"
#include "fit/report/write.h"

/* Their keys of fit.json. */
void FitReservesWriteKeys(const FitOutlook *outlook, ShaleJson *json);
/* monthly.csv and decline.csv. Leaves a failure in the job's message. */
bool FitReservesWriteTables(FitJob *job, FitOutlook *outlook);
/* Their lines of the terminal's table. */
void FitReservesShow(FitJob *job, const FitOutlook *outlook);

/* The rows of a monthly.csv. Months count from 1, or are calendar months from that of the date. */
void FitWriteMonths(FILE *file, double date, int months, double *const gas[FIT_LEVELS],
                    const double water[]);
