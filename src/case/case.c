#include "case/case.h"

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

/* A checkpoint knows its mesh by content, so none of these options is fixed. */
static void ReadMesh(ShaleCase *description)
{
  ShaleOptions *o = &description->options;
  ShaleMeshSource *mesh = &description->mesh;
  const char *fractures;

  ShaleOptionsSection(o, "Mesh and input files", false);
  Copy(o, ShaleOptionsFile(o, "mesh", "a Gmsh mesh, or one saved by -mesh_save"), mesh->path,
       sizeof mesh->path);
  if (!mesh->path[0])
    ShaleFail(&o->message,
              "no mesh: give -mesh FILE or -options_file FILE; -help lists the options");
  mesh->refinements = ShaleOptionsInteger(o, "mesh_refine", "0", SHALE_NOT_NEGATIVE,
                                          "uniform refinements, in parallel");
  fractures = ShaleOptionsText(o, "mesh_fractures", NULL,
                               "the groups that are fractures: names, globs, tags or none");
  if (!fractures && ShaleOptionsIsNone(o, "mesh_fractures")) fractures = "none";
  Copy(o, fractures, mesh->fractures, sizeof mesh->fractures);
  mesh->length_unit = OrElse(
      ShaleOptionsLengthUnit(o, "mesh_length_unit", "of the mesh's coordinates, such as ft"), 0);
  Copy(o, ShaleOptionsText(o, "mesh_save", NULL, "write the refined mesh as HDF5"), mesh->save_path,
       sizeof mesh->save_path);
  mesh->max_elements = OrElse(ShaleOptionsQuantity(o, "max_elements", NULL, SHALE_NUMBER,
                                                   SHALE_POSITIVE, "raises the limit on cells"),
                              0);
  mesh->max_bytes = (size_t)fmin(
      1e18, OrElse(ShaleOptionsQuantity(o, "max_file_size", NULL, SHALE_BYTES, SHALE_POSITIVE,
                                        "raises the limit on input files"),
                   0));
  description->text.max_bytes = mesh->max_bytes;
  description->text.encoding =
      ShaleOptionsText(o, "text_encoding", NULL, "of the tables, if it is not found by itself");
  Copy(o, description->text.encoding, mesh->encoding, sizeof mesh->encoding);
}

static void ReadSteps(ShaleOptions *o, ShaleTimeCase *time)
{
  const char *steps = ShaleOptionsGiven(o, "time_tolerance") ? "0" : time->scheme->steps;

  time->end =
      ShaleOptionsQuantity(o, "time_end", "1day", SHALE_TIME, SHALE_POSITIVE, "the end time");
  time->steps =
      ShaleOptionsInteger(o, "time_steps", steps, SHALE_NOT_NEGATIVE,
                          "equal steps; 0, the conservative scheme's default, for error control");
  time->tolerance =
      ShaleOptionsQuantity(o, "time_tolerance", "0.01", SHALE_NUMBER, SHALE_POSITIVE_FRACTION,
                           "a step's error over the gas that it moves");
  if (time->steps && ShaleOptionsGiven(o, "time_tolerance"))
    ShaleFail(&o->message, "-time_tolerance has no effect on equal steps; add -time_steps 0");
  time->first_step =
      OrElse(ShaleOptionsQuantity(o, "time_step_first", NULL, SHALE_TIME, SHALE_POSITIVE,
                                  "under error control; 1e-8 of the end time if not given"),
             1e-8 * time->end);
  time->largest_step = ShaleOptionsQuantity(o, "time_step_max", "1yr", SHALE_TIME, SHALE_POSITIVE,
                                            "under error control");
  time->report_count =
      ShaleOptionsList(o, "time_reports", NULL, SHALE_TIME, SHALE_POSITIVE, SHALE_MAX_REPORTS,
                       time->reports, "times to land on, and to write fields at");
}

static void ReadTime(ShaleOptions *o, ShaleTimeCase *time)
{
  ShaleOptionsSection(o, "Time", false);
  time->scheme = &ShaleSchemes[ShaleOptionsChoice(
      o, "scheme", "imex", SHALE_SCHEME_NAMES, "imex, picard, conservative, multiscale or steady")];
  ReadSteps(o, time);
  time->order =
      1 + ShaleOptionsChoice(o, "time_order", "2", "1|2", "of the conservative scheme, 1 or 2");
  if (!time->scheme->conservative) time->order = 1;
  time->mass = ShaleOptionsChoice(
      o, "mass", "auto", "auto|lumped|consistent",
      "lumped, consistent, or auto: consistent for the paper's schemes at large equal steps");
  time->limiter = ShaleOptionsFlag(o, "pressure_limiter", true,
                                   "keep pressure within its bounds, moving gas to do so");
  time->nonlinear_tolerance =
      ShaleOptionsQuantity(o, "nonlinear_tolerance", time->scheme->nonlinear_tolerance,
                           SHALE_NUMBER, SHALE_POSITIVE, "relative; 1e-3 for picard");
  time->nonlinear_iterations =
      ShaleOptionsInteger(o, "nonlinear_max_iterations", time->scheme->nonlinear_iterations,
                          SHALE_POSITIVE, "in one step; 10 for picard");
  time->preconditioner_lag =
      ShaleOptionsInteger(o, "preconditioner_lag", "0", SHALE_NOT_NEGATIVE,
                          "steps between updates for a changed operator; 0 to update when it pays");
}

static void ReadOutput(ShaleOptions *o, ShaleOutputCase *output)
{
  ShaleOptionsSection(o, "Output", false);
  output->folder =
      ShaleOptionsText(o, "output", NULL, "the folder for results: that of -restart, or else out");
  output->every = ShaleOptionsInteger(o, "output_every", "1", SHALE_NOT_NEGATIVE,
                                      "steps between field outputs; 0 for none");
  output->probe_count =
      ShaleOptionsList(o, "probe_line", NULL, SHALE_LENGTH, SHALE_ANY, 6, output->probe,
                       "x0,y0[,z0],x1,y1[,z1]: sample the final matrix pressure");
  output->probe_points =
      ShaleOptionsInteger(o, "probe_points", "101", SHALE_POSITIVE, "on that line, ends included");
  if (output->probe_points < 2 || output->probe_points > 1000000)
    ShaleFail(&o->message, "-probe_points must be from 2 to 1000000");
  output->quiet = ShaleOptionsFlag(o, "quiet", false, "print nothing but warnings");
  ShaleOptionsSection(o, "Checkpoints", false);
  output->checkpoint_every = ShaleOptionsInteger(o, "checkpoint_every", "0", SHALE_NOT_NEGATIVE,
                                                 "steps between checkpoints");
  output->checkpoint_interval =
      ShaleOptionsQuantity(o, "checkpoint_interval", "0", SHALE_TIME, SHALE_NOT_NEGATIVE,
                           "wall-clock time between checkpoints");
  output->checkpoints_kept =
      ShaleOptionsInteger(o, "checkpoint_keep", "3", SHALE_POSITIVE, "how many are kept");
  output->stop_after = ShaleOptionsInteger(o, "stop_after_steps", "0", SHALE_NOT_NEGATIVE,
                                           "checkpoint and stop once this step is done");
  output->restart = ShaleOptionsText(o, "restart", NULL,
                                     "a checkpoint, or a folder to take the newest sound one from");
  output->resume = ShaleOptionsFlag(o, "resume", false,
                                    "restart from the output folder if it holds a checkpoint");
  output->overwrite = ShaleOptionsFlag(o, "overwrite", false,
                                       "delete another run's checkpoints in the output folder");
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
  const int count =
      ShaleOptionsList(o, "pressure_bounds", NULL, SHALE_PRESSURE, gas ? SHALE_POSITIVE : SHALE_ANY,
                       2, given, "low,high: widens the range that pressure is expected to stay in");

  description->bounds[0] = description->bounds[1] = description->initial_pressure;
  description->certain[0] = description->certain[1] = true;
  for (int w = 0; w < description->well_count; w++) {
    const ShaleSchedule *schedule = &description->wells[w].schedule;

    for (size_t i = 0; i < schedule->count; i++)
      if (schedule->controls[i].kind != SHALE_CONTROL_SHUT)
        Include(description, schedule->controls[i].pressure);
  }
  for (int b = 0; b < description->boundary_count; b++) {
    const ShaleBoundaryCase *boundary = &description->boundaries[b];

    Include(description, boundary->pressure);
    if (fabs(boundary->flux) > 0) description->certain[boundary->flux > 0] = false;
  }
  for (int i = 0; i < count; i++) Include(description, given[i]);
  if (gas && !count && !description->certain[0]) description->bounds[0] /= 4;
  if (gas && !count && !description->certain[1]) description->bounds[1] *= 1.5;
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
    anchored = anchored || !isnan(description->boundaries[b].pressure);
  if (!description->time.scheme->steady && !stores)
    ShaleFail(message,
              "-fluid constant stores nothing: give -scheme steady or -matrix_compressibility");
  if (description->time.scheme->steady && !anchored)
    ShaleFail(message, "-scheme steady needs a boundary or a well that is held at a pressure");
}

PetscErrorCode ShaleCaseCreate(const ShaleCase *earlier, const ShaleArguments *arguments,
                               bool examples, ShaleCase **created)
{
  ShaleCase *description;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&description));
  *created = description;
  PetscCall(PetscNew(&description->notices));
  description->text.notices = description->notices;
  description->options = (ShaleOptions){
      .arguments = arguments, .earlier = earlier ? &earlier->options : NULL, .prefix = "-"};
  ReadMesh(description);
  ShaleCaseReadFluid(description);
  ShaleCaseReadRock(description);
  ShaleCaseReadPlaces(description, examples);
  ShaleCaseReadSchedule(description);
  ReadTime(&description->options, &description->time);
  FindBounds(description);
  ReadOutput(&description->options, &description->output);
  if (description->physics.fluid.table.count) CheckGasTable(description);
  CheckScheme(description);
  description->options.arguments = NULL;
  description->options.earlier = NULL;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleCaseDestroy(ShaleCase **destroyed)
{
  ShaleCase *description = *destroyed;

  PetscFunctionBeginUser;
  if (!description) PetscFunctionReturn(PETSC_SUCCESS);
  for (int w = 0; w < description->well_count; w++) free(description->wells[w].schedule.controls);
  free(description->wells);
  free(description->boundaries);
  free(description->rock.zones);
  ShaleGridDestroy(&description->rock.grid);
  ShaleGasTableDestroy(&description->physics.fluid.table);
  ShaleOptionsDestroy(&description->options);
  ShaleNoticesClear(description->notices);
  PetscCall(PetscFree(description->notices));
  PetscCall(PetscFree(*destroyed));
  PetscFunctionReturn(PETSC_SUCCESS);
}
