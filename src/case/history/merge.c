#include "case/history/merge.h"

#include <stdlib.h>
#include <string.h>

#define MSCF (1e3 * SHALE_MOL_PER_SCF)
enum { MOST_ZONES = 64 };

/* At one time, a longer period comes first, and a revision after what it revises. */
static int ByTime(const void *first, const void *second)
{
  const ShaleEntry *a = first, *b = second;

  if (a->time != b->time) return a->time > b->time ? 1 : -1;
  if (a->months != b->months) return b->months - a->months;
  if (a->end > b->end || a->end < b->end) return a->end < b->end ? 1 : -1;
  if (a->zone != b->zone) return a->zone > b->zone ? 1 : -1;
  if (a->revised != b->revised) return a->revised ? 1 : -1;
  return (a->line > b->line) - (a->line < b->line);
}

static bool SamePeriod(const ShaleEntry *a, const ShaleEntry *b)
{
  return a->time == b->time && (a->months == b->months || (a->months <= 1 && b->months <= 1)) &&
         !(a->end > b->end || a->end < b->end);
}

static bool SameGas(const ShaleEntry *a, const ShaleEntry *b)
{
  for (ShaleRole role = 0; ShaleRoleIsGas(role); role++)
    if (a->value[role] != b->value[role] && !(isnan(a->value[role]) && isnan(b->value[role])))
      return false;
  return true;
}

static bool HasGas(const ShaleEntry *entry)
{
  for (ShaleRole role = 0; ShaleRoleIsGas(role); role++)
    if (!isnan(entry->value[role])) return true;
  return false;
}

/* A copy of a row is dropped. Of two rows that differ, the later is a correction if such rows are
   rare or the table marks revisions; otherwise only the user can tell. */
static bool DropRepeats(ShaleEntries *in)
{
  const ShaleTable *table = in->table;
  ShaleAccount *account = &in->well->account;
  size_t kept = 0, differing = 0;
  long line = 0, earlier = 0;

  for (size_t i = 0; i < in->count; i++) {
    const ShaleEntry entry = in->entries[i];
    ShaleEntry *last = kept ? &in->entries[kept - 1] : NULL;

    if (!last || !SamePeriod(last, &entry) || last->zone != entry.zone || !HasGas(last) ||
        !HasGas(&entry)) {
      in->entries[kept++] = entry;
      continue;
    }
    differing += !SameGas(last, &entry);
    if (!line || (differing == 1 && !SameGas(last, &entry))) {
      line = entry.line;
      earlier = last->line;
    }
    account->repeats++;
    account->left_out = ShaleKnownSum(account->left_out, last->value[SHALE_ROLE_VOLUME]);
    *last = entry;
  }
  in->count = kept;
  if (20 * differing > kept && !in->repeats && in->layout->at[SHALE_ROLE_REVISED] < 0)
    return ShaleFail(
        &in->message,
        "%s:%ld: line %ld already has this time, and %zu rows repeat one so; for several "
        "wells give %s_columns well=NAME, or else -repeated_rows sum or last",
        table->path, line, earlier, differing, table->option);
  if (account->repeats)
    ShaleWarn(
        &in->well->notices, in->repeats ? NULL : "rows_repeated",
        "%s:%ld: %zu rows repeat a time, as this does that of line %ld. The last counts, which "
        "leaves out %.0f Mscf of volumes; -repeated_rows sum adds them",
        table->path, line, account->repeats, earlier, account->left_out / MSCF);
  return true;
}

/* The cumulative gas of each zone, which stays when the zone has no row. */
typedef struct {
  int count;
  uint64_t zone[MOST_ZONES];
  double gas[MOST_ZONES];
} Totals;

/* Zones that show one and the same cumulative value show the well's. */
static double Cumulative(const ShaleEntry *entries, size_t count, Totals *totals)
{
  const double first = entries->value[SHALE_ROLE_CUMULATIVE];
  bool alike = count > 1, known = false;
  double sum = 0;

  for (size_t i = 0; i < count; i++) {
    const double gas = entries[i].value[SHALE_ROLE_CUMULATIVE];
    int z = 0;

    alike &= gas == first && !SameGas(&entries[i], &entries[(i + 1) % count]);
    if (isnan(gas)) continue;
    while (z < totals->count && totals->zone[z] != entries[i].zone) z++;
    /* A zone or an owner that is new may carry on the count of the one before. */
    if (z == totals->count && z == 1 && count == 1 && gas >= totals->gas[0]) z = 0;
    if (z == MOST_ZONES) z--;
    if (z == totals->count) totals->count++;
    totals->zone[z] = entries[i].zone;
    totals->gas[z] = gas;
    known = true;
  }
  for (int z = 0; z < totals->count; z++) sum += totals->gas[z];
  if (alike) totals->count = 0;
  return alike ? first : known ? sum : NAN;
}

static void Add(ShaleEntry *sum, const ShaleEntry *part)
{
  for (ShaleRole role = 0; role < SHALE_NUMERIC_ROLES; role++) {
    double *value = &sum->value[role];

    if (role <= SHALE_ROLE_WATER) *value = ShaleKnownSum(*value, part->value[role]);
    else *value = (role == SHALE_ROLE_ON ? fmax : fmin)(*value, part->value[role]);
  }
  sum->shut &= part->shut;
}

bool ShaleEntriesMerge(ShaleEntries *in)
{
  ShaleEntry *entries = in->entries;
  size_t kept = 0, summed = 0;
  Totals totals = {0};

  if (!in->count) return true;
  qsort(entries, in->count, sizeof *entries, ByTime);
  if (!(in->repeats && !strcmp(in->repeats, "sum")) && !DropRepeats(in)) return false;
  for (size_t first = 0, end = 1; first < in->count; first = end++) {
    ShaleEntry sum = entries[first];
    int with_gas = HasGas(&sum);

    for (; end < in->count && SamePeriod(&sum, &entries[end]); end++) {
      if (entries[end].zone == entries[first].zone && !in->layout->by_product)
        entries[end].zone += end - first;
      with_gas += HasGas(&entries[end]);
      Add(&sum, &entries[end]);
    }
    sum.value[SHALE_ROLE_CUMULATIVE] = Cumulative(entries + first, end - first, &totals);
    summed += with_gas > 1;
    entries[kept++] = sum;
  }
  in->count = kept;
  if (summed)
    ShaleNote(&in->well->notices,
              "%s: %zu periods have several rows, as of zones or owners, which are summed",
              in->table->path, summed);
  return true;
}
