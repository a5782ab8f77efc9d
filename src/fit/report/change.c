#include "fit/report/change.h"
#include "fit/report/write.h"
#include "text/table/table.h"

#include <unistd.h>

/* The options that act on the results: the user's, the data sheet's and the assumed ones. */
static bool Counts(const FitJob *job, const ShaleArgument *argument)
{
  static const char *const idle[] = {"-history", "-output", "-quiet", "-compare_with",
                                     "-options_file"};

  for (size_t i = 0; i < sizeof idle / sizeof *idle; i++)
    if (!strcasecmp(argument->name, idle[i])) return false;
  return argument == ShaleArgumentsFind(&job->arguments, argument->name);
}

static const char *ValueOf(const ShaleArgument *argument)
{
  return argument->value ? argument->value : "true";
}

/* As in "-gas_price 3 to 4, -royalty added"; "" if none has, or if the earlier fit lists none. */
static const char *ChangedOptions(FitJob *job, const ShaleJsonValue *earlier)
{
  const ShaleJsonValue *options = ShaleJsonAt(earlier, "options");
  const char *list = "";

  for (size_t i = 0; options && i < job->arguments.count; i++) {
    const ShaleArgument *now = &job->arguments.items[i];
    const char *before = ShaleJsonTextAt(options, now->name + 1);

    if (!Counts(job, now) || (before && !strcmp(before, ValueOf(now)))) continue;
    list = FitFormat(job, "%s, %s %s%s%s%s", list, now->name, before ? before : "",
                     before ? " to " : "", ValueOf(now), before ? "" : " is new");
  }
  for (size_t i = 0; options && i < options->count; i++)
    if (options->items[i].key &&
        !ShaleArgumentsFind(&job->arguments, FitFormat(job, "-%s", options->items[i].key)))
      list = FitFormat(job, "%s, -%s is gone", list, options->items[i].key);
  return list[0] ? list + 2 : list;
}

/* The gas of all wells between two days, from the cumulative curves of a forecast.csv. */
static FitRange ForecastGas(FitJob *job, const char *path, double from, double until)
{
  FitRange gas = {{NAN, NAN, NAN}};
  ShaleMessage ignored = {""};
  ShaleTable table;

  for (int k = 0, ok = ShaleTableOpen(path, NULL, NULL, &table, &ignored); ok && k < FIT_LEVELS;
       k++) {
    const char *name = FitFormat(job, "%s_cumulative_mscf", FitLevelNames[k]);
    size_t column = 0;

    while (column < table.header.count && strcmp(ShaleTableName(&table, (int)column), name) != 0)
      column++;
    gas.at[k] = 0;
    for (const ShaleRow *row = table.rows + 1; row < table.rows + table.count; row++) {
      if (column >= row->count || column >= row[-1].count) gas.at[k] = NAN;
      if (isnan(gas.at[k])) break;
      const double start = row[-1].fields->number, end = row->fields->number;
      const double overlap = fmin(end, until) - fmax(start, from);

      if (overlap > 0)
        gas.at[k] += (row->fields[column].number - row[-1].fields[column].number) * FIT_MSCF *
                     overlap / (end - start);
    }
  }
  ShaleTableDestroy(&table);
  return gas;
}

void FitChangeRead(FitJob *job, const char *name, const FitHistory *history, FitChange *change)
{
  const char *given = FitText(job, "-compare_with"), *folder = given ? given : job->folder;
  const char *path = FitFormat(job, "%s/fit.json", folder);
  const double now = history->rows.time[history->seen] / FIT_DAY;
  const ShaleJsonValue *earlier = &change->earlier;
  ShaleMessage ignored = {""};

  *change = (FitChange){.expected = {{NAN, NAN, NAN}}};
  if (!given && ShaleArgumentsFind(&job->arguments, "-compare_with")) return;
  const bool read = ShaleJsonRead(path, &change->earlier, &ignored);
  const char *well = ShaleJsonTextAt(earlier, "well");
  const double then = ShaleJsonNumberAt(earlier, "fit_until_day");

  if (!read || !well || !(then > 0 && ShaleJsonNumberAt(earlier, "ultimate.p50_mscf") > 0) ||
      (!given && strcmp(well, name) != 0)) {
    if (given)
      ShaleFail(&job->message, "-compare_with %.200s holds no fit.json of a finished fit", given);
    ShaleJsonDestroy(&change->earlier);
    return;
  }
  if (now > then + 1e-6 && now <= ShaleJsonNumberAt(earlier, "time_end_day"))
    change->expected = ForecastGas(job, FitFormat(job, "%s/forecast.csv", folder), then, now);
}

/* What the fit has seen since the end of what the earlier one saw. */
static double AddedGas(const FitOutlook *outlook, const FitChange *change)
{
  const double then = ShaleJsonNumberAt(&change->earlier, "fit_until_day") * FIT_DAY;
  const double now = outlook->history->rows.time[outlook->history->seen];

  return now > then ? FitOutlookGas(outlook, FIT_P50, now) - FitOutlookGas(outlook, FIT_P50, then)
                    : 0;
}

static void Say(FitChange *change, const char *line)
{
  change->lines[change->line_count++] = line;
}

static void SayFigure(FitJob *job, FitChange *change, const char *name, const char *key, double now,
                      double size, const char *unit)
{
  const double before = ShaleJsonNumberAt(&change->earlier, key);

  if (isnan(before + now)) return;
  Say(change,
      FitFormat(job, "%s went from %.4g to %.4g %s%s.", name, before / size, now / size, unit,
                before > 0 ? FitFormat(job, ", by %+.1f %%", 100 * (now / before - 1)) : ""));
}

static void DescribeHistory(FitJob *job, const FitOutlook *outlook, FitChange *change)
{
  const double then = ShaleJsonNumberAt(&change->earlier, "fit_until_day");
  const double days = outlook->history->rows.time[outlook->history->seen] / FIT_DAY - then;
  const double added = AddedGas(outlook, change), *expected = change->expected.at,
               mmscf = 1e3 * FIT_MSCF;
  const double before = ShaleJsonNumberAt(&change->earlier, "produced_mscf") * FIT_MSCF;
  const double revision = outlook->produced - added - before;

  if (days > 1e-6)
    Say(change,
        FitFormat(job, "The history has %.4g more days, with %.4g MMscf.", days, added / mmscf));
  if (days < -1e-6) Say(change, FitFormat(job, "The history is %.4g days shorter.", -days));
  if (expected[FIT_P50] > 0)
    Say(change,
        FitFormat(job,
                  "That is %.1f %% %s the earlier P50, and %s its range of %.4g to %.4g MMscf.",
                  100 * fabs(added / expected[FIT_P50] - 1),
                  added < expected[FIT_P50] ? "below" : "above",
                  added >= expected[FIT_P90] && added <= expected[FIT_P10] ? "within" : "outside",
                  expected[FIT_P90] / mmscf, expected[FIT_P10] / mmscf));
  if (days > -1e-6 && fabs(revision) > 1e-4 * before)
    Say(change, FitFormat(job, "The gas of the earlier history is revised by %+.4g MMscf.",
                          revision / mmscf));
}

void FitChangeDescribe(FitJob *job, const FitOutlook *outlook, FitChange *change)
{
  const ShaleJsonValue *kept = ShaleJsonAt(&change->earlier, "change.summary");
  const char *options = ChangedOptions(job, &change->earlier);
  const size_t most = sizeof change->lines / sizeof *change->lines;

  change->repeated =
      !FitText(job, "-compare_with") && !options[0] &&
      fabs(ShaleJsonNumberAt(&change->earlier, "ultimate.p50_mscf") * FIT_MSCF /
               outlook->ultimate.at[FIT_P50] -
           1) < 1e-9 &&
      fabs(ShaleJsonNumberAt(&change->earlier, "remaining.p50_mscf") * FIT_MSCF -
           outlook->remaining.at[FIT_P50]) < 1e-9 * outlook->produced &&
      !(fabs(ShaleJsonNumberAt(&change->earlier, "npv.p50") - outlook->npv.at[FIT_P50]) > 0.01);
  for (size_t i = 0; change->repeated && kept && i < kept->count && i < most; i++)
    if (kept->items[i].text) Say(change, kept->items[i].text);
  if (change->repeated || !change->earlier.count) return;
  DescribeHistory(job, outlook, change);
  if (options[0]) Say(change, FitFormat(job, "Options: %s.", options));
  SayFigure(job, change, "The P50 of the ultimate gas", "ultimate.p50_mscf",
            outlook->ultimate.at[FIT_P50] / FIT_MSCF, 1e6, "Bcf");
  const double as_of = ShaleJsonNumberAt(&change->earlier, "as_of_day") * FIT_DAY;

  SayFigure(job, change, "The P50 of the remaining gas", "remaining.p50_mscf",
            outlook->remaining.at[FIT_P50] / FIT_MSCF, 1e6, "Bcf");
  if (outlook->terms.economics.prices.count)
    SayFigure(job, change, "The P50 of the NPV", "npv.p50", outlook->npv.at[FIT_P50], 1e6,
              "million");
  if (fabs(as_of - outlook->terms.as_of) > 1)
    Say(change, FitFormat(job, "What remains now counts from %s, and did from %s.",
                          FitWhen(job, outlook->terms.start, outlook->terms.as_of),
                          FitWhen(job, outlook->terms.start, as_of)));
}

static void WriteCopy(ShaleJson *json, const char *key, const ShaleJsonValue *value)
{
  if (!value) return;
  if (value->text) ShaleJsonText(json, key, value->text);
  else if (!value->count) ShaleJsonNumber(json, key, value->number);
  else {
    ShaleJsonOpen(json, key, value->items->key ? '{' : '[');
    for (size_t i = 0; i < value->count; i++)
      WriteCopy(json, value->items[i].key, &value->items[i]);
    ShaleJsonClose(json, value->items->key ? '}' : ']');
  }
}

static void WriteEarlier(const ShaleJsonValue *earlier, ShaleJson *json)
{
  static const char *const keys[] = {"fit_until_day", "as_of_day", "as_of_date", "produced_mscf",
                                     "ultimate",      "remaining", "npv"};
  const ShaleJsonValue *parameters = ShaleJsonAt(earlier, "parameters");

  ShaleJsonOpen(json, "earlier", '{');
  for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
    WriteCopy(json, keys[i], ShaleJsonAt(earlier, keys[i]));
  ShaleJsonOpen(json, "parameters_p50", '{');
  for (size_t i = 0; parameters && i < parameters->count && parameters->items[i].key; i++)
    WriteCopy(json, parameters->items[i].key, ShaleJsonAt(&parameters->items[i], "p50"));
  ShaleJsonClose(json, '}');
  ShaleJsonClose(json, '}');
}

void FitChangeWriteKeys(FitJob *job, const FitOutlook *outlook, const FitChange *change,
                        ShaleJson *json)
{
  const ShaleArguments *arguments = &job->arguments;

  ShaleJsonOpen(json, "options", '{');
  for (const ShaleArgument *a = arguments->items; a < arguments->items + arguments->count; a++)
    if (Counts(job, a)) ShaleJsonText(json, a->name + 1, ValueOf(a));
  ShaleJsonClose(json, '}');
  if (change->repeated) WriteCopy(json, "change", ShaleJsonAt(&change->earlier, "change"));
  if (change->repeated || !change->earlier.count) return;
  ShaleJsonOpen(json, "change", '{');
  ShaleJsonOpen(json, "summary", '[');
  for (int i = 0; i < change->line_count; i++) ShaleJsonText(json, NULL, change->lines[i]);
  ShaleJsonClose(json, ']');
  ShaleJsonNumber(json, "ultimate_p50_share",
                  outlook->ultimate.at[FIT_P50] / FitChangeEarlierGas(change) - 1);
  ShaleJsonNumber(json, "added_mscf", AddedGas(outlook, change) / FIT_MSCF);
  FitWriteRange(json, "expected", "_mscf", change->expected, FIT_MSCF);
  WriteEarlier(&change->earlier, json);
  ShaleJsonClose(json, '}');
}

double FitChangeEarlierGas(const FitChange *change)
{
  return FIT_MSCF * ShaleJsonNumberAt(&change->earlier, change->repeated
                                                            ? "change.earlier.ultimate.p50_mscf"
                                                            : "ultimate.p50_mscf");
}
