/* A mean of the wells that still have data would change whenever one drops out: young wells leave
   early, and poor ones are closed. So every well counts in every month: with its history, then with
   its P50 forecast, and with 0 once it is closed. P90, P50 and P10 are percentiles of the wells'
   cumulative gas, and a month holds what each of those gains. */
#include "fit/report/type_wells.h"
#include "fit/report/write.h"

void FitTypeWellWrite(FitJob *job, const char *group, int count, const FitFieldWell wells[],
                      FILE *file)
{
  double *values = FitAllocate(job, (size_t)count, sizeof *values), mean_before = 0;
  FitRange before = {{0}};

  for (int month = 0;; month++) {
    int used = 0, observed = 0;
    double mean = 0;

    for (const FitFieldWell *well = wells; well < wells + count; well++) {
      if (!FitIsTypical(well)) continue;
      if (month == well->ages) return;
      mean += values[used++] = well->by_age[month] * FIT_TYPE_LENGTH / well->lateral_length;
      observed += well->history_end > (month + 0.9) * FIT_MONTH;
    }
    if (!used) return;
    const FitRange range = FitRangeOf(used, values);

    FitWriteCsvText(file, group);
    (void)fprintf(file, ",%d,%d,%d", month + 1, used, observed);
    FitWriteCsvNumber(file, (mean - mean_before) / used / FIT_MSCF);
    for (int k = 0; k < FIT_LEVELS; k++)
      FitWriteCsvNumber(file, (range.at[k] - before.at[k]) / FIT_MSCF);
    (void)fputc('\n', file);
    mean_before = mean;
    before = range;
  }
}
