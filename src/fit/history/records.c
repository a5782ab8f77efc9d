#include "fit/history/records.h"
#include "case/history/audit.h"

#define BARREL 0.158987294928

bool FitTableRead(FitJob *job, ShaleHistory *table)
{
  const ShaleTextOptions text = FitTextOptions(job);
  const ShaleHistoryOptions options = {
      .dates = {FitText(job, "-start_date"), FitText(job, "-date_order")},
      .well = FitText(job, "-history_well"),
      .repeats = FitText(job, "-repeated_rows"),
      .pressure_base = FitNumber(job, "-pressure_base"),
      .needs_wellhead = !FitText(job, "-flowing_pressure")};

  *table = (ShaleHistory){0};
  if (options.repeats && strcasecmp(options.repeats, "sum") != 0 &&
      strcasecmp(options.repeats, "last") != 0)
    ShaleFail(&job->message, "-repeated_rows %.60s: choose sum or last", options.repeats);
  return !job->message.text[0] &&
         ShaleHistoryRead(job->path, &text, "-history", FitText(job, "-history_sheet"),
                          FitText(job, "-history_columns"), &options, table, &job->message);
}

/* A case of the user's own may have other wells, so its clock is that of the file. */
static double TimeZero(FitJob *job, const ShaleHistory *table, size_t first, size_t count)
{
  double zero = INFINITY;

  if (isnan(table->date) ? FitHasOwnCase(job) : FitText(job, "-start_date") != NULL) return 0;
  for (const ShaleWellHistory *well = table->wells + first; well < table->wells + first + count;
       well++)
    if (well->first < well->count) zero = fmin(zero, well->periods[well->first].start);
  return zero;
}

/* Of a period that starts before time 0, only the share after it. */
static FitRecord RecordOf(const ShalePeriod *period, double zero, const char *well)
{
  const double length = period->end - period->start, start = fmax(0, period->start - zero);
  const double share = (period->end - zero - start) / length;
  const double *pressure = period->pressure;
  const bool either = isnan(pressure[SHALE_GAUGE_WELLHEAD]);

  return (FitRecord){.well = well,
                     .start = start,
                     .end = period->end - zero,
                     .on = share * period->on,
                     .rate = period->gas < 0 ? NAN : period->gas / length,
                     .pressure = pressure[SHALE_GAUGE_BOTTOM],
                     .line_pressure = pressure[SHALE_GAUGE_LINE],
                     .oil = share * period->oil / BARREL,
                     .surface = {[SHALE_WELLHEAD] = pressure[SHALE_GAUGE_WELLHEAD],
                                 [SHALE_TUBING] = either ? pressure[SHALE_GAUGE_TUBING] : NAN,
                                 [SHALE_CASING] = either ? pressure[SHALE_GAUGE_CASING] : NAN,
                                 [SHALE_WATER] = period->water / length},
                     .line = period->line};
}

static bool TakeWell(FitJob *job, const ShaleHistory *table, const ShaleWellHistory *well,
                     double zero, FitRecords *all)
{
  FitSeries *series = &all->wells[all->count++];
  const char *start = FitText(job, "-start_date");
  double early = 0, date = table->date;

  if (well->refusal) return ShaleFail(&job->message, "%s", well->refusal);
  if (isnan(date) && start)
    ShaleDateOption("-start_date", start, FitText(job, "-date_order"), &date, &job->message);
  *series = (FitSeries){.records = FitAllocate(job, well->count, sizeof(FitRecord)),
                        .name = FitFormat(job, "%s", well->name),
                        .id = FitFormat(job, "%s", well->id),
                        .date = date + zero,
                        .earlier_time = well->earlier_time};
  all->dropped += (int)well->account.repeats;
  for (const ShalePeriod *period = well->periods + well->first;
       period < well->periods + well->count; period++) {
    early += fmax(0, period->gas) *
             fmin(1, fmax(0, zero - period->start) / (period->end - period->start));
    if (period->end > zero) series->records[series->count++] = RecordOf(period, zero, series->name);
    else all->dropped++;
  }
  series->earlier_gas = well->earlier_gas + early;
  if (early > 0) {
    series->earlier_time =
        zero - well->periods[well->first].start + (well->earlier_gas > 0 ? well->earlier_time : 0);
    ShaleWarn(&job->notices, "rows_before_start",
              "%s: %.0f Mscf lie before -start_date. They count as produced, but are not fitted",
              table->path, early / FIT_MSCF);
  }
  ShaleNoticesAppend(&job->notices, &well->notices);
  return series->count >= 2 || ShaleFail(&job->message, "%s%s%.60s: %s", table->path,
                                         well->name[0] ? ", well " : "", well->name,
                                         well->first == well->count ? "no row has gas"
                                         : series->count            ? "one row is no history"
                                                                    : "no row lies after time 0");
}

static bool IsAtWellhead(const FitRecords *records)
{
  bool head = false;

  for (const FitSeries *series = records->wells; series < records->wells + records->count; series++)
    for (const FitRecord *record = series->records; record < series->records + series->count;
         record++) {
      if (record->pressure > 0) return false;
      for (int c = 0; c < SHALE_WATER; c++) head |= record->surface[c] > 0;
    }
  return head;
}

bool FitRecordsTake(FitJob *job, const ShaleHistory *table, size_t first, size_t count,
                    FitRecords *records)
{
  const double zero = TimeZero(job, table, first, count);
  ShaleNotices lines = {0};
  bool ok = true;

  *records = (FitRecords){.wells = FitAllocate(job, count, sizeof *records->wells)};
  ShaleNoticesAppend(&job->notices, &table->notices);
  ShaleNote(&lines, "%s", table->columns);
  for (size_t w = first; ok && w < first + count; w++) {
    ok = TakeWell(job, table, &table->wells[w], zero, records);
    ShaleWellDescribe(table, &table->wells[w], &lines);
  }
  records->at_wellhead = ok && !FitText(job, "-flowing_pressure") && IsAtWellhead(records);
  records->audit = (const char **)FitAllocate(job, lines.count, sizeof *records->audit);
  for (size_t i = 0; i < lines.count; i++)
    records->audit[records->audit_count++] = FitFormat(job, "%s", lines.items[i].text);
  ShaleNoticesClear(&lines);
  return ok;
}

bool FitRecordsRead(FitJob *job, FitRecords *records)
{
  ShaleHistory table;
  const bool ok = FitTableRead(job, &table) && FitRecordsTake(job, &table, 0, table.count, records);

  ShaleHistoryDestroy(&table);
  return ok;
}
