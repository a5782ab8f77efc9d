#include "fit/history/spans.h"
#include "fit/quantile.h"
#include "text/dates.h"

#define SLACK 0.12      /* months differ in length by less than this share */
#define LONGEST_BLANK 2 /* more rows than this that are missing together are a shut-in */

/* The rows' usual distance, or 0 if they have none. */
static double UsualSpacing(FitJob *job, const FitSeries *series)
{
  const int count = series->count - 1;
  double *spacings = FitAllocate(job, (size_t)count, sizeof *spacings), usual;
  int regular = 0;

  for (int i = 0; i < count; i++)
    spacings[i] = series->records[i + 1].start - series->records[i].start;
  usual = FitMedian(count, spacings);
  for (int i = 0; i < count; i++) regular += fabs(spacings[i] - usual) <= SLACK * usual;
  return regular >= 0.7 * count && spacings[0] >= (1 - SLACK) * usual ? usual : 0;
}

static bool AreMonthEnds(const FitSeries *series, double origin)
{
  for (int i = 0; i < series->count; i++)
    if (ShaleDateSplit(origin + series->records[i].start + FIT_DAY).day != 1) return false;
  return true;
}

/* A blank shares the gas of the rows up to the next value, so it stays blank with them. */
static bool Difference(FitJob *job, FitSeries *series)
{
  double total = series->records[0].start > 0 ? 0 : fmax(0, series->records[0].rate);

  for (FitRecord *record = series->records; record < series->records + series->count; record++) {
    const double cumulative = record->rate;

    if (cumulative < total)
      return ShaleFail(&job->message, "%s:%ld: the cumulative gas falls", job->path, record->line);
    record->rate = cumulative - total;
    total = cumulative;
  }
  return true;
}

/* Each period starts at its row's time, or ends there. Irregular rates are readings, and hold
   halfway to their neighbours. */
static void SetPeriods(FitSeries *series, double usual, bool ending, bool readings)
{
  FitRecord *records = series->records;
  double before = NAN;

  for (int i = 0; i < series->count; i++) {
    const double time = records[i].start;
    const double ahead = i + 1 < series->count ? records[i + 1].start - time : time - before;
    const double behind = i ? time - before : usual > 0 ? fmin(time, (1 + SLACK) * usual) : time;
    double length = ending ? behind : ahead;

    if (usual > 0 && length >= (1 + SLACK) * usual) length = usual;
    records[i].start = ending ? time - length : time;
    records[i].end = ending ? time : time + length;
    if (readings) {
      records[i].start = i ? records[i - 1].end : fmax(0, time - ahead / 2);
      records[i].end = i + 1 < series->count ? time + ahead / 2 : time;
    }
    before = time;
  }
}

static void FillGaps(FitJob *job, double usual, FitSeries *series)
{
  FitRecord *filled = FitAllocate(job, 2 * (size_t)series->count, sizeof *filled);
  int count = 0, gaps = 0;

  for (int i = 0; i < series->count; i++) {
    FitRecord record = series->records[i];
    const double gap = count ? record.start - filled[count - 1].end : 0;

    if (record.end <= record.start) continue;
    if (gap > usual / 2 && usual > 0) {
      filled[count] = (FitRecord){.well = record.well,
                                  .start = filled[count - 1].end,
                                  .end = record.start,
                                  .rate = gap > (LONGEST_BLANK + 0.5) * usual ? 0 : NAN,
                                  .pressure = NAN};
      count++;
      gaps++;
    } else if (count) record.start = filled[count - 1].end;
    filled[count++] = record;
  }
  if (gaps)
    ShaleWarn(&job->notices, "rows_missing",
              "Rows are missing in %d places. Up to %d in a row are taken as blank, and more as a "
              "shut-in",
              gaps, LONGEST_BLANK);
  *series = (FitSeries){count, filled, filled->well, "", NAN, 0, NAN};
}

bool FitSpansFind(FitJob *job, ShaleGasKind kind, double origin, FitSeries *series)
{
  const FitRecord *first = series->records;
  const double usual = kind == SHALE_GAS_CUMULATIVE ? 0 : UsualSpacing(job, series);
  const bool dated = !isnan(origin), readings = kind == SHALE_GAS_RATE && usual == 0 && !dated;
  const bool month_ends = dated && kind != SHALE_GAS_CUMULATIVE && AreMonthEnds(series, origin);
  const bool ending = kind == SHALE_GAS_CUMULATIVE || month_ends ||
                      (!dated && (first->start > 0 || !(first->rate > 0)));

  if (kind == SHALE_GAS_CUMULATIVE && !Difference(job, series)) return false;
  for (int i = 0; month_ends && i < series->count; i++)
    series->records[i].start += ShaleDateSplit(origin).day * FIT_DAY;
  SetPeriods(series, usual, ending, readings);
  for (FitRecord *record = series->records; record < series->records + series->count; record++)
    if (kind != SHALE_GAS_RATE) record->rate /= record->end - record->start;
    else record->oil *= (record->end - record->start) / FIT_DAY;
  ShaleNote(&job->notices, "Each row stands for %s",
            readings     ? "the time halfway to its neighbours"
            : month_ends ? "its calendar month"
            : ending     ? "the period that ends at its time"
                         : "the period that starts at its time");
  FillGaps(job, usual, series);
  return true;
}
