#include "case/history/periods.h"

#include "case/history/spans.h"

#include <stdlib.h>
#include <string.h>

#define DAY 86400.0
#define MSCF (1e3 * SHALE_MOL_PER_SCF)
#define LONGEST_BLANK 2 /* more rows than this that are missing together are a shut-in */

#define VOLUME SHALE_ROLE_VOLUME
#define RATE SHALE_ROLE_RATE
#define PRODUCING_RATE SHALE_ROLE_PRODUCING_RATE
#define CUMULATIVE SHALE_ROLE_CUMULATIVE

static double Length(const ShalePeriod *period)
{
  return period->end - period->start;
}

/* What a value of the role is to be multiplied by. A rate per month is the month's volume, however
   many days that has. */
static double Duration(const ShaleEntries *in, ShaleRole role, double length)
{
  const double per = in->measures[role].per, count = round(length / per);

  if (per == 0) return role == RATE || role == PRODUCING_RATE ? length : 1;
  return per > 27 * DAY && count >= 1 && fabs(length - count * per) < 3 * DAY ? count * per
                                                                              : length;
}

/* A column of days that often exceeds the periods counts something else. */
static void FindTimesOn(ShaleEntries *in)
{
  const ShaleTable *table = in->table;
  size_t given = 0, beyond = 0, rising = 0;
  double last = 0;
  long line = 0;

  for (ShaleEntry *entry = in->entries; entry < in->entries + in->count; entry++) {
    const double length = entry->end - entry->start;
    double *on = &entry->value[SHALE_ROLE_ON];

    if (in->measures[SHALE_ROLE_ON].share) *on *= length;
    if (isnan(*on))
      *on = length -
            entry->value[SHALE_ROLE_DOWN] * (in->measures[SHALE_ROLE_DOWN].share ? length : 1);
    if (isnan(*on) || length == 0) continue;
    given++;
    rising += *on > last;
    last = *on;
    if ((*on > length + fmin(0.12 * length, 3.1 * DAY) || *on < 0) && !beyond++) line = entry->line;
    *on = fmax(0, fmin(*on, length));
  }
  for (size_t i = 0; 2 * beyond > given && i < in->count; i++)
    in->entries[i].value[SHALE_ROLE_ON] = NAN;
  if (beyond)
    ShaleWarn(&in->well->notices,
              2 * beyond > given && rising + 1 >= given ? NULL : "time_on_too_long",
              "%s:%ld: in %zu of %zu rows, as here, the time on production does not fit into the "
              "period; %s",
              table->path, line, beyond, given,
              2 * beyond > given ? "the column is not used" : "there it is cut to fit");
}

/* A cumulative value may stand before its row's gas, and not after it. */
static void AlignCumulative(ShaleEntries *in, ShaleRole role)
{
  double after = 0, before = 0;

  for (ShaleEntry *entry = in->entries + 1; entry < in->entries + in->count; entry++) {
    const double rise = entry->value[CUMULATIVE] - entry[-1].value[CUMULATIVE];

    if (isnan(rise + entry->value[role] + entry[-1].value[role])) continue;
    after += fabs(rise - entry->value[role]);
    before += fabs(rise - entry[-1].value[role]);
  }
  for (size_t i = 0; 3 * before < after && i < in->count; i++)
    in->entries[i].value[CUMULATIVE] += in->entries[i].value[role];
}

/* A rate may be that of one moment. Where rates and the cumulative column disagree, the column
   leads, unless it is rounded so coarsely that it stands still while the well flows. */
static bool CumulativeLeads(const ShaleEntries *in, ShaleRole role)
{
  double rises = 0, gas = 0;

  for (const ShaleEntry *entry = in->entries + 1; entry < in->entries + in->count; entry++) {
    const double rise = entry->value[CUMULATIVE] - entry[-1].value[CUMULATIVE];

    if (isnan(rise + entry->value[role]) || entry->start > entry[-1].end) continue;
    if (rise < 0 || (rise == 0 && entry->value[role] > 0)) return false;
    rises += rise;
    gas += entry->value[role];
  }
  return fabs(rises - gas) > 1e-4 * rises;
}

static void MakeVolumes(ShaleEntries *in)
{
  for (ShaleEntry *entry = in->entries; entry < in->entries + in->count; entry++) {
    const double length = entry->end - entry->start, on = entry->value[SHALE_ROLE_ON];

    entry->value[RATE] *= Duration(in, RATE, length);
    entry->value[PRODUCING_RATE] *= isnan(on) ? length : on;
    for (ShaleRole role = SHALE_ROLE_OIL; role <= SHALE_ROLE_WATER; role++)
      entry->value[role] *= Duration(in, role, length);
  }
}

static ShalePeriod Unknown(double start, double end)
{
  return (ShalePeriod){start, end, NAN, NAN, NAN, NAN, {NAN, NAN, NAN, NAN, NAN}, 0};
}

static ShalePeriod PeriodOf(const ShaleEntry *entry, ShaleRole lead, bool insisted)
{
  const double *value = entry->value;
  ShalePeriod period = Unknown(entry->start, entry->end);

  period.line = entry->line;
  period.on = value[SHALE_ROLE_ON];
  period.oil = ShaleKnownSum(value[SHALE_ROLE_OIL], value[SHALE_ROLE_CONDENSATE]);
  period.water = value[SHALE_ROLE_WATER];
  memcpy(period.pressure, value + SHALE_ROLE_PRESSURE, sizeof period.pressure);
  if (lead != CUMULATIVE) period.gas = value[lead];
  if (isnan(period.gas) && !insisted && isnan(value[CUMULATIVE]))
    period.gas = isnan(value[PRODUCING_RATE]) ? value[RATE] : value[PRODUCING_RATE];
  if (isnan(period.gas) && (entry->shut || period.on == 0) &&
      (lead != CUMULATIVE || isnan(value[CUMULATIVE])))
    period.gas = 0;
  return period;
}

/* The time in the periods of unknown gas, with or without those that have no row. */
static double UnknownTime(const ShalePeriod *first, const ShalePeriod *end, bool gaps)
{
  double time = 0;

  for (; first < end; first++)
    if (isnan(first->gas) && (gaps || first->line))
      time += first->on > 0 ? first->on : Length(first);
  return time;
}

static void Share(ShalePeriod *first, ShalePeriod *end, bool gaps, double gas)
{
  const double time = UnknownTime(first, end, gaps);

  for (; first < end; first++)
    if (isnan(first->gas))
      first->gas = gas > 0 ? gas * UnknownTime(first, first + 1, gaps) / time : 0;
}

static double Remainder(const ShalePeriod *first, const ShalePeriod *end, double gas)
{
  for (; first < end; first++)
    if (!isnan(first->gas)) gas -= first->gas;
  return gas;
}

static double RateOn(const ShalePeriod *period)
{
  return period->gas / (period->on > 0 ? period->on : Length(period));
}

/* The first cumulative value is the gas of the rows up to it, unless that would be over three times
   the rate that follows (five times for long periods). The rest was produced earlier. */
static void PlaceFirstValue(ShaleWellHistory *well, ShalePeriod *end, double gas, double last)
{
  ShalePeriod *first = well->periods;
  const double rest = Remainder(first, end, gas), time = UnknownTime(first, end, false);
  double next = 0;
  int seen = 0;

  for (const ShalePeriod *p = end; p < first + well->count && seen < 3; p++) {
    seen += p->gas > 0;
    next = fmax(next, RateOn(p));
  }
  if (time > 0 && !(seen && rest > (Length(end - 1) > 100 * DAY ? 5 : 3) * next * time)) {
    /* Blank rows at the top may be those of a well that did not flow yet. */
    while (first + 1 < end && isnan(first->gas) && UnknownTime(first + 1, end, false) > 0 &&
           rest < 0.9 * next * UnknownTime(first, end, false))
      first++;
    Share(first, end, false, rest);
  } else if (rest > 1e-3 * last) well->earlier_gas = rest;
}

/* Periods of unknown gas share what the cumulative column rises by. Those without a row get none,
   if that leaves the others nearer to the rate before. */
static bool FillFromCumulative(ShaleEntries *in, ShaleRole lead)
{
  ShaleWellHistory *well = in->well;
  ShalePeriod *from = NULL, *end = well->periods, *first_end = NULL;
  double first = NAN, last = NAN, rate = NAN;

  for (const ShaleEntry *entry = in->entries; entry < in->entries + in->count; entry++) {
    const double value = entry->value[CUMULATIVE];

    for (; end < well->periods + well->count && end->end <= entry->end; end++)
      if (end->gas > 0) rate = RateOn(end);
    if (isnan(value) || (value <= 0 && last > 0) || value < 0) continue;
    if (value < last && lead == CUMULATIVE)
      return ShaleFail(&in->message,
                       "%s:%ld: the cumulative gas falls, from %.0f to %.0f Mscf; if these are "
                       "volumes give %s_columns volume=%d, or for several wells well=NAME",
                       in->table->path, entry->line, last / MSCF, value / MSCF, in->table->option,
                       in->layout->at[CUMULATIVE] + 1);
    if (from) {
      const double rest = Remainder(from, end, value - last);
      const double rows = UnknownTime(from, end, false), all = UnknownTime(from, end, true);

      Share(from, end, rows == 0 || rest * rest > rate * rate * rows * all,
            rest > 1e-3 * rate * all || isnan(rate) || lead == CUMULATIVE ? rest : 0);
      if (end > from && end[-1].gas > 0) rate = RateOn(end - 1);
    } else {
      first = value;
      first_end = end;
    }
    from = end;
    last = value;
  }
  if (first_end) PlaceFirstValue(well, first_end, first, last);
  return true;
}

/* Regulators and operators leave out the rows of a well that is shut in. */
static void CloseGaps(ShaleEntries *in)
{
  ShaleWellHistory *well = in->well;
  size_t gaps = 0;
  double shut = 0, unknown = 0;

  for (ShalePeriod *p = well->periods + 1; p + 1 < well->periods + well->count; p++) {
    if (p->line || !isnan(p->gas)) continue;
    gaps++;
    if (Length(p) > (LONGEST_BLANK + 0.5) * fmin(Length(p - 1), Length(p + 1))) p->gas = 0;
    *(p->gas == 0 ? &shut : &unknown) += Length(p);
  }
  if (gaps)
    ShaleWarn(
        &well->notices, "rows_missing",
        "%s: rows are missing in %zu places. Up to %d in a row leave the gas unknown (%.4g days "
        "in all), and more are a shut-in (%.4g days)",
        in->table->path, gaps, LONGEST_BLANK, unknown / DAY, shut / DAY);
}

/* A few negative values are corrections to other periods; many are injection. */
static void DropNegative(ShaleEntries *in)
{
  ShaleWellHistory *well = in->well;
  size_t count = 0;
  double gas = 0;
  long line = 0;

  for (size_t i = 0; i < well->count; i++) count += well->periods[i].gas < 0;
  if (!count || (count > 2 && 5 * count > well->count) || count == well->count) return;
  for (ShalePeriod *p = well->periods; p < well->periods + well->count; p++) {
    if (!(p->gas < 0)) continue;
    if (!line) line = p->line;
    gas += p->gas;
    p->gas = NAN;
  }
  if (in->layout->gas == VOLUME) well->account.left_out += gas;
  ShaleWarn(
      &well->notices, "gas_negative",
      "%s:%ld: %zu rows, as this one, have negative gas, %.0f Mscf in all; it is taken as unknown",
      in->table->path, line, count, gas / MSCF);
}

bool ShalePeriodsMake(ShaleEntries *in)
{
  ShaleWellHistory *well = in->well;
  ShaleRole lead = ShaleLeadingRole(in);
  size_t room = in->count + 1;

  FindTimesOn(in);
  MakeVolumes(in);
  if (lead != CUMULATIVE) AlignCumulative(in, lead);
  const ShaleRole stated = lead;

  if (lead != VOLUME && lead != CUMULATIVE && !in->layout->insisted && CumulativeLeads(in, lead))
    lead = CUMULATIVE;
  for (size_t i = 1; i < in->count; i++) room += in->entries[i].start > in->entries[i - 1].end;
  well->periods = calloc(room, sizeof *well->periods);
  if (!well->periods) abort();
  for (const ShaleEntry *entry = in->entries; entry < in->entries + in->count; entry++) {
    const double end = well->count ? well->periods[well->count - 1].end : entry->start;
    ShalePeriod period = PeriodOf(entry, lead, in->layout->insisted);

    if (entry == in->entries && stated != lead &&
        entry->value[CUMULATIVE] > 1.5 * entry->value[stated])
      period.gas = entry->value[stated];
    if (entry->start > end + 1e-6 * Length(&period))
      well->periods[well->count++] = Unknown(end, entry->start);
    else period.start = end;
    if (Length(&period) > 0) well->periods[well->count++] = period;
  }
  DropNegative(in);
  if (!FillFromCumulative(in, lead)) return false;
  CloseGaps(in);
  for (ShalePeriod *p = well->periods; p < well->periods + well->count; p++)
    if (p->gas == 0) p->on = 0;
    else if (p->on == 0) p->on = NAN;
  return true;
}

static bool IsEmpty(const ShalePeriod *period)
{
  for (int g = 0; g < SHALE_GAUGES; g++)
    if (!isnan(period->pressure[g])) return false;
  return isnan(period->gas);
}

/* A new well that was off for over a quarter of its first period came on late in it. */
void ShalePeriodsTrim(ShaleWellHistory *well)
{
  ShalePeriod *first = well->periods;
  double idle;

  while (well->count && IsEmpty(&well->periods[well->count - 1])) well->count--;
  while (first < well->periods + well->count && !(first->gas > 0)) first++;
  well->first = (size_t)(first - well->periods);
  if (well->first == well->count || well->earlier_gas > 0) return;
  idle = DAY * floor((Length(first) - first->on) / DAY + 1e-9);
  if (!(idle > Length(first) / 4)) return;
  memmove(first + 1, first, (well->count++ - well->first++) * sizeof *first);
  *first = Unknown(first->start, first->start + idle);
  first->gas = first->on = 0;
  first->line = first[1].line;
  first[1].start = first->end;
}
