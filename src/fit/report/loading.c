#include "fit/report/loading.h"
#include "fit/history/wellhead.h"
#include "fit/report/write.h"

#define INCH (FIT_FOOT / 12)
#define USUAL_TUBING (1.995 * INCH) /* the inside of 2 3/8 in tubing */

/* The last time at which a case's rate falls through the critical one, between the middles of two
   rows. Of the history, only the rows that were fitted count. */
static double Crossing(const FitOutlook *outlook, const double critical[], int well, int level,
                       double *rate)
{
  const FitHistory *history = outlook->history;
  const FitSchedule *rows = &history->rows;
  const FitRange *cumulative = outlook->unlimited + well * (rows->count + 1);
  double crossing = 0, before = -1, time_before = 0;

  *rate = NAN;
  for (int row = 0; row < rows->count && rows->time[row] < outlook->closing[well].at[level];
       row++) {
    const double gas = cumulative[row + 1].at[level] - cumulative[row].at[level];
    const double excess = gas / FitLength(rows, row) - critical[row], time = FitMiddle(rows, row);

    if (!(gas > 0) || isnan(excess) ||
        (row < history->seen && !history->used[well * rows->count + row]))
      continue;
    if (excess >= 0) crossing = NAN;
    else if (before >= 0)
      crossing = time_before + (time - time_before) * before / (before - excess);
    if (excess >= 0 || before >= 0 || isnan(*rate)) *rate = critical[row];
    before = excess;
    time_before = time;
  }
  return crossing < outlook->closing[well].at[level] && !isnan(*rate) ? crossing : NAN;
}

static FitLoading OfWell(FitJob *job, const FitOutlook *outlook, const double pressures[], int well,
                         double curve[])
{
  const FitSchedule *rows = &outlook->history->rows;
  const FitPipes pipes = FitPipesOf(job, outlook->history->names[well]);
  const double temperature = pipes.wellbore.bottom_temperature;
  FitLoading loading = {0};

  for (int criterion = FIT_CRITERIA; criterion-- > 0;) {
    for (int row = 0; row < rows->count; row++) {
      const double pressure = pressures[well * rows->count + row];
      const ShaleWellbore bore = FitPipesAt(&pipes, FitMiddle(rows, row));

      loading.diameter = bore.tubing_diameter > 0 ? bore.tubing_diameter : bore.casing_diameter;
      loading.assumed = isnan(loading.diameter);
      if (loading.assumed) loading.diameter = USUAL_TUBING;
      curve[row] = pressure > 0
                       ? ShaleCriticalRate(criterion == FIT_TURNER ? SHALE_LOADING_TURNER
                                                                   : SHALE_LOADING_COLEMAN,
                                           &pipes.gas, pressure, temperature, loading.diameter)
                       : NAN;
    }
    for (int k = 0; k < FIT_LEVELS; k++) {
      double rate;

      loading.time[criterion].at[k] = Crossing(outlook, curve, well, k, &rate);
      if (k == FIT_P50) loading.rate[criterion] = rate;
    }
  }
  return loading;
}

const char *FitLoadingText(FitJob *job, const FitOutlook *outlook, const FitLoading *loading)
{
  const double time = loading->time[FIT_TURNER].at[FIT_P50];
  const char *rate =
      FitFormat(job, "Turner's critical rate for liquid loading, %.0f Mscf/d in %s of %.4g in",
                loading->rate[FIT_TURNER] / FIT_MSCF_PER_DAY,
                loading->assumed ? "an assumed tubing" : "a pipe", loading->diameter / INCH);

  if (isnan(time)) return FitFormat(job, "The P50 stays above %s", rate);
  return FitFormat(job, "From %s on, the %s is below %s", FitWhen(job, outlook->terms.start, time),
                   time < outlook->month_time[0] ? "well" : "P50", rate);
}

void FitLoadingFind(FitJob *job, const FitOutlook *outlook, const double pressures[],
                    FitLoading *loading)
{
  const FitHistory *history = outlook->history;
  double *curve =
      FitAllocate(job, (size_t)history->well_count * (size_t)history->rows.count, sizeof *curve);

  for (int w = 0; w < history->well_count; w++) {
    const FitLoading own = OfWell(job, outlook, pressures, w, curve + w * history->rows.count);

    if (!w ||
        own.time[FIT_TURNER].at[FIT_P50] < fmin(INFINITY, loading->time[FIT_TURNER].at[FIT_P50]))
      *loading = own;
  }
  loading->curve = curve;
  if (!loading->assumed && loading->time[FIT_COLEMAN].at[FIT_P50] < outlook->month_time[0])
    ShaleWarn(&job->notices, "liquid_loading",
              "%s, and now below Coleman's too. The model knows no loading, and the forecast no "
              "cure for it",
              FitLoadingText(job, outlook, loading));
}

void FitLoadingWriteKeys(const FitOutlook *outlook, const FitLoading *loading, ShaleJson *json)
{
  if (isnan(loading->rate[FIT_TURNER])) return;
  ShaleJsonOpen(json, "liquid_loading", '{');
  ShaleJsonNumber(json, "diameter_in", loading->diameter / INCH);
  ShaleJsonFlag(json, "diameter_assumed", loading->assumed);
  for (int criterion = 0; criterion < FIT_CRITERIA; criterion++) {
    ShaleJsonOpen(json, criterion == FIT_TURNER ? "turner" : "coleman", '{');
    ShaleJsonNumber(json, "critical_mscf_per_day", loading->rate[criterion] / FIT_MSCF_PER_DAY);
    for (int k = 0; k < FIT_LEVELS; k++) {
      const double time = loading->time[criterion].at[k];

      FitWriteTime(json, FitLevelNames[k], time, FitDayOf(outlook->terms.start, time).text);
    }
    ShaleJsonClose(json, '}');
  }
  ShaleJsonClose(json, '}');
}
