/* The typical well of a group, by month on production and for 1,000 ft of lateral. */
#pragma once
#include "fit/report/field_well.h"

#define FIT_TYPE_LENGTH (1000 * FIT_FOOT)
#define FIT_TYPE_WELLS_HEADER                                                                      \
  "group,month,wells,wells_with_history,mean_mscf_per_1000ft,p90_mscf_per_1000ft,"                 \
  "p50_mscf_per_1000ft,p10_mscf_per_1000ft\n"

static inline bool FitIsTypical(const FitFieldWell *well)
{
  return well->ages > 0 && well->lateral_length > 0;
}

/* The group's rows of type_wells.csv, from those of its wells that are typical. */
void FitTypeWellWrite(FitJob *job, const char *group, int count, const FitFieldWell wells[],
                      FILE *file);
