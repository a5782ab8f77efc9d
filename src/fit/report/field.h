/* The results of many wells: wells.csv, field.json, type_wells.csv and the field's monthly.csv. The
   first rank alone calls these. */
#pragma once
#include "fit/report/field_well.h"

/* Leaves a failure in the job's message. Unless quiet, it prints the totals. */
bool FitFieldWrite(FitJob *job, int count, const FitFieldWell wells[], bool quiet);
