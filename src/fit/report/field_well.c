#include "fit/report/field_well.h"
#include "fit/report/write.h"

#include <ctype.h>

/* The share of a type well's produced gas that may lie before its first row. */
#define UNSEEN_SHARE 0.01

/* As in half_length_ft, fracture_conductivity_md_ft or matrix_permeability_modulus_per_psi. */
static const char *Column(FitJob *job, const char *name, const char *unit)
{
  char *column = FitFormat(job, "%s%s", name, unit[0] ? "_" : "");

  for (unit += !strncmp(unit, "1/", 2); *unit; unit++)
    column = *unit == '/'
                 ? FitFormat(job, "%s%sper_", column, strchr(column, '\0')[-1] == '_' ? "" : "_")
                 : FitFormat(job, "%s%c", column, *unit == ' ' ? '_' : tolower(*unit));
  return column;
}

static void KeepParameters(FitJob *job, FitResult *result, FitFieldWell *well)
{
  const FitParameters *parameters = &result->model.parameters;

  well->parameter_count = parameters->count;
  well->columns = (const char **)FitAllocate(job, (size_t)parameters->count, sizeof(char *));
  well->parameters = FitAllocate(job, (size_t)parameters->count, sizeof(double));
  for (int i = 0; i < parameters->count; i++) {
    const FitUnits units = FitUnitsOf(&parameters->items[i]);

    well->columns[i] =
        FitFormat(job, "%s", Column(&result->job, parameters->items[i].name + 1, units.field));
    well->parameters[i] = FitParameterRange(result, i).at[FIT_P50] / units.factor;
  }
}

static void KeepCurves(FitJob *job, const FitResult *result, FitFieldWell *well)
{
  const FitOutlook *outlook = &result->outlook;
  FitRange total = {{0}};

  well->months = outlook->months;
  well->forecast = FitAllocate(job, (size_t)well->months, sizeof *well->forecast);
  well->water = FitAllocate(job, (size_t)well->months, sizeof *well->water);
  for (int m = 0; m < well->months; m++) {
    for (int k = 0; k < FIT_LEVELS; k++) total.at[k] += outlook->month_gas[k][m];
    well->forecast[m] = total;
    well->water[m] = outlook->month_water[m];
  }
  if (FitOutlookGas(outlook, FIT_P50, 0) > UNSEEN_SHARE * well->produced) return;
  well->ages = (int)(outlook->month_time[outlook->months] / FIT_MONTH + 1e-6);
  well->by_age = FitAllocate(job, (size_t)well->ages, sizeof *well->by_age);
  for (int m = 0; m < well->ages; m++)
    well->by_age[m] = FitOutlookGas(outlook, FIT_P50, (m + 1) * FIT_MONTH);
}

static void KeepWarnings(FitJob *job, const ShaleNotices *notices, FitFieldWell *well)
{
  well->codes = "";
  for (const ShaleNotice *n = notices->items; n < notices->items + notices->count; n++) {
    const ShaleNotices before = {.count = (size_t)(n - notices->items), .items = notices->items};

    well->warnings += n->warning;
    if (n->warning && !ShaleNoticesHave(&before, n->code))
      well->codes = FitFormat(job, "%s%s%s", well->codes, well->codes[0] ? " " : "", n->code);
  }
}

void FitFieldWellKeep(FitJob *job, FitResult *result, FitFieldWell *well)
{
  const FitOutlook *outlook = &result->outlook;
  const FitRange none = {{NAN, NAN, NAN}};
  const bool blind = FitHasHoldout(result);

  *well = (FitFieldWell){.file = well->file,
                         .folder = well->folder,
                         .group = well->group,
                         .name = FitFormat(job, "%s", result->name),
                         .status = result->status,
                         .fitted = true,
                         .counts = !strcmp(result->status, FIT_STATUS_OK),
                         .start = outlook->terms.start,
                         .history_end = outlook->month_time[0],
                         .as_of = outlook->terms.as_of,
                         .loading = result->loading.time[FIT_TURNER].at[FIT_P50],
                         .produced = outlook->produced,
                         .misfit = result->match.misfit,
                         .earlier_ultimate = FitChangeEarlierGas(&result->change),
                         .observed_holdout = blind ? FitObservedHoldout(result) : NAN,
                         .hyperbolic_holdout = blind ? FitHyperbolicHoldout(result) : NAN,
                         .holdout = blind ? outlook->holdout : none,
                         .sums = {outlook->ultimate, outlook->remaining,
                                  outlook->terms.economics.prices.count ? outlook->npv : none},
                         .lateral_length = FitNumber(&result->job, "-lateral_length"),
                         .length_assumed = result->length_assumed};
  KeepWarnings(job, &result->job.notices, well);
  KeepParameters(job, result, well);
  KeepCurves(job, result, well);
}

static void WriteText(FILE *file, const char *text)
{
  (void)fputc(',', file);
  FitWriteCsvText(file, text);
}

static void WriteRange(FILE *file, FitRange range, double size)
{
  for (int k = 0; k < FIT_LEVELS; k++) FitWriteCsvNumber(file, range.at[k] / size);
}

static const char header[] =
    "file,folder,well,status,history_day,produced_mscf,misfit,p90_mscf,p50_mscf,p10_mscf,"
    "observed_holdout_mscf,p90_holdout_mscf,p50_holdout_mscf,p10_holdout_mscf,"
    "hyperbolic_holdout_mscf,warnings,warning_codes,group,lateral_length_ft,start_date,"
    "history_end_date,as_of_day,as_of_date,p90_remaining_mscf,p50_remaining_mscf,"
    "p10_remaining_mscf,npv_p90,npv_p50,npv_p10,loading_day,loading_date,p50_earlier_mscf";
enum { BEFORE_GROUP = 13, AFTER_GROUP = 14 }; /* the columns that need a fit */

static void WriteFigures(FILE *file, const FitFieldWell *well)
{
  FitWriteCsvNumber(file, well->history_end / FIT_DAY);
  FitWriteCsvNumber(file, well->produced / FIT_MSCF);
  FitWriteCsvNumber(file, well->misfit);
  WriteRange(file, well->sums[FIT_ULTIMATE], FIT_MSCF);
  FitWriteCsvNumber(file, well->observed_holdout / FIT_MSCF);
  WriteRange(file, well->holdout, FIT_MSCF);
  FitWriteCsvNumber(file, well->hyperbolic_holdout / FIT_MSCF);
  FitWriteCsvNumber(file, well->warnings);
  WriteText(file, well->codes);
  WriteText(file, well->group);
  FitWriteCsvNumber(file, well->lateral_length / FIT_FOOT);
  (void)fprintf(file, ",%s,%s", FitDayOf(well->start, 0).text,
                FitLastDayOf(well->start, well->history_end).text);
  FitWriteCsvNumber(file, well->as_of / FIT_DAY);
  (void)fprintf(file, ",%s", FitDayOf(well->start, well->as_of).text);
  WriteRange(file, well->sums[FIT_REMAINING], FIT_MSCF);
  WriteRange(file, well->sums[FIT_NPV], 1);
  FitWriteCsvNumber(file, well->loading / FIT_DAY);
  (void)fprintf(file, ",%s", FitDayOf(well->start, well->loading).text);
  FitWriteCsvNumber(file, well->earlier_ultimate / FIT_MSCF);
}

static int Find(int count, const char *const names[], const char *name)
{
  while (count-- && strcmp(names[count], name) != 0) continue;
  return count;
}

void FitFieldWellsWrite(FitJob *job, int count, const FitFieldWell wells[], FILE *file)
{
  const char **columns;
  int total = 0;

  for (int w = 0; w < count; w++) total += wells[w].parameter_count;
  columns = (const char **)FitAllocate(job, (size_t)total, sizeof *columns);
  total = 0;
  (void)fputs(header, file);
  for (const FitFieldWell *well = wells; well < wells + count; well++)
    for (int i = 0; i < well->parameter_count; i++)
      if (Find(total, columns, well->columns[i]) < 0) {
        columns[total++] = well->columns[i];
        (void)fprintf(file, ",%s", well->columns[i]);
      }
  for (const FitFieldWell *well = wells; well < wells + count; well++) {
    (void)fputc('\n', file);
    FitWriteCsvText(file, well->file);
    WriteText(file, well->folder);
    WriteText(file, well->name);
    WriteText(file, well->status);
    if (well->fitted) WriteFigures(file, well);
    for (int i = 0; !well->fitted && i <= BEFORE_GROUP + AFTER_GROUP; i++)
      if (i == BEFORE_GROUP) WriteText(file, well->group);
      else (void)fputc(',', file);
    for (int c = 0; c < total; c++) {
      const int at = Find(well->parameter_count, well->columns, columns[c]);

      FitWriteCsvNumber(file, at < 0 ? NAN : well->parameters[at]);
    }
  }
  (void)fputc('\n', file);
}
