#include "case/case.h"

#include "base/hash.h"
#include "case/geometry.h"
#include "case/tables/gas_table.h"

static double OrElse(double value, double fallback)
{
  return isnan(value) ? fallback : value;
}

static void Copy(ShaleOptions *o, const char *text, char *buffer, size_t size)
{
  if ((size_t)snprintf(buffer, size, "%s", text ? text : "") >= size)
    ShaleFail(&o->message, "the value of %s is too long", o->settings[o->count - 1].name);
}

static void ReadMesh(ShaleCase *description, const struct ShaleInput *input)
{
  ShaleOptions *o = &description->options;
  ShaleMeshSource *mesh = &description->mesh;
  const char *fractures;

  Copy(o, ShaleOptionsFile(o, "mesh"), mesh->path, sizeof mesh->path);
  mesh->arrays = input && input->mesh.dim ? &input->mesh : NULL;
  mesh->made = !ShaleOptionsGiven(o, "mesh") && ShaleGeometryRead(o);
  if (mesh->arrays) Copy(o, "the mesh in memory", mesh->path, sizeof mesh->path);
  if (mesh->made) Copy(o, "the generated mesh", mesh->path, sizeof mesh->path);
  if (!mesh->path[0])
    ShaleFail(&o->message, "no mesh: give -mesh FILE, -fractures FILE or -options_file FILE; -help "
                           "lists the options");
  if (mesh->made && ShaleOptionsGiven(o, "mesh_length_unit"))
    ShaleFail(&o->message, "-mesh_length_unit needs -mesh; give a map's unit with -length_unit");
  mesh->refinements = ShaleOptionsInteger(o, "mesh_refine");
  fractures = ShaleOptionsText(o, "mesh_fractures");
  if (!fractures && ShaleOptionsIsNone(o, "mesh_fractures")) fractures = "none";
  Copy(o, fractures, mesh->fractures, sizeof mesh->fractures);
  mesh->length_unit = OrElse(ShaleOptionsLengthUnit(o, "mesh_length_unit"), 0);
  Copy(o, ShaleOptionsText(o, "mesh_save"), mesh->save_path, sizeof mesh->save_path);
  mesh->max_elements = OrElse(ShaleOptionsQuantity(o, "max_elements"), 0);
  mesh->max_bytes = (size_t)fmin(1e18, OrElse(ShaleOptionsQuantity(o, "max_file_size"), 0));
  description->z_axis = ShaleOptionsChoice(o, "z_axis");
  description->text.max_bytes = mesh->max_bytes;
  description->text.encoding = ShaleOptionsText(o, "text_encoding");
  description->text.decimal = "\0.,"[1 + ShaleOptionsChoice(o, "decimal_mark")];
  Copy(o, description->text.encoding, mesh->encoding, sizeof mesh->encoding);
}

static void ReadSteps(ShaleOptions *o, ShaleTimeCase *time)
{
  time->end = ShaleOptionsQuantity(o, "time_end");
  ShaleOptionsDefault(o, ShaleOptionsGiven(o, "time_tolerance") ? "0" : time->scheme->steps);
  time->steps = ShaleOptionsInteger(o, "time_steps");
  time->tolerance = ShaleOptionsQuantity(o, "time_tolerance");
  if (time->steps && ShaleOptionsGiven(o, "time_tolerance"))
    ShaleFail(&o->message, "-time_tolerance has no effect on equal steps; add -time_steps 0");
  time->first_step = OrElse(ShaleOptionsQuantity(o, "time_step_first"), 1e-8 * time->end);
  time->largest_step = ShaleOptionsQuantity(o, "time_step_max");
  ShaleOptionsDefault(o, time->tolerance < 0.005 ? "true" : NULL);
  time->resolve_rows = ShaleOptionsFlag(o, "time_resolve_rows");
  time->report_count = ShaleOptionsList(o, "time_reports", SHALE_MAX_REPORTS, time->reports);
}

/* With an accuracy the steps follow a plan, and only the conservative scheme is worth taking them.
 */
static void YieldToAccuracy(ShaleCase *description)
{
  static const char *const needless[] = {"time_steps", "time_tolerance", "time_step_first",
                                         "time_resolve_rows", "mesh_refine"};
  ShaleOptions *o = &description->options;
  ShaleTimeCase *time = &description->time;

  if (description->adaptation.accuracy < 1e-5 || description->adaptation.accuracy > 0.5)
    ShaleFail(&o->message, "-accuracy must be between 0.001%% and 50%%; write one per cent as 1%%");
  for (size_t k = 0; k < sizeof needless / sizeof *needless; k++)
    if (ShaleOptionsGiven(o, needless[k]))
      ShaleNote(description->notices,
                "-%s is ignored, since -accuracy chooses the mesh and the "
                "steps; -accuracy none leaves them to you",
                needless[k]);
  if (!time->scheme->conservative && !time->scheme->steady) {
    ShaleNote(description->notices, "-accuracy takes -scheme conservative in place of %s",
              time->scheme->name);
    for (time->scheme = ShaleSchemes; !time->scheme->conservative;) time->scheme++;
  }
  time->steps = 0;
  time->resolve_rows = true;
  if (!ShaleOptionsGiven(o, "time_step_max")) time->largest_step = time->end;
}

static void ReadTime(ShaleCase *description)
{
  ShaleOptions *o = &description->options;
  ShaleTimeCase *time = &description->time;
  double accuracy;
  char tolerance[32];

  ShaleOptionsDefault(o,
                      description->mesh.made && !ShaleOptionsIsNone(o, "accuracy") ? "1%" : NULL);
  description->adaptation.accuracy = accuracy = OrElse(ShaleOptionsQuantity(o, "accuracy"), 0);
  ShaleOptionsDefault(o, accuracy > 0 ? "conservative" : NULL);
  time->scheme = &ShaleSchemes[ShaleOptionsChoice(o, "scheme")];
  ReadSteps(o, time);
  if (accuracy > 0) YieldToAccuracy(description);
  time->order = 1 + ShaleOptionsChoice(o, "time_order");
  if (!time->scheme->conservative) time->order = 1;
  time->mass = ShaleOptionsChoice(o, "mass");
  time->limiter = ShaleOptionsFlag(o, "pressure_limiter");
  (void)snprintf(tolerance, sizeof tolerance, "%g", fmin(0.01 * accuracy, 1e-4));
  ShaleOptionsDefault(o, accuracy > 0 && !time->scheme->steady ? tolerance
                                                               : time->scheme->nonlinear_tolerance);
  time->nonlinear_tolerance = ShaleOptionsQuantity(o, "nonlinear_tolerance");
  time->linear_tolerance = time->scheme->linear_tolerance;
  ShaleOptionsDefault(o, time->scheme->nonlinear_iterations);
  time->nonlinear_iterations = ShaleOptionsInteger(o, "nonlinear_max_iterations");
  time->preconditioner_lag = ShaleOptionsInteger(o, "preconditioner_lag");
  time->online_functions = ShaleOptionsInteger(o, "multiscale_functions");
}

static void ReadOutput(ShaleOptions *o, ShaleOutputCase *output)
{
  output->folder = ShaleOptionsText(o, "output");
  output->every = ShaleOptionsInteger(o, "output_every");
  output->probe_count = ShaleOptionsList(o, "probe_line", 6, output->probe);
  output->probe_points = ShaleOptionsInteger(o, "probe_points");
  output->progress_interval = ShaleOptionsQuantity(o, "progress_interval");
  output->quiet = ShaleOptionsFlag(o, "quiet");
  output->checkpoint_every = ShaleOptionsInteger(o, "checkpoint_every");
  output->checkpoint_interval = ShaleOptionsQuantity(o, "checkpoint_interval");
  output->checkpoints_kept = ShaleOptionsInteger(o, "checkpoint_keep");
  output->stop_after = ShaleOptionsInteger(o, "stop_after_steps");
  output->restart = ShaleOptionsText(o, "restart");
  output->resume = ShaleOptionsFlag(o, "resume");
  output->overwrite = ShaleOptionsFlag(o, "overwrite");
}

static void Include(ShaleCase *description, double pressure)
{
  description->bounds[0] = fmin(description->bounds[0], pressure);
  description->bounds[1] = fmax(description->bounds[1], pressure);
}

static void FindBounds(ShaleCase *description)
{
  ShaleOptions *o = &description->options;
  const bool gas = description->physics.fluid.kind != SHALE_FLUID_CONSTANT;
  double given[2];
  const int count = ShaleOptionsList(o, "pressure_bounds", 2, given);

  description->bounds[0] = description->bounds[1] = description->initial_pressure;
  description->bounded_below = description->bounded_above = true;
  for (int w = 0; w < description->well_count; w++) {
    const ShaleSchedule *schedule = &description->wells[w].schedule;

    for (size_t i = 0; i < schedule->count; i++)
      if (schedule->controls[i].kind != SHALE_CONTROL_SHUT)
        Include(description, schedule->controls[i].pressure);
  }
  for (int b = 0; b < description->boundary_count; b++) {
    const ShaleBoundaryCase *boundary = &description->boundaries[b];

    if (!ShaleBoundaryPressureVaries(&boundary->pressure))
      Include(description, boundary->pressure.constant);
    if (boundary->flux < 0) description->bounded_below = false;
    if (boundary->flux > 0) description->bounded_above = false;
  }
  for (int i = 0; i < count; i++) Include(description, given[i]);
  if (gas && !count && !description->bounded_below) description->bounds[0] /= 4;
  if (gas && !count && !description->bounded_above) description->bounds[1] *= 1.5;
}

/* A table may fall short of the case by this share of its own range. */
static void CheckGasTable(ShaleCase *description)
{
  const ShaleGasTable *table = &description->physics.fluid.table;
  const double first = table->pressure[0], last = table->pressure[table->count - 1];
  const double slack = 0.05 * (last - first);

  if (description->bounds[0] < first - slack || description->bounds[1] > last + slack)
    ShaleFail(&description->options.message,
              "-gas_table covers %g to %g Pa, but the case needs %g to %g Pa; a column without a "
              "unit in its header is in Pa",
              first, last, description->bounds[0], description->bounds[1]);
}

void ShaleCaseWidenBounds(ShaleCase *description, double lowest, double highest)
{
  Include(description, lowest);
  Include(description, highest);
  if (description->physics.fluid.table.count) CheckGasTable(description);
}

static void CheckScheme(ShaleCase *description)
{
  ShaleMessage *message = &description->options.message;
  const ShalePhysics *physics = &description->physics;
  const bool stores =
      physics->fluid.kind != SHALE_FLUID_CONSTANT || physics->matrix_compressibility > 0;
  bool anchored = false;

  for (int w = 0; w < description->well_count; w++)
    anchored =
        anchored || description->wells[w].schedule.controls[0].kind == SHALE_CONTROL_PRESSURE;
  for (int b = 0; b < description->boundary_count; b++)
    anchored = anchored || isnan(description->boundaries[b].flux);
  if (!description->time.scheme->steady && !stores)
    ShaleFail(message,
              "-fluid constant stores nothing: give -scheme steady or -matrix_compressibility");
  for (int z = 0; description->time.scheme->steady && z < description->rock.zone_count; z++)
    if (description->rock.zones[z].opens > 0)
      ShaleFail(message, "-scheme steady has no time for %sopens",
                description->rock.zones[z].place.prefix);
  if (description->time.scheme->steady && !anchored)
    ShaleFail(message, "-scheme steady needs a boundary or a well that is held at a pressure");
}

PetscErrorCode ShaleCaseCreate(const ShaleCase *earlier, const struct ShaleInput *input,
                               ShaleCase **created)
{
  ShaleCase *description;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&description));
  *created = description;
  PetscCall(PetscNew(&description->notices));
  description->text.notices = description->notices;
  description->options = (ShaleOptions){.arguments = input ? &input->arguments : NULL,
                                        .earlier = earlier ? &earlier->options : NULL,
                                        .nudged = input ? input->nudged : NULL,
                                        .prefix = "-"};
  ReadMesh(description, input);
  ShaleCaseReadFluid(description);
  ShaleCaseReadRock(description, earlier);
  ShaleCaseReadPlaces(description);
  ShaleCaseReadFaults(description);
  ReadTime(description);
  ShaleCaseReadSchedule(description, input);
  FindBounds(description);
  ReadOutput(&description->options, &description->output);
  if (description->physics.fluid.table.count) CheckGasTable(description);
  CheckScheme(description);
  ShaleCaseReadSensitivities(description);
  description->options.arguments = NULL;
  description->options.earlier = NULL;
  description->options.nudged = NULL;
  PetscFunctionReturn(PETSC_SUCCESS);
}

double ShaleCaseHashControls(const ShaleCase *description)
{
  uint64_t hash = ShaleHashWords(description->time.reports, 0, description->time.report_count);

  for (int w = 0; w < description->well_count; w++) {
    const ShaleWellCase *well = &description->wells[w];

    for (size_t i = 0; i < well->schedule.count; i++) {
      const ShaleControl *control = &well->schedule.controls[i];
      const double rate = control->kind == SHALE_CONTROL_RATE ? control->rate : 0;
      const double words[] = {control->time, control->kind, control->pressure, rate,
                              well->never_injects};

      hash = ShaleHashMix(hash + ShaleHashWords(words, 0, sizeof words / sizeof *words));
      if (control->head_pressure > 0)
        hash = ShaleHashMix(
            hash + ShaleHashWords((double[]){control->head_pressure, control->tubing_diameter,
                                             well->pipes.water_ratio},
                                  0, 3));
    }
  }
  return (double)(hash >> 11);
}

bool ShaleCaseMakesMesh(const ShaleCase *description)
{
  return description->mesh.made || description->adaptation.accuracy > 0;
}

PetscErrorCode ShaleCaseDestroy(ShaleCase **destroyed)
{
  ShaleCase *description = *destroyed;

  PetscFunctionBeginUser;
  if (!description) PetscFunctionReturn(PETSC_SUCCESS);
  for (int w = 0; w < description->well_count; w++) {
    free(description->wells[w].schedule.controls);
    ShaleWellPathDestroy(&description->wells[w].path);
  }
  free(description->wells);
  for (int b = 0; b < description->boundary_count; b++)
    free(description->boundaries[b].pressure.points);
  free(description->boundaries);
  free(description->rock.zones);
  free(description->mesh.faults);
  free(description->output.sensitivities);
  ShaleMeshGridRelease(&description->rock.mesh_grid);
  ShaleGridFileRelease(&description->rock.grid_file);
  ShaleGasTableDestroy(&description->physics.fluid.table);
  ShaleOptionsDestroy(&description->options);
  ShaleNoticesClear(description->notices);
  PetscCall(PetscFree(description->notices));
  PetscCall(PetscFree(*destroyed));
  PetscFunctionReturn(PETSC_SUCCESS);
}
