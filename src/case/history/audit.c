#include "case/history/audit.h"

#include "case/history/spans.h"
#include "text/dates.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define DAY 86400.0
#define MONTH (365.25 * DAY / 12)
#define MSCF (1e3 * SHALE_MOL_PER_SCF)
/* By which rounded columns may differ. Rates are often formed with months of 30.4 days. */
#define TOTAL_TOLERANCE 0.002
#define RATE_TOLERANCE 0.01
#define ROW_TOLERANCE 0.05

double ShaleWellGas(const ShaleWellHistory *well)
{
  double gas = 0;

  for (size_t i = 0; i < well->count; i++) gas = ShaleKnownSum(gas, well->periods[i].gas);
  return gas;
}

/* The period of an entry, searched from the last one's on; NULL if it has none. */
static const ShalePeriod *PeriodOf(const ShaleWellHistory *well, const ShaleEntry *entry,
                                   size_t *at)
{
  while (*at < well->count && well->periods[*at].end < entry->end) ++*at;
  return *at < well->count && well->periods[*at].end == entry->end && entry->end > entry->start
             ? &well->periods[*at]
             : NULL;
}

/* Each volume of the file is in a period that holds its row's time, or is known to be left out. */
static bool CheckVolumes(ShaleEntries *in)
{
  const ShaleWellHistory *well = in->well;
  const ShaleAccount *account = &well->account;
  double placed = 0;
  size_t at = 0, rises = 0, falls = 0;

  for (const ShaleEntry *entry = in->entries; entry < in->entries + in->count; entry++) {
    const ShalePeriod *period = PeriodOf(well, entry, &at);
    const double volume = entry->value[SHALE_ROLE_VOLUME];

    if (period && !isnan(volume) && period->start <= entry->time + 60 &&
        entry->time <= period->end + 60 && (volume >= 0 || period->gas == volume))
      placed = ShaleKnownSum(placed, period->gas);
    rises += entry > in->entries && volume > entry[-1].value[SHALE_ROLE_VOLUME];
    falls += entry > in->entries && volume < entry[-1].value[SHALE_ROLE_VOLUME];
  }
  if (!(fabs(placed + account->left_out - account->volumes) >
        1e-9 * (fabs(placed) + fabs(account->left_out)))) {
    if (falls || rises < 6 || in->layout->insisted || in->layout->at[SHALE_ROLE_CUMULATIVE] >= 0 ||
        in->layout->at[SHALE_ROLE_VOLUME] < 0)
      return true;
    const int column = in->layout->at[SHALE_ROLE_VOLUME];

    return ShaleFail(&in->message,
                     "%s: column '%.60s' never falls, as if it were cumulative; give %s_columns "
                     "cumulative=%d or volume=%d",
                     in->table->path, ShaleTableName(in->table, column), in->table->option,
                     column + 1, column + 1);
  }
  if (ShaleLeadingRole(in) == SHALE_ROLE_VOLUME)
    return ShaleFail(
        &in->message,
        "%s: its volumes sum to %.0f Mscf, but only %.0f have a period; %s_columns chooses "
        "other columns of times",
        in->table->path, (account->volumes - account->left_out) / MSCF, placed / MSCF,
        in->table->option);
  if (fabs(placed - account->volumes) > RATE_TOLERANCE * placed)
    ShaleWarn(&in->well->notices, "gas_disagrees",
              "%s: its volumes sum to %.0f Mscf, but the chosen column gives %.0f", in->table->path,
              account->volumes / MSCF, placed / MSCF);
  return true;
}

static void CheckCumulative(ShaleEntries *in)
{
  ShaleWellHistory *well = in->well;
  double sum = well->earlier_gas, at_last = NAN, worst = 0;
  long line = 0;
  size_t at = 0;

  for (const ShaleEntry *entry = in->entries; entry < in->entries + in->count; entry++) {
    const double value = entry->value[SHALE_ROLE_CUMULATIVE];

    for (; at < well->count && well->periods[at].end <= entry->end; at++)
      sum = ShaleKnownSum(sum, well->periods[at].gas);
    if (!(value > 0)) continue;
    well->account.cumulative = value;
    at_last = sum;
    if (!line && fabs(sum - value) > RATE_TOLERANCE * value) line = entry->line;
    worst = fmax(worst, fabs(sum - value));
  }
  if (fabs(at_last - well->account.cumulative) > TOTAL_TOLERANCE * at_last ||
      worst > RATE_TOLERANCE * at_last)
    ShaleWarn(&well->notices, "gas_disagrees",
              "%s:%ld: the cumulative column ends at %.0f Mscf and the periods sum to %.0f; they "
              "are up to %.0f apart. "
              "%s_columns cumulative=%d follows the column",
              in->table->path, line ? line : in->entries[in->count - 1].line,
              well->account.cumulative / MSCF, at_last / MSCF, worst / MSCF, in->table->option,
              in->layout->at[SHALE_ROLE_CUMULATIVE] + 1);
}

static bool Agrees(double sum, double misses, double gas)
{
  return fabs(sum - gas) <= RATE_TOLERANCE * gas && misses <= ROW_TOLERANCE * gas;
}

/* A rate that does not say whether it is per producing day may be either. */
static void CheckRates(ShaleEntries *in, ShaleRole role)
{
  ShaleWellHistory *well = in->well;
  const int column = in->layout->at[role];
  double gas = 0, sums[2] = {0}, misses[2] = {0};
  size_t at = 0;
  int way;

  for (const ShaleEntry *entry = in->entries; entry < in->entries + in->count; entry++) {
    const ShalePeriod *period = PeriodOf(well, entry, &at);

    if (!period || isnan(period->gas + entry->value[role])) continue;
    gas += period->gas;
    for (way = 0; way < 2; way++) {
      const double share = way && role == SHALE_ROLE_RATE && period->on >= 0
                               ? period->on / (period->end - period->start)
                               : 1;

      sums[way] += share * entry->value[role];
      misses[way] += fabs(share * entry->value[role] - period->gas);
    }
  }
  if (gas <= 0) return;
  way = !Agrees(sums[0], misses[0], gas) && misses[1] < misses[0];
  well->account.rates = sums[way];
  if (!Agrees(sums[way], misses[way], gas))
    ShaleWarn(&well->notices, "gas_disagrees",
              "%s: '%.60s' times the days gives %.0f Mscf, where the periods have %.0f; row by row "
              "they are %.0f %% apart. "
              "%s_columns %s=%d follows the rate",
              in->table->path, ShaleTableName(in->table, column), sums[way] / MSCF, gas / MSCF,
              100 * misses[way] / gas, in->table->option, ShaleRoleNameOf(role).text, column + 1);
  if (ShaleLeadingRole(in) != role || in->layout->insisted || !isnan(well->account.cumulative) ||
      column < 0)
    return;
  if (role == SHALE_ROLE_PRODUCING_RATE && in->layout->at[SHALE_ROLE_ON] < 0 &&
      in->layout->at[SHALE_ROLE_DOWN] < 0)
    ShaleWarn(
        &well->notices, "rate_basis_unknown",
        "%s: '%.60s' is per producing day, but no column counts those days; all are taken to be. "
        "%s_columns on=NAME names one",
        in->table->path, ShaleTableName(in->table, column), in->table->option);
  if (sums[0] - sums[1] > RATE_TOLERANCE * gas && in->measures[role].per < 27 * DAY &&
      in->layout->at[SHALE_ROLE_PRODUCING_RATE] < 0 &&
      !ShaleWordsHave(&in->layout->columns[column].words, "=cd|cdgas|*calendar"))
    ShaleWarn(
        &well->notices, "rate_basis_unknown",
        "%s: '%.60s' is taken per calendar day, which gives %.0f Mscf. Per producing day it gives "
        "%.0f; give %s_columns producing_rate=%d for that, or rate=%d",
        in->table->path, ShaleTableName(in->table, column), sums[0] / MSCF, sums[1] / MSCF,
        in->table->option, column + 1, column + 1);
}

/* Blank rows after the last value are those of months still to come. */
static void CheckUnknown(ShaleEntries *in)
{
  ShaleWellHistory *well = in->well;
  double rate = NAN, time = 0, gas = 0;
  size_t count = 0;
  const ShalePeriod *end = well->periods + well->count;
  long line = 0;

  while (end > well->periods && isnan(end[-1].gas) && isnan(end[-1].pressure[SHALE_GAUGE_BOTTOM]) &&
         !(end[-1].on > 0))
    end--;
  for (const ShalePeriod *p = well->periods; p < end; p++) {
    if (p->gas > 0) rate = p->gas / (p->end - p->start);
    if (!isnan(p->gas) || isnan(rate) || !p->line) continue;
    if (!count++) line = p->line;
    time += p->end - p->start;
    gas += rate * (p->end - p->start);
  }
  if (count)
    ShaleWarn(
        &well->notices, "values_missing",
        "%s:%ld: no value of gas in this row and %zu more, %.4g days in all. At the rate before "
        "them that would be %.0f Mscf, which the file's total of %.0f lacks",
        in->table->path, line, count - 1, time / DAY, gas / MSCF, ShaleWellGas(well) / MSCF);
}

bool ShaleAudit(ShaleEntries *in)
{
  ShaleWellHistory *well = in->well;

  if (!isfinite(ShaleWellGas(well) + well->earlier_gas))
    return ShaleFail(&in->message, "%s:%ld: the gas from here on is too much to add up",
                     in->table->path, in->entries->line);
  if (!CheckVolumes(in)) return false;
  CheckCumulative(in);
  CheckUnknown(in);
  CheckRates(in, SHALE_ROLE_PRODUCING_RATE);
  CheckRates(in, SHALE_ROLE_RATE);
  if (fabs(in->total - well->account.volumes) > TOTAL_TOLERANCE * fabs(in->total))
    ShaleWarn(&well->notices, "gas_disagrees",
              "%s: its column of totals sums to %.0f Mscf, but its months to %.0f", in->table->path,
              in->total / MSCF, well->account.volumes / MSCF);
  return true;
}

typedef struct {
  char text[1024];
} Line;

__attribute__((format(printf, 2, 3))) static void Append(Line *line, const char *format, ...)
{
  const size_t length = strlen(line->text);
  va_list values;

  va_start(values, format);
  (void)vsnprintf(line->text + length, sizeof line->text - length, format, values);
  va_end(values);
}

static void AppendLengths(Line *line, const ShaleWellHistory *well)
{
  static const char *const names[] = {"hours",    "days",       "weeks", "months",
                                      "quarters", "half-years", "years", "other periods"};
  static const double lengths[] = {3600, DAY, 7 * DAY, MONTH, 3 * MONTH, 6 * MONTH, 12 * MONTH};
  enum { KINDS = sizeof lengths / sizeof *lengths };
  size_t counts[KINDS + 1] = {0};
  const char *joint = "";

  for (const ShalePeriod *p = well->periods + well->first; p < well->periods + well->count; p++) {
    int k = 0;

    while (k < KINDS && fabs(p->end - p->start - lengths[k]) > 0.1 * fmin(lengths[k], MONTH)) k++;
    counts[k] += p->line != 0;
  }
  for (int k = 0; k <= KINDS; k++) {
    if (!counts[k]) continue;
    Append(line, "%s%zu %.*s", joint, counts[k], (int)strlen(names[k]) - (counts[k] == 1),
           names[k]);
    joint = ", ";
  }
}

void ShaleWellDescribe(const ShaleHistory *history, const ShaleWellHistory *well,
                       ShaleNotices *lines)
{
  const ShaleAccount *account = &well->account;
  const char *colon = well->name[0] ? ": " : "";
  double on = 0, unknown = 0;
  Line line = {""};

  if (well->first == well->count) return;
  const double start = well->periods[well->first].start, end = well->periods[well->count - 1].end;

  for (const ShalePeriod *p = well->periods + well->first; p < well->periods + well->count; p++)
    *(isnan(p->gas) ? &unknown : &on) += p->on >= 0 && !isnan(p->gas) ? p->on : p->end - p->start;
  Append(&line, "%.80s%s%zu rows, each for %s, give ", well->name, colon, account->rows,
         well->meaning);
  AppendLengths(&line, well);
  if (isnan(history->date)) Append(&line, " from day %.6g to day %.6g", start / DAY, end / DAY);
  else
    Append(&line, " from %s to %s", ShaleDateFormat(history->date + start).text,
           ShaleDateFormat(history->date + end -
                           (ShaleDateSplit(history->date + end).seconds == 0) * DAY)
               .text);
  ShaleNote(lines, "%s. Of those %.6g days, the well flowed on %.6g and %.6g are unknown",
            line.text, (end - start) / DAY, on / DAY, unknown / DAY);
  line.text[0] = 0;
  Append(&line, "%.80s%s%.0f Mscf in these periods", well->name, colon, ShaleWellGas(well) / MSCF);
  if (well->earlier_gas > 0) Append(&line, " and %.0f before them", well->earlier_gas / MSCF);
  if (!isnan(account->volumes))
    Append(&line, "; the file's volumes sum to %.0f", account->volumes / MSCF);
  if (account->left_out != 0)
    Append(&line, ", of which %.0f are left out", account->left_out / MSCF);
  if (!isnan(account->cumulative))
    Append(&line, "; its last cumulative value is %.0f", account->cumulative / MSCF);
  if (!isnan(account->rates))
    Append(&line, "; its rates times their days give %.0f", account->rates / MSCF);
  ShaleNote(lines, "%s", line.text);
}
