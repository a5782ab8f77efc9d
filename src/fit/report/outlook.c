#include "fit/report/outlook.h"

static const double shares[FIT_LEVELS] = {0.1, 0.5, 0.9};

/* A kernel estimate of each quantile p: the mean of the sorted values, with weights that fall
   linearly to 0 at p +- p (1 - p) / 2. One path alone would put its noise into each month's gas. */
static FitRange SmoothRange(int count, double values[])
{
  FitRange range = FitRangeOf(count, values);

  for (int k = 0; k < FIT_LEVELS; k++) {
    const double width = shares[k] * (1 - shares[k]) / 2;
    double sum = 0, weights = 0;

    for (int i = 0; i < count; i++) {
      const double weight = fmax(0, width - fabs((i + 0.5) / count - shares[k]));

      sum += weight * (values[i] - range.at[k]);
      weights += weight;
    }
    if (weights > 0) range.at[k] += sum / weights;
  }
  return range;
}

/* Up to -fit_until the cumulative gas is the observed. */
static void FindCases(FitJob *job, const FitFan *fan, int well, FitOutlook *outlook)
{
  const FitHistory *history = outlook->history;
  const int rows = history->rows.count;
  FitRange *cumulative = outlook->unlimited + well * (rows + 1);
  double *totals = FitAllocate(job, 2 * (size_t)fan->count, sizeof *totals);
  double *values = totals + fan->count, past = outlook->terms.earlier_gas[well];

  cumulative[0] = (FitRange){{past, past, past}};
  for (int row = 0; row < rows; row++) {
    const double length = FitLength(&history->rows, row);

    if (row < history->seen) {
      past += history->gas[well * rows + row];
      cumulative[row + 1] = (FitRange){{past, past, past}};
      continue;
    }
    for (int path = 0; path < fan->count; path++) {
      const double gas = FitFanPath(fan, path, well)[row];

      values[path] = gas / length;
      totals[path] += gas;
    }
    outlook->rate[well * rows + row] = FitRangeOf(fan->count, values);
    for (int path = 0; path < fan->count; path++) values[path] = past + totals[path];
    cumulative[row + 1] = SmoothRange(fan->count, values);
  }
}

static double MeanRate(const FitSchedule *rows, const FitRange cumulative[], int level, int row)
{
  return (cumulative[row + 1].at[level] - cumulative[row].at[level]) / FitLength(rows, row);
}

/* Late rows span several months. Within one, the rate is linear, with the central difference of its
   neighbours as its slope, limited so that it stays between them (van Leer's MC limiter). */
static double Slope(const FitHistory *history, const FitRange cumulative[], int level, int row)
{
  const FitSchedule *rows = &history->rows;

  if (row <= history->observed) return 0;
  const int next = PetscMin(row + 1, rows->count - 1);
  const double rate = MeanRate(rows, cumulative, level, row);
  const double before = rate - MeanRate(rows, cumulative, level, row - 1);
  const double after = MeanRate(rows, cumulative, level, next) - rate;
  const double slope = (before + after) / (FitMiddle(rows, next) - FitMiddle(rows, row - 1));
  const double room = next > row ? fmin(fabs(before), fabs(after)) : fmin(fabs(before), rate / 8);

  return before * after < 0 ? 0
                            : copysign(fmin(fabs(slope), 2 * room / FitLength(rows, row)), slope);
}

static double WellGas(const FitOutlook *outlook, int well, int level, double time)
{
  const FitSchedule *rows = &outlook->history->rows;
  const FitRange *cumulative = outlook->unlimited + well * (rows->count + 1);
  int row = 0;

  time = fmax(rows->time[0], fmin(time, outlook->closing[well].at[level]));
  for (int end = rows->count; end - row > 1;)
    *(rows->time[(row + end) / 2] <= time ? &row : &end) = (row + end) / 2;
  return cumulative[row].at[level] +
         (time - rows->time[row]) *
             (MeanRate(rows, cumulative, level, row) +
              Slope(outlook->history, cumulative, level, row) * (time - rows->time[row + 1]) / 2);
}

double FitOutlookGas(const FitOutlook *outlook, int level, double time)
{
  double gas = 0;

  for (int w = 0; w < outlook->history->well_count; w++) gas += WellGas(outlook, w, level, time);
  return gas;
}

/* Returns the times of the history's rows, followed by those of the months. */
static double *ListMonths(FitJob *job, FitOutlook *outlook)
{
  const FitHistory *history = outlook->history;
  const double end = history->rows.time[history->rows.count];
  const size_t most = (size_t)(end / (28 * FIT_DAY)) + 3;
  double *time = FitAllocate(job, (size_t)history->observed + most, sizeof *time);
  double *month = outlook->month_time = time + history->observed;

  memcpy(time, history->rows.time, ((size_t)history->observed + 1) * sizeof *time);
  for (; *month < end; month++, outlook->months++) {
    const double next = FitNextMonth(outlook->terms.start, *month);

    month[1] = next < end - 1 ? next : end;
  }
  for (int k = 0; k < FIT_LEVELS; k++) outlook->month_gas[k] = FitAllocate(job, most, sizeof *time);
  outlook->month_water = FitAllocate(job, most, sizeof *time);
  return time;
}

/* Closes one case of a well at its economic limit, and adds it to the totals. */
static void Value(FitJob *job, const double time[], int well, int level, FitOutlook *outlook)
{
  const FitHistory *history = outlook->history;
  const FitTerms *terms = &outlook->terms;
  const int count = history->observed + outlook->months, rows = history->rows.count;
  double *gas = FitAllocate(job, (size_t)count, sizeof *gas);
  const FitProduction production = {count, time, gas, fmax(0, terms->water_ratio[well])};
  double *closing = &outlook->closing[well].at[level];

  *closing = time[count];
  for (int i = 0; i < count; i++)
    gas[i] = fmax(0, WellGas(outlook, well, level, time[i + 1]) -
                         WellGas(outlook, well, level, time[i]));
  *closing = FitEconomicEnd(&terms->economics, production, outlook->month_time[0]);
  outlook->end.at[level] = fmax(outlook->end.at[level], *closing);
  outlook->npv.at[level] += FitPresentValue(&terms->economics, production, terms->as_of, *closing);
  for (int m = 0; m < outlook->months; m++) {
    const double produced = fmax(0, WellGas(outlook, well, level, outlook->month_time[m + 1]) -
                                        WellGas(outlook, well, level, outlook->month_time[m]));

    outlook->month_gas[level][m] += produced;
    if (level == FIT_P50) outlook->month_water[m] += produced * terms->water_ratio[well];
  }
  for (int row = 0; row < rows; row++) {
    outlook->cumulative[well * rows + row].at[level] =
        WellGas(outlook, well, level, history->rows.time[row + 1]);
    if (*closing < FitMiddle(&history->rows, row)) outlook->rate[well * rows + row].at[level] = 0;
  }
}

void FitOutlookFind(FitJob *job, const FitHistory *history, const FitFan *fan, FitTerms terms,
                    FitOutlook *outlook)
{
  const size_t wells = (size_t)history->well_count, rows = (size_t)history->rows.count;

  *outlook = (FitOutlook){.history = history,
                          .terms = terms,
                          .rate = FitAllocate(job, wells * rows, sizeof(FitRange)),
                          .cumulative = FitAllocate(job, wells * rows, sizeof(FitRange)),
                          .unlimited = FitAllocate(job, wells * (rows + 1), sizeof(FitRange)),
                          .closing = FitAllocate(job, wells, sizeof(FitRange))};
  const double *time = ListMonths(job, outlook);

  for (int w = 0; w < history->well_count; w++) {
    FindCases(job, fan, w, outlook);
    for (int k = 0; k < FIT_LEVELS; k++) Value(job, time, w, k, outlook);
  }
  outlook->produced = FitOutlookGas(outlook, FIT_P50, history->rows.time[history->seen]);
  for (int k = 0; k < FIT_LEVELS; k++) {
    outlook->ultimate.at[k] = FitOutlookGas(outlook, k, INFINITY);
    outlook->remaining.at[k] = outlook->ultimate.at[k] - FitOutlookGas(outlook, k, terms.as_of);
    outlook->holdout.at[k] = FitOutlookGas(outlook, k, history->rows.time[history->observed]) -
                             FitOutlookGas(outlook, k, history->rows.time[history->seen]);
  }
  /* Where the high case's gas comes before -as_of, or loses money, the cases change places. */
  PetscCallAbort(PETSC_COMM_SELF, PetscSortReal(FIT_LEVELS, outlook->remaining.at));
  PetscCallAbort(PETSC_COMM_SELF, PetscSortReal(FIT_LEVELS, outlook->npv.at));
  outlook->decline = FitArpsOf(
      job, (FitProduction){outlook->months, outlook->month_time, outlook->month_gas[FIT_P50], 0});
}
