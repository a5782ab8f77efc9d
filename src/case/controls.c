/* Gives each well its own list of controls: that of its options, then the schedule's rows. */
#include "case/case.h"
#include "case/tables/schedule_table.h"

#include <strings.h>

static bool Applies(const ShaleControl *row, const ShaleWellCase *well)
{
  return !row->well[0] || strcasecmp(row->well, well->place.name) == 0;
}

/* A rate without a limit takes the well's own pressure options, or else 1 atm. */
static void Merge(ShaleCase *description, const char *path, const ShaleSchedule *rows,
                  ShaleWellCase *well)
{
  ShaleSchedule *own = &well->schedule;
  ShaleControl *controls = realloc(own->controls, (rows->count + 1) * sizeof *controls);
  double limit, head;

  if (!controls) abort();
  own->controls = controls;
  own->plain_rates = rows->plain_rates;
  limit = well->pressure_given ? controls[0].pressure : 101325;
  head = controls[0].head_pressure;
  for (size_t i = 0; i < rows->count; i++) {
    ShaleControl row = rows->controls[i];

    if (!Applies(&row, well)) continue;
    if (!rows->at_wellhead && isnan(row.pressure) && row.kind == SHALE_CONTROL_RATE &&
        row.rate != 0 && (row.rate < 0) != (limit > description->initial_pressure))
      ShaleFail(&description->options.message,
                "%s:%ld: give this rate a pressure limit; well %s cannot %s against its own, %g Pa",
                path, row.line, well->place.name, row.rate < 0 ? "inject" : "produce", limit);
    if (isnan(row.pressure) && row.head_pressure == 0 && row.rate > 0 && !rows->at_wellhead)
      row.head_pressure = head;
    if (isnan(row.pressure)) row.pressure = limit;
    if (row.time <= controls[own->count - 1].time) own->count--;
    controls[own->count++] = row;
  }
  if (rows->at_wellhead && !description->options.message.text[0])
    ShaleWellheadConvert(&well->pipes, well->place.prefix, path, own, description->notices,
                         &description->options.message);
  ShaleWellheadComplete(&well->pipes, &description->physics.fluid, well->place.prefix, own,
                        description->notices, &description->options.message);
}

static void CheckLimit(ShaleCase *description, const ShaleWellCase *well)
{
  const ShaleControl *first = well->schedule.controls;
  const bool injects = first->rate < 0;

  if (first->head_pressure > 0 && first->pressure >= description->initial_pressure)
    ShaleFail(
        &description->options.message,
        "well %s cannot produce: %g Pa at its head need %g Pa at its bottom, which is not below "
        "the initial pressure; check its wellhead pressure and %sdepth",
        well->place.name, first->head_pressure, first->pressure, well->place.prefix);
  if (first->kind == SHALE_CONTROL_RATE && first->rate != 0 &&
      injects != (first->pressure > description->initial_pressure))
    ShaleFail(&description->options.message,
              "well %s cannot %s: its pressure limit, %g Pa, is not %s the initial pressure; set "
              "%spressure",
              well->place.name, injects ? "inject" : "produce", first->pressure,
              injects ? "above" : "below", well->place.prefix);
}

/* The word of a choice, or NULL. */
static const char *Word(ShaleOptions *o, const char *name)
{
  return ShaleOptionsChoice(o, name) < 0 ? NULL : o->settings[o->count - 1].value;
}

/* Days that are read as seconds crowd into the run's first instants, and dates that are read as
   days fall after its end. */
static void CheckSpan(ShaleCase *description, const char *path, const ShaleSchedule *rows)
{
  const double first = rows->controls[0].time, last = rows->controls[rows->count - 1].time;
  const double end = description->time.end;

  if (first >= end)
    ShaleWarn(description->notices, "schedule_outside_run",
              "%s: the whole schedule lies after the run, so no row applies: it starts on day %.6g "
              "and -time_end is day %.6g; check its unit of time, or -start_date",
              path, first / 86400, end / 86400);
  else if (last > 0 && last < 1e-4 * end && rows->plain_times && rows->daily_rates)
    ShaleFail(
        &description->options.message,
        "%s: its times have no unit, and as seconds they all lie within the run's first %g s, "
        "though its rates are per day; name the unit, as in 'time (day)' or 'time (s)'",
        path, last);
  else if (last > 0 && last < (rows->plain_times ? 5e-3 : 1e-5) * end)
    ShaleWarn(description->notices, "schedule_outside_run",
              "%s: the whole schedule lies within the first %g s of a run of %.6g days; a time "
              "without a unit is in seconds, so name it, as in 'time (day)'",
              path, last, end / 86400);
}

static const char *ReadRows(ShaleCase *description, ShaleSchedule *rows)
{
  ShaleOptions *o = &description->options;
  ShaleScheduleOptions options = {0};
  const char *path = ShaleOptionsFile(o, "schedule");

  options.sheet = ShaleOptionsText(o, "schedule_sheet");
  options.columns = ShaleOptionsText(o, "schedule_columns");
  options.control = Word(o, "schedule_control");
  options.dates.start = ShaleOptionsText(o, "start_date");
  options.dates.order = Word(o, "date_order");
  options.repeats = Word(o, "repeated_rows");
  options.pressure_base = ShaleOptionsQuantity(o, "pressure_base");
  if (path && !o->message.text[0] &&
      ShaleScheduleRead(path, &description->text, &options, rows, &o->message))
    CheckSpan(description, path, rows);
  return path;
}

static void CheckRows(ShaleCase *description, const char *path, const ShaleSchedule *rows,
                      const char *advice)
{
  ShaleMessage *message = &description->options.message;

  for (size_t i = 0; i < rows->count; i++) {
    const ShaleControl *row = &rows->controls[i];
    bool known = false;

    for (int w = 0; w < description->well_count; w++)
      known = known || Applies(row, &description->wells[w]);
    if (!known)
      ShaleFail(message, "%s:%ld: -wells lists no well '%s'%s", path, row->line, row->well, advice);
    if (row->pressure <= 0 && row->kind != SHALE_CONTROL_SHUT &&
        description->physics.fluid.kind != SHALE_FLUID_CONSTANT)
      ShaleFail(message, "%s:%ld: the pressure is absolute, and must be greater than 0", path,
                row->line);
  }
}

void ShaleCaseReadSchedule(ShaleCase *description, const struct ShaleInput *input)
{
  static const char in_memory[] = "the schedule in memory";
  ShaleSchedule rows = {0};
  const char *path = ReadRows(description, &rows);

  CheckRows(description, path, &rows,
            "; with -schedule_columns well=none each row holds for every well");
  for (size_t i = 0; input && i < input->schedule_count; i++)
    CheckRows(description, in_memory, &input->schedules[i], "");
  for (int w = 0; w < description->well_count; w++) {
    ShaleWellCase *well = &description->wells[w];
    const ShaleSchedule *given = ShaleInputFindSchedule(input, well->place.name);

    Merge(description, given ? in_memory : path, given ? given : &rows, well);
    CheckLimit(description, well);
  }
  ShaleScheduleDestroy(&rows);
}
