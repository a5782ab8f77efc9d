#include "fit/history/check.h"
#include "base/files.h"
#include "case/history/audit.h"
#include "fit/history/records.h"
#include "fit/report/write.h"
#include "text/dates.h"
#include "text/json.h"

#define BARREL 0.158987294928
enum { MOST_WELLS_SHOWN = 20 };

/* Which columns of the clean table have any value: time on, oil, water, and the gauges. */
enum { ON, OIL, WATER, GAUGE, OPTIONAL = GAUGE + SHALE_GAUGES };

static double Optional(const ShalePeriod *period, int column)
{
  if (column >= GAUGE) return period->pressure[column - GAUGE] / FIT_PSI;
  return column == ON ? period->on / FIT_DAY
                      : (column == OIL ? period->oil : period->water) / BARREL;
}

static void WriteNumber(FILE *file, double value)
{
  if (isnan(value)) (void)fputc(',', file);
  else (void)fprintf(file, ",%.11g", value);
}

static void WriteRows(FILE *file, const ShaleHistory *table, const ShaleWellHistory *well,
                      const bool present[OPTIONAL])
{
  double cumulative = well->earlier_gas;

  for (const ShalePeriod *p = well->periods + well->first; p < well->periods + well->count; p++) {
    FitWriteCsvText(file, well->name);
    if (!isnan(table->date))
      (void)fprintf(file, ",%s,%s", ShaleDateFormat(table->date + p->start).text,
                    ShaleDateFormat(table->date + p->end).text);
    WriteNumber(file, (p->start - well->periods[well->first].start) / FIT_DAY);
    WriteNumber(file, (p->end - well->periods[well->first].start) / FIT_DAY);
    WriteNumber(file, p->gas / FIT_MSCF);
    cumulative = ShaleKnownSum(cumulative, p->gas);
    WriteNumber(file, isnan(p->gas) ? NAN : cumulative / FIT_MSCF);
    for (int c = 0; c < OPTIONAL; c++)
      if (present[c]) WriteNumber(file, Optional(p, c));
    (void)fputc('\n', file);
  }
}

static bool WriteTable(FitJob *job, const ShaleHistory *table, const char *path)
{
  static const char *const names[OPTIONAL] = {"days_on",
                                              "oil_bbl",
                                              "water_bbl",
                                              "bottom_hole_pressure_psi",
                                              "wellhead_pressure_psi",
                                              "tubing_pressure_psi",
                                              "casing_pressure_psi",
                                              "line_pressure_psi"};
  const ShaleWellHistory *const end = table->wells + table->count;
  FILE *file = ShaleFileBegin(path, &job->message);
  bool present[OPTIONAL] = {false};

  if (!file) return false;
  for (const ShaleWellHistory *well = table->wells; well < end; well++)
    for (size_t i = well->first; i < well->count; i++)
      for (int c = 0; c < OPTIONAL; c++) present[c] |= Optional(&well->periods[i], c) > 0;
  (void)fprintf(file, "well%s,start_day,end_day,gas_mscf,cumulative_gas_mscf",
                isnan(table->date) ? "" : ",start_date,end_date");
  for (int c = 0; c < OPTIONAL; c++)
    if (present[c]) (void)fprintf(file, ",%s", names[c]);
  (void)fputc('\n', file);
  for (const ShaleWellHistory *well = table->wells; well < end; well++)
    WriteRows(file, table, well, present);
  return ShaleFileEnd(file, path, &job->message);
}

static void WriteNotices(ShaleJson *json, const ShaleNotices *notices)
{
  static const char *const keys[] = {"notes", "warnings", "warning_codes"};

  for (int k = 0; k < 3; k++) {
    ShaleJsonOpen(json, keys[k], '[');
    for (const ShaleNotice *notice = notices->items; notice < notices->items + notices->count;
         notice++)
      if (notice->warning == (k > 0))
        ShaleJsonText(json, NULL, k == 2 ? notice->code : notice->text);
    ShaleJsonClose(json, ']');
  }
}

static const char *Status(const ShaleWellHistory *well)
{
  return well->refusal ? well->refusal : well->first == well->count ? "no row has gas" : NULL;
}

static void WriteWell(ShaleJson *json, const ShaleHistory *table, const ShaleWellHistory *well)
{
  ShaleNotices lines = {0};

  ShaleJsonOpen(json, NULL, '{');
  ShaleJsonText(json, "well", well->name);
  ShaleJsonText(json, "id", well->id);
  ShaleJsonText(json, "status", Status(well) ? Status(well) : "ok");
  if (!Status(well)) {
    const double start = well->periods[well->first].start;

    if (!isnan(table->date))
      ShaleJsonText(json, "first_date", ShaleDateFormat(table->date + start).text);
    ShaleJsonNumber(json, "history_end_day",
                    (well->periods[well->count - 1].end - start) / FIT_DAY);
    ShaleJsonNumber(json, "produced_mscf", (well->earlier_gas + ShaleWellGas(well)) / FIT_MSCF);
    ShaleJsonNumber(json, "earlier_mscf", well->earlier_gas / FIT_MSCF);
  }
  ShaleWellDescribe(table, well, &lines);
  ShaleJsonOpen(json, "audit", '[');
  for (size_t i = 0; i < lines.count; i++) ShaleJsonText(json, NULL, lines.items[i].text);
  ShaleJsonClose(json, ']');
  ShaleNoticesClear(&lines);
  WriteNotices(json, &well->notices);
  ShaleJsonClose(json, '}');
}

static bool WriteAudit(FitJob *job, const ShaleHistory *table, const char *path)
{
  ShaleJson json = {.file = ShaleFileBegin(path, &job->message)};

  if (!json.file) return false;
  ShaleJsonOpen(&json, NULL, '{');
  ShaleJsonText(&json, "history", table->path);
  ShaleJsonText(&json, "columns", table->columns);
  WriteNotices(&json, &table->notices);
  ShaleJsonOpen(&json, "wells", '[');
  for (size_t w = 0; w < table->count; w++) WriteWell(&json, table, &table->wells[w]);
  ShaleJsonClose(&json, ']');
  ShaleJsonClose(&json, '}');
  return ShaleFileEnd(json.file, path, &job->message);
}

static void Show(const ShaleNotices *notices, const char *well, const char *label, bool quiet)
{
  for (const ShaleNotice *notice = notices->items; notice < notices->items + notices->count;
       notice++)
    if (notice->warning)
      (void)fprintf(stderr, "Warning: %s%s%s\n", well, well[0] ? ": " : "", notice->text);
    else if (!quiet) printf("%s%s\n", label, notice->text);
}

/* Of many wells only the first are shown. Returns how many were read. */
static size_t ShowWells(const ShaleHistory *table, bool quiet)
{
  ShaleNotices lines = {0};
  size_t read = 0, doubtful = 0;
  double gas = 0;

  ShaleNote(&lines, "%s", table->columns);
  Show(&table->notices, "", "Note: ", quiet);
  for (size_t w = 0; w < table->count; w++) {
    const ShaleWellHistory *well = &table->wells[w];
    bool warned = Status(well);

    for (size_t i = 0; i < well->notices.count; i++) warned |= well->notices.items[i].warning;
    doubtful += warned;
    read += !Status(well);
    if (!Status(well)) gas += well->earlier_gas + ShaleWellGas(well);
    if (w >= MOST_WELLS_SHOWN && (!warned || doubtful > MOST_WELLS_SHOWN)) continue;
    ShaleWellDescribe(table, well, &lines);
    if (Status(well) && table->count > 1)
      ShaleWarn(&lines, "well_not_read", "%s is not read: %s", well->name, Status(well));
    Show(&lines, "", "", quiet);
    ShaleNoticesClear(&lines);
    Show(&well->notices, table->count > 1 ? well->name : "", "Note: ", quiet);
  }
  ShaleNoticesClear(&lines);
  if (!quiet && table->count > 1)
    printf("%zu of %zu wells are read, with %.0f Mscf; %zu have warnings\n", read, table->count,
           gas / FIT_MSCF, doubtful);
  return read;
}

bool FitHistoryCheck(FitJob *job, bool quiet)
{
  const char *clean = FitFormat(job, "%s/clean_history.csv", job->folder);
  const char *audit = FitFormat(job, "%s/audit.json", job->folder);
  ShaleHistory table;
  bool ok = FitTableRead(job, &table);

  if (ok && ShalePathsAreSame(job->path, clean))
    ok = ShaleFail(&job->message, "%s would be overwritten; give another -output", clean);
  if (ok && !ShowWells(&table, quiet))
    ok = ShaleFail(&job->message, "%s%s%s", table.wells->refusal ? "" : table.path,
                   table.wells->refusal ? "" : ": ", Status(table.wells));
  ok = ok && ShaleFolderCreate(job->folder, &job->message) && WriteTable(job, &table, clean) &&
       WriteAudit(job, &table, audit);
  if (ok && !quiet) printf("The clean table is %s, and the audit %s\n", clean, audit);
  ShaleHistoryDestroy(&table);
  return ok;
}
