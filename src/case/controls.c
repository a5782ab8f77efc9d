/* Gives each well its own list of controls: that of its options, then the schedule's rows. */
#include "case/case.h"

#include <strings.h>

static bool Applies(const ShaleControl *row, const ShaleWellCase *well)
{
  return !row->well[0] || strcasecmp(row->well, well->place.name) == 0;
}

/* A rate without a limit takes the well's own pressure option, or else 1 atm. */
static void Merge(ShaleCase *description, const char *path, const ShaleSchedule *rows,
                  ShaleWellCase *well)
{
  ShaleSchedule *own = &well->schedule;
  ShaleControl *controls = realloc(own->controls, (rows->count + 1) * sizeof *controls);
  double limit;

  if (!controls) abort();
  own->controls = controls;
  limit = well->pressure_given ? controls[0].pressure : 101325;
  for (size_t i = 0; i < rows->count; i++) {
    ShaleControl row = rows->controls[i];

    if (!Applies(&row, well)) continue;
    if (isnan(row.pressure) && row.kind == SHALE_CONTROL_RATE && row.rate != 0 &&
        (row.rate < 0) != (limit > description->initial_pressure))
      ShaleFail(&description->options.message,
                "%s:%ld: give this rate a pressure limit; well %s cannot %s against its own, %g Pa",
                path, row.line, well->place.name, row.rate < 0 ? "inject" : "produce", limit);
    if (isnan(row.pressure)) row.pressure = limit;
    if (row.time <= controls[own->count - 1].time) own->count--;
    controls[own->count++] = row;
  }
}

static void CheckLimit(ShaleCase *description, const ShaleWellCase *well)
{
  const ShaleControl *first = well->schedule.controls;
  const bool injects = first->rate < 0;

  if (first->kind == SHALE_CONTROL_RATE && first->rate != 0 &&
      injects != (first->pressure > description->initial_pressure))
    ShaleFail(&description->options.message,
              "well %s cannot %s: its pressure limit, %g Pa, is not %s the initial pressure; set "
              "%spressure",
              well->place.name, injects ? "inject" : "produce", first->pressure,
              injects ? "above" : "below", well->place.prefix);
}

void ShaleCaseReadSchedule(ShaleCase *description)
{
  ShaleOptions *o = &description->options;
  ShaleSchedule rows = {0};
  const char *path;

  path = ShaleOptionsFile(o, "schedule");
  if (path) ShaleScheduleRead(path, &description->text, &rows, &o->message);
  for (size_t i = 0; i < rows.count; i++) {
    const ShaleControl *row = &rows.controls[i];
    bool known = false;

    for (int w = 0; w < description->well_count; w++)
      known = known || Applies(row, &description->wells[w]);
    if (!known)
      ShaleFail(&o->message, "%s:%ld: -wells lists no well '%s'", path, row->line, row->well);
    if (row->pressure <= 0 && row->kind != SHALE_CONTROL_SHUT &&
        description->physics.fluid.kind != SHALE_FLUID_CONSTANT)
      ShaleFail(&o->message, "%s:%ld: the pressure is absolute, and must be greater than 0", path,
                row->line);
  }
  for (int w = 0; w < description->well_count; w++) {
    Merge(description, path, &rows, &description->wells[w]);
    CheckLimit(description, &description->wells[w]);
  }
  ShaleScheduleDestroy(&rows);
}
