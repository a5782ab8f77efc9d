#include "fit/report/field.h"
#include "fit/report/reserves.h"
#include "fit/report/total.h"
#include "fit/report/type_wells.h"

#include <strings.h>

typedef struct {
  FitJob *job;
  int all_count, count;
  const FitFieldWell *all;
  FitFieldWell *wells; /* those that count, group by group */
  int *group;          /* of each of those, as FitTotal takes it */
  FitRange *ranges;    /* scratch */
  bool dated;          /* all of them are */
} Field;

static int ByGroup(const void *first, const void *second)
{
  const FitFieldWell *a = first, *b = second;
  const int by_group = strcasecmp(a->group, b->group);

  return by_group ? by_group : strcmp(a->folder, b->folder);
}

static Field FieldOf(FitJob *job, int count, const FitFieldWell all[])
{
  Field field = {.job = job,
                 .all_count = count,
                 .all = all,
                 .wells = FitAllocate(job, (size_t)count, sizeof *all),
                 .group = FitAllocate(job, (size_t)count, sizeof(int)),
                 .ranges = FitAllocate(job, (size_t)count, sizeof(FitRange)),
                 .dated = true};

  for (int w = 0; w < count; w++)
    if (all[w].counts) field.wells[field.count++] = all[w];
  qsort(field.wells, (size_t)field.count, sizeof *all, ByGroup);
  for (int w = 0; w < field.count; w++) {
    const char *group = field.wells[w].group;

    field.group[w] = !group[0]                                           ? -1
                     : w && !strcasecmp(group, field.wells[w - 1].group) ? field.group[w - 1]
                                                                         : w;
    field.dated &= !isnan(field.wells[w].start);
  }
  return field;
}

static int GroupEnd(const Field *field, int first)
{
  int end = first;

  while (end < field->count && field->group[end] == field->group[first]) end++;
  return end;
}

/* The wells without a group are one for the type wells. */
static const char *GroupName(const Field *field, int first)
{
  if (field->group[first] >= 0) return field->wells[first].group;
  return GroupEnd(field, first) == field->count ? "all" : "no group";
}

static FitRange Sum(const Field *field, int first, int end, int sum)
{
  for (int w = first; w < end; w++) field->ranges[w] = field->wells[w].sums[sum];
  return end > first ? FitTotal(end - first, field->ranges + first, field->group + first)
                     : (FitRange){{NAN, NAN, NAN}};
}

static void WriteSums(const Field *field, int first, int end, ShaleJson *json)
{
  const FitRange npv = Sum(field, first, end, FIT_NPV);
  double produced = 0;

  for (int w = first; w < end; w++) produced += field->wells[w].produced;
  ShaleJsonNumber(json, "wells", end - first);
  ShaleJsonNumber(json, "produced_mscf", produced / FIT_MSCF);
  FitWriteRange(json, "ultimate", "_mscf", Sum(field, first, end, FIT_ULTIMATE), FIT_MSCF);
  FitWriteRange(json, "remaining", "_mscf", Sum(field, first, end, FIT_REMAINING), FIT_MSCF);
  if (!isnan(npv.at[FIT_P50])) FitWriteRange(json, "npv", "", npv, 1);
}

/* The first and the last of the wells' dates of -as_of. */
static void AsOf(const Field *field, double *first, double *last)
{
  *first = *last = NAN;
  for (int w = 0; field->dated && w < field->count; w++) {
    *first = fmin(*first, field->wells[w].start + field->wells[w].as_of);
    *last = fmax(*last, field->wells[w].start + field->wells[w].as_of);
  }
}

/* The sums of the P50 ultimate gas, over the wells that were fitted before too. */
static int Compare(const Field *field, double *before, double *now)
{
  int count = 0;

  *before = *now = 0;
  for (const FitFieldWell *well = field->wells; well < field->wells + field->count; well++) {
    if (isnan(well->earlier_ultimate)) continue;
    *before += well->earlier_ultimate;
    *now += well->sums[FIT_ULTIMATE].at[FIT_P50];
    count++;
  }
  return count;
}

static void WriteSummary(void *context, FILE *file)
{
  const Field *field = context;
  ShaleJson json = {.file = file};
  double first, last, before, now;
  const int compared = Compare(field, &before, &now);

  AsOf(field, &first, &last);
  ShaleJsonOpen(&json, NULL, '{');
  WriteSums(field, 0, field->count, &json);
  if (first == last) ShaleJsonText(&json, "as_of_date", FitDayOf(last, 0).text);
  ShaleJsonOpen(&json, "correlation", '{');
  ShaleJsonNumber(&json, "in_a_group", FIT_GROUP_CORRELATION);
  ShaleJsonNumber(&json, "between_other_wells", FIT_FIELD_CORRELATION);
  ShaleJsonClose(&json, '}');
  ShaleJsonOpen(&json, "groups", '{');
  for (int w = 0; w < field->count; w = GroupEnd(field, w)) {
    ShaleJsonOpen(&json, GroupName(field, w), '{');
    WriteSums(field, w, GroupEnd(field, w), &json);
    ShaleJsonClose(&json, '}');
  }
  ShaleJsonClose(&json, '}');
  ShaleJsonOpen(&json, "left_out", '[');
  for (int w = 0; w < field->all_count; w++)
    if (!field->all[w].counts) ShaleJsonText(&json, NULL, field->all[w].folder);
  ShaleJsonClose(&json, ']');
  if (compared) {
    ShaleJsonOpen(&json, "change", '{');
    ShaleJsonNumber(&json, "wells", compared);
    ShaleJsonNumber(&json, "earlier_p50_mscf", before / FIT_MSCF);
    ShaleJsonNumber(&json, "p50_mscf", now / FIT_MSCF);
    ShaleJsonClose(&json, '}');
  }
  FitWriteNotices(&json, &field->job->notices);
  ShaleJsonClose(&json, '}');
  (void)fputc('\n', file);
}

/* The calendar month in which a well's forecast starts, counted from the year 0. */
static int FirstMonth(const Field *field, const FitFieldWell *well)
{
  const ShaleCalendar date = ShaleDateSplit(field->dated ? well->start + well->history_end + 1 : 0);

  return 12 * date.year + date.month - 1;
}

/* Each well adds its forecast from its own history's end on. */
static void WriteMonths(void *context, FILE *file)
{
  const Field *field = context;
  int first = INT_MAX, end = 0;
  double *gas[FIT_LEVELS], *water;
  FitRange before = {{0}};

  for (const FitFieldWell *well = field->wells; well < field->wells + field->count; well++) {
    first = PetscMin(first, FirstMonth(field, well));
    end = PetscMax(end, FirstMonth(field, well) + well->months);
  }
  first = PetscMin(first, end);
  water = FitAllocate(field->job, (size_t)(end - first), sizeof *water);
  for (int k = 0; k < FIT_LEVELS; k++)
    gas[k] = FitAllocate(field->job, (size_t)(end - first), sizeof *water);
  for (int month = first; month < end; month++) {
    for (int w = 0; w < field->count; w++) {
      const FitFieldWell *well = &field->wells[w];
      const int own = month - FirstMonth(field, well), last = PetscMin(own, well->months - 1);

      field->ranges[w] = last < 0 ? (FitRange){{0}} : well->forecast[last];
      if (own >= 0 && own == last) water[month - first] += well->water[own];
    }
    const FitRange total = FitTotal(field->count, field->ranges, field->group);

    for (int k = 0; k < FIT_LEVELS; k++)
      before.at[k] += gas[k][month - first] = fmax(0, total.at[k] - before.at[k]);
  }
  FitWriteMonths(file, field->dated ? ShaleDateOf(first / 12, first % 12 + 1, 1) : NAN, end - first,
                 gas, water);
}

static void WriteTypeWells(void *context, FILE *file)
{
  const Field *field = context;

  (void)fputs(FIT_TYPE_WELLS_HEADER, file);
  for (int w = 0; w < field->count; w = GroupEnd(field, w))
    FitTypeWellWrite(field->job, GroupName(field, w), GroupEnd(field, w) - w, field->wells + w,
                     file);
}

static void WriteWells(void *context, FILE *file)
{
  const Field *field = context;

  FitFieldWellsWrite(field->job, field->all_count, field->all, file);
}

static bool IsLeftOut(const FitFieldWell *well)
{
  return !well->counts;
}
static bool IsUntypical(const FitFieldWell *well)
{
  return well->counts && !FitIsTypical(well);
}
static bool HasAssumedLength(const FitFieldWell *well)
{
  return well->counts && FitIsTypical(well) && well->length_assumed;
}
static bool HasNoDates(const FitFieldWell *well)
{
  return well->counts && isnan(well->start);
}
static bool HasNoPrice(const FitFieldWell *well)
{
  return well->counts && isnan(well->sums[FIT_NPV].at[FIT_P50]);
}

/* Names the first few wells that pass the test, and returns how many do. */
static int Those(const Field *field, bool (*test)(const FitFieldWell *), const char **names)
{
  FitNames those = {0};

  for (const FitFieldWell *well = field->all; well < field->all + field->all_count; well++)
    if (test(well)) FitNamesAdd(field->job, &those, well->name[0] ? well->name : well->file);
  *names = those.text;
  return those.count;
}

static void Review(const Field *field)
{
  ShaleNotices *notices = &field->job->notices;
  const char *names;
  double first, last;
  int count;

  if (Those(field, IsLeftOut, &names))
    ShaleWarn(notices, "wells_left_out",
              "The totals and the type wells leave out the wells whose status is not ok: %s",
              names);
  if (Those(field, IsUntypical, &names))
    ShaleWarn(notices, "type_well_incomplete",
              "The type wells leave out the wells without a lateral length or without their first "
              "months: %s",
              names);
  if (Those(field, HasAssumedLength, &names))
    ShaleWarn(notices, "lateral_length_assumed",
              "The type wells rest on an assumed lateral length for %s; give the column "
              "'lateral_length (ft)' in -well_table",
              names);
  if ((count = Those(field, HasNoDates, &names)) && count < field->count)
    ShaleWarn(notices, "dates_missing",
              "The field's months count from the end of each history, since these have no dates: "
              "%s. Give them -start_date in -well_table",
              names);
  if ((count = Those(field, HasNoPrice, &names)) && count < field->count)
    ShaleWarn(notices, "prices_missing", "The field has no NPV, since these have no -gas_price: %s",
              names);
  AsOf(field, &first, &last);
  if (last > first)
    ShaleWarn(notices, last - first > 31 * FIT_DAY ? "as_of_differs" : NULL,
              "The wells' remaining gas counts from different days, between %s and %s; -as_of DATE "
              "gives all the same",
              FitDayOf(first, 0).text, FitDayOf(last, 0).text);
}

static void Show(const Field *field)
{
  const FitRange npv = Sum(field, 0, field->count, FIT_NPV);
  double before, now;
  const int compared = Compare(field, &before, &now);

  printf("\n  %-32s %10s %10s %10s\n", FitFormat(field->job, "Total of %d", field->count), "P90",
         "P50", "P10");
  FitShowRange("ultimate gas", Sum(field, 0, field->count, FIT_ULTIMATE), FIT_BCF, "Bcf");
  FitShowRange("remaining gas", Sum(field, 0, field->count, FIT_REMAINING), FIT_BCF, "Bcf");
  if (!isnan(npv.at[FIT_P50])) FitShowRange("NPV", npv, 1e6, "million");
  if (compared)
    printf("\nOf the %d fitted before, the P50s' sum went from %.4g to %.4g Bcf, by %+.1f %%.\n",
           compared, before / FIT_BCF, now / FIT_BCF, 100 * (now / before - 1));
  printf("\n");
}

/* wells.csv comes last, so that it marks a finished field. */
bool FitFieldWrite(FitJob *job, int count, const FitFieldWell wells[], bool quiet)
{
  Field field = FieldOf(job, count, wells);

  Review(&field);
  if (!FitWriteFile(job, "type_wells.csv", WriteTypeWells, &field) ||
      !FitWriteFile(job, "monthly.csv", WriteMonths, &field) ||
      !FitWriteFile(job, "field.json", WriteSummary, &field) ||
      !FitWriteFile(job, "wells.csv", WriteWells, &field))
    return false;
  if (!quiet && field.count) Show(&field);
  return true;
}
