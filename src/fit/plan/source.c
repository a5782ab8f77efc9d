#include "fit/plan/source.h"
#include "text/json.h"
#include "text/options/lookup.h"
#include "text/table/table.h"

#include <strings.h>
#include <unistd.h>

#define FIRST_PERIOD (5 * FIT_DAY)
#define PERIOD_GROWTH 1.25
#define LEAST_CHANGE 0.01 /* of the initial pressure; a smaller one is not worth a new control */

double PlanInterpolate(int count, const double time[], const double values[], double at)
{
  int k = 1;

  while (k < count && time[k] < at) k++;
  return values[k - 1] + (values[k] - values[k - 1]) * (sqrt(at) - sqrt(time[k - 1])) /
                             (sqrt(time[k]) - sqrt(time[k - 1]));
}

PetscErrorCode PlanSourceFill(const PlanSource *source, int sample, ShaleInput input)
{
  return FitPadFillPhysics(&source->well.arguments, &source->parameters,
                           source->values + sample * source->parameters.count, input);
}

FitElement PlanSourceWell(PlanSource *source, int sample)
{
  return FitElementOf(&source->well, &source->parameters,
                      source->values + sample * source->parameters.count);
}

/* A column by its whole name, as far as the rows go. Blanks are NaN. */
static double *ReadColumn(FitJob *job, const ShaleTable *table, const char *name, size_t rows)
{
  double *values = FitAllocate(job, rows + 1, sizeof *values);
  int column = 0;

  while (column < (int)table->header.count && strcmp(ShaleTableName(table, column), name) != 0)
    column++;
  if (column == (int)table->header.count)
    ShaleFail(&job->message, "%s has no column %s; run the fit again", table->path, name);
  for (size_t row = 0; row < rows && !job->message.text[0]; row++)
    if (ShaleTableIsMissing(table, row, column)) values[row + 1] = NAN;
    else ShaleTableNumber(table, row, (size_t)column, &values[row + 1], &job->message);
  return values;
}

static void TakeSamples(FitJob *job, const ShaleJsonValue *summary, PlanSource *source)
{
  const ShaleJsonValue *fitted = ShaleJsonAt(summary, "parameters");
  const size_t count = fitted ? fitted->count : 0;
  const ShaleJsonValue *first = count ? ShaleJsonAt(fitted->items, "samples") : NULL;

  if (!first || !first->count || !ShaleJsonAt(summary, "options")) {
    ShaleFail(&job->message, "%s/fit.json holds no samples; run the fit again with this version",
              source->folder);
    return;
  }
  source->sample_count = (int)first->count;
  source->values = FitAllocate(job, (first->count + 1) * count, sizeof(double));
  source->open = FitAllocate(job, count, sizeof(bool));
  source->parameters =
      (FitParameters){.count = (int)count, .items = FitAllocate(job, count, sizeof(FitParameter))};
  for (size_t i = 0; i < count; i++) {
    const ShaleJsonValue *own = &fitted->items[i], *samples = ShaleJsonAt(own, "samples");
    const char *name = FitFormat(job, "-%s", own->key ? own->key : "");

    source->parameters.items[i].name = name;
    source->open[i] = ShaleJsonNumberAt(own, "open") == 1;
    for (size_t k = 0; k <= first->count; k++) {
      const double value = !samples || samples->count != first->count ? NAN
                           : k                                        ? samples->items[k - 1].number
                               : ShaleJsonNumberAt(own, "best");

      source->values[k * count + i] = value;
      if (!isfinite(value) || (FitElementReads(name) && value < 0))
        ShaleFail(&job->message, "%s/fit.json: the samples of %.100s are damaged", source->folder,
                  name + 1);
    }
    if (!FitPadTakes(name) && !FitElementReads(name))
      ShaleWarn(&job->notices, "option_unused", "The plan does not use the fitted %s", name);
  }
}

/* The mean over the rows that flow. A period that is mostly shut is shut. */
static double MeanPressure(int rows, const double time[], const double pressure[], double start,
                           double end)
{
  double sum = 0, flowing = 0;

  for (int row = 1; row <= rows; row++) {
    const double length = fmin(end, row < rows ? time[row] : end) - fmax(start, time[row - 1]);

    if (length <= 0 || !(pressure[row] > 0)) continue;
    sum += length * pressure[row];
    flowing += length;
  }
  return flowing > (end - start) / 2 ? sum / flowing : 0;
}

static void FindPeriods(FitJob *job, int rows, const double time[], const double pressure[],
                        double end, PlanSource *source)
{
  const double first = fmin(FIRST_PERIOD, end / 100);
  const int count = 1 + (int)ceil(log(end / first) / log(PERIOD_GROWTH));

  source->period_count = count;
  source->time = FitAllocate(job, (size_t)count + 1, sizeof(double));
  source->pressure = FitAllocate(job, (size_t)count, sizeof(double));
  for (int k = 0; k < count; k++) {
    double *own = &source->pressure[k];

    source->time[k + 1] = k + 1 < count ? first * pow(end / first, k / (count - 1.0)) : end;
    *own = MeanPressure(rows, time, pressure, source->time[k], source->time[k + 1]);
    if (k && *own > 0 && own[-1] > 0 &&
        fabs(*own - own[-1]) < LEAST_CHANGE * source->initial_pressure)
      *own = own[-1];
  }
}

static void TakeForecast(FitJob *job, const ShaleTable *table, double end, PlanSource *source)
{
  static const char *const names[] = {"p90_cumulative_mscf", "p50_cumulative_mscf",
                                      "p10_cumulative_mscf", "match_cumulative_mscf"};
  const int rows = (int)table->count;
  double *time = ReadColumn(job, table, "time_day", table->count);
  double *pressure = ReadColumn(job, table, "pressure_psi", table->count);
  bool sound = rows > 0;

  for (int row = 1; row <= rows; row++) {
    time[row] *= FIT_DAY;
    pressure[row] *= FIT_PSI;
    sound = sound && time[row] > time[row - 1] && time[row] < 1e12;
  }
  if (isnan(end)) end = time[rows];
  source->forecast_time = fmin(end, time[rows]);
  for (int k = 0; sound && k <= FIT_LEVELS; k++) {
    const double gas =
        FIT_MSCF * PlanInterpolate(rows, time, ReadColumn(job, table, names[k], table->count),
                                   source->forecast_time);

    *(k < FIT_LEVELS ? &source->forecast.at[k] : &source->matched) = gas;
    sound = gas > 0 && isfinite(gas);
  }
  if (sound) FindPeriods(job, rows, time, pressure, end, source);
  else ShaleFail(&job->message, "%s holds no forecast of gas; run the fit again", table->path);
}

static bool TakeSummary(FitJob *job, const ShaleJsonValue *summary, PlanSource *source)
{
  const char *model = ShaleJsonTextAt(summary, "model"), *name = ShaleJsonTextAt(summary, "well");
  const ShaleJsonValue *codes = ShaleJsonAt(summary, "warning_codes");
  const char *list = "";

  source->name = FitFormat(job, "%s", name ? name : "");
  source->fitted_until = FIT_DAY * ShaleJsonNumberAt(summary, "fit_until_day");
  source->initial_pressure = FIT_PSI * ShaleJsonNumberAt(summary, "initial_pressure_psi");
  source->lowest_rate =
      fmax(0, ShaleJsonNumberAt(summary, "economic_limit_mscf_per_day") * FIT_MSCF / FIT_DAY);
  source->water_ratio = fmax(0, ShaleJsonNumberAt(summary, "water_bbl_per_mmscf"));
  for (size_t i = 0; codes && i < codes->count; i++)
    if (codes->items[i].text && strcmp(codes->items[i].text, "parameters_open") != 0)
      list = FitFormat(job, "%s%s%s", list, list[0] ? ", " : "", codes->items[i].text);
  if (list[0])
    ShaleWarn(&job->notices, "fit_warned", "The warnings of the fit of %s hold here too: %s",
              source->name, list);
  if (!model || !(source->fitted_until > 0 && source->initial_pressure > 0))
    return ShaleFail(&job->message, "%s/fit.json is not the result of shaleflow-fit",
                     source->folder);
  return strcmp(model, "case") != 0 ||
         ShaleFail(
             &job->message,
             "%s is the fit of a case with its own mesh or fractures, which has no spacing to "
             "vary; fit the well without them",
             source->folder);
}

/* best.opts has the full paths of the files that the options name. */
static bool TakeOptions(FitJob *job, const ShaleJsonValue *options, PlanSource *source)
{
  const char *words[] = {"", "-options_file", FitFormat(job, "%s/best.opts", source->folder)};
  ShaleArguments best = {0};

  FitJobInit(job->comm, &best, &source->well);
  for (const ShaleJsonValue *own = options->items; own < options->items + options->count; own++) {
    const char *name = FitFormat(job, "-%s", own->key ? own->key : ""), *value = own->text;
    const ShaleOptionMatch match = ShaleOptionFind(SHALE_SIMULATOR, name);

    if (FitPadTakes(name) && match.option->form && !strcmp(match.option->form, "FILE") &&
        (best.count || ShaleArgumentsExpand(3, (char **)words, &best, &job->message)))
      value = ShaleArgumentsValue(&best, name);
    if (!strncasecmp(name, "-boundaries", 11))
      ShaleWarn(&job->notices, "option_unused", "The plan does not use the fit's -boundaries");
    ShaleArgumentsAdd(&source->well.arguments, name, value);
  }
  ShaleArgumentsDestroy(&best);
  return !job->message.text[0];
}

static bool CheckWell(FitJob *job, PlanSource *source)
{
  const FitElement own = PlanSourceWell(source, 0);

  source->spacing = own.well_spacing;
  if (source->well.message.text[0])
    return ShaleFail(&job->message, "%s/fit.json: %s", source->folder, source->well.message.text);
  return isfinite(own.lateral_length + own.clusters + own.well_spacing + FitPadHeight(&own) +
                  own.half_length + own.conductivity + own.permeability + own.unstimulated_ratio) ||
         ShaleFail(&job->message, "%s/fit.json lacks some of the well's data; run the fit again",
                   source->folder);
}

static bool Holds(FitJob *job, const char *folder, const char *file)
{
  return !access(FitFormat(job, "%s/%s", folder, file), F_OK);
}

static bool ReadWell(FitJob *job, const char *folder, double end, PlanSource *source)
{
  ShaleTable forecast = {0};
  ShaleJsonValue summary = {0};

  source->folder = folder;
  if (!Holds(job, folder, "fit.json"))
    return ShaleFail(&job->message, "-fit %.300s: that is no folder with a finished fit; give %s",
                     folder,
                     Holds(job, folder, "wells.csv")
                         ? "the subfolder of one of its wells, or fit them together with -pad"
                         : "the -output of shaleflow-fit");
  if (ShaleJsonRead(FitFormat(job, "%s/fit.json", folder), &summary, &job->message) &&
      TakeSummary(job, &summary, source))
    TakeSamples(job, &summary, source);
  if (!job->message.text[0] && TakeOptions(job, ShaleJsonAt(&summary, "options"), source) &&
      ShaleTableOpen(FitFormat(job, "%s/forecast.csv", folder), NULL, NULL, &forecast,
                     &job->message))
    TakeForecast(job, &forecast, end, source);
  ShaleTableDestroy(&forecast);
  ShaleJsonDestroy(&summary);
  return !job->message.text[0] && CheckWell(job, source);
}

/* The pad's mean well has the first well's data and pressures, and in each sample the mean of all
   wells' parameters. */
static void AverageWells(FitJob *job, const char *folder, const ShaleJsonValue *wells,
                         PlanSource *source)
{
  const int size = (source->sample_count + 1) * source->parameters.count;

  memset(source->values, 0, (size_t)size * sizeof *source->values);
  for (size_t w = 0; w < wells->count && !job->message.text[0]; w++) {
    const char *own = ShaleJsonTextAt(&wells->items[w], "folder");
    PlanSource other = {0};

    if (ReadWell(job, FitFormat(job, "%s/%s", folder, own ? own : ""), NAN, &other) &&
        (other.sample_count != source->sample_count ||
         other.parameters.count != source->parameters.count))
      ShaleFail(&job->message, "%s is not of the same fit as the rest of the pad", other.folder);
    for (int i = 0; i < size && !job->message.text[0]; i++)
      source->values[i] += other.values[i] / (double)wells->count;
    PlanSourceClear(&other);
  }
}

bool PlanSourceRead(FitJob *job, const char *folder, double end, PlanSource *source)
{
  ShaleJsonValue pad = {0};

  *source = (PlanSource){.of_pad = Holds(job, folder, "../" FIT_PAD_FILE)};
  if (!Holds(job, folder, FIT_PAD_FILE)) return ReadWell(job, folder, end, source);
  if (ShaleJsonRead(FitFormat(job, "%s/" FIT_PAD_FILE, folder), &pad, &job->message)) {
    const ShaleJsonValue *wells = ShaleJsonAt(&pad, "wells");
    const char *first = ShaleJsonTextAt(&pad, "first");

    if (!first || !wells || !wells->count)
      ShaleFail(&job->message, "%s/" FIT_PAD_FILE " is damaged", folder);
    else if (ReadWell(job, FitFormat(job, "%s/%s", folder, first), end, source)) {
      AverageWells(job, folder, wells, source);
      ShaleNote(
          &job->notices,
          "The plans have the pad's mean parameters, and the completion and the pressures of %s",
          source->name);
      source->name = FitFormat(job, "the pad of %s", source->name);
    }
  }
  source->of_pad = true;
  source->folder = folder;
  ShaleJsonDestroy(&pad);
  return !job->message.text[0];
}

void PlanSourceClear(PlanSource *source)
{
  FitJobClear(&source->well);
}
