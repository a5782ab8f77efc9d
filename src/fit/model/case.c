#include "fit/model/case.h"
#include "base/files.h"
#include "fit/model/element.h"
#include "text/options/lookup.h"
#include "text/options/values.h"

#include <errno.h>
#include <strings.h>
#include <unistd.h>

static const char *const endings[] = {".opts", "_schedule.csv", ".msh"};
enum { OPTIONS, SCHEDULE, MESH, FILES };

static bool StartsWithAny(const char *name, const char *starts)
{
  for (; *starts; starts += *starts == '|') {
    const size_t length = strcspn(starts, "|");

    if (!strncasecmp(name, starts, length)) return true;
    starts += length;
  }
  return false;
}

/* The fit sets the wells' controls, the scheme and the steps, and its runs write nothing. */
static bool IsHandedOn(const FitModel *model, FitCourse course, const ShaleArgument *argument)
{
  const char *name = argument->name;

  return argument == ShaleArgumentsFind(&model->job->arguments, name) &&
         !ShaleOptionFind(SHALE_FITTER, name).option &&
         FitParametersFind(&model->parameters, name) < 0 &&
         !(model->element && FitElementReads(name)) &&
         !(model->saved_mesh &&
           (StartsWithAny(name, "-mesh|-accuracy") ||
            (FitOptionFind(name) && !ShaleOptionFind(SHALE_SIMULATOR, name).option))) &&
         !StartsWithAny(name, "-schedule|-start_date|-date_order|-scheme|-time_steps|-time_reports|"
                              "-output|-probe_|-checkpoint_|-stop_after|-restart|-resume|"
                              "-overwrite|-mesh_save|-options_|-log_|-tao_") &&
         !(course.coarse && StartsWithAny(name, "-time_|-nonlinear_tolerance|-accuracy"));
}

static void WriteOption(FILE *file, const char *name, const char *value)
{
  const char *quote = !value || (value[0] && !strpbrk(value, " \t#'\"")) ? ""
                      : strchr(value, '"')                               ? "'"
                                                                         : "\"";

  (void)fprintf(file, "%s %s%s%s\n", name, quote, value ? value : "", quote);
}

/* Files get their full path, so that the case runs from any folder. */
static void WriteGiven(const FitModel *model, FitCourse course, FILE *file)
{
  const ShaleArguments *arguments = &model->job->arguments;

  for (const ShaleArgument *a = arguments->items; a < arguments->items + arguments->count; a++) {
    if (!IsHandedOn(model, course, a)) continue;
    const ShaleOption *option = FitOptionFind(a->name);
    char *found = a->value && option && option->form && strstr(option->form, "FILE")
                      ? ShaleFindInput(arguments, a->value)
                      : NULL;
    char full[PATH_MAX];

    WriteOption(file, a->name, found && realpath(found, full) ? full : a->value);
    free(found);
  }
}

static void WriteSteps(const FitModel *model, FitCourse course, FILE *file)
{
  const double end = course.schedule->time[course.count];

  for (int w = 0; w < model->well_count; w++)
    (void)fprintf(file, "-well_%s_never_inject\n", model->names[w]);
  (void)fprintf(file, "-time_end %.17g\n", end);
  if (course.coarse) (void)fputs("-time_steps 1\n-nonlinear_tolerance 1e-6\n", file);
  /* The simulator judges the mesh from the first report on. */
  else (void)fprintf(file, "-time_reports %.17g\n", fmin(end, model->first_used));
}

static void WriteSchedule(const FitModel *model, FitCourse course, FILE *file)
{
  const FitSchedule *schedule = course.schedule;

  (void)fputs("time (s),well,control,pressure (Pa)\n", file);
  for (int row = 0; row < course.count; row++)
    for (int w = 0; w < model->well_count; w++) {
      const double *pressure = &schedule->pressure[w * schedule->count + row];

      if (*pressure > 0)
        (void)fprintf(file, "%.15g,%s,pressure,%.0f\n", schedule->time[row], model->names[w],
                      *pressure);
      else if (!row || pressure[-1] > 0 || course.coarse)
        (void)fprintf(file, "%.15g,%s,shut,\n", schedule->time[row], model->names[w]);
    }
}

static void WriteOptions(const FitModel *model, FitCourse course, const double values[],
                         char paths[FILES][PATH_MAX], bool lasting, FILE *file)
{
  const FitParameters *parameters = &model->parameters;

  if (model->element) {
    const FitElement element = FitElementOf(model->job, parameters, values);

    WriteOption(file, "-mesh", lasting ? strrchr(paths[MESH], '/') + 1 : paths[MESH]);
    FitElementWriteOptions(&element, file);
  }
  (void)fputs("-scheme conservative\n-output_every 0\n", file);
  if (model->element && !course.coarse) (void)fputs("-nonlinear_tolerance 1e-6\n", file);
  if (model->mesh_to_save) WriteOption(file, "-mesh_save", model->mesh_to_save);
  if (model->saved_mesh)
    WriteOption(file, "-mesh", lasting ? strrchr(model->saved_mesh, '/') + 1 : model->saved_mesh);
  if (course.coarse) (void)fputs("-accuracy none\n", file);
  WriteGiven(model, course, file);
  for (int i = 0; i < parameters->count; i++)
    if (!model->element || !FitElementReads(parameters->items[i].name))
      (void)fprintf(file, "%s %.12g\n", parameters->items[i].name, values[i]);
  if (!course.schedule) return;
  WriteOption(file, "-schedule", lasting ? strrchr(paths[SCHEDULE], '/') + 1 : paths[SCHEDULE]);
  WriteSteps(model, course, file);
}

bool FitCaseWrite(const FitModel *model, FitCourse course, const double scores[], const char *stem,
                  bool lasting, ShaleMessage *message)
{
  const FitParameters *parameters = &model->parameters;
  double values[FIT_MOST_PARAMETERS];
  char paths[FILES][PATH_MAX];

  for (int i = 0; i < parameters->count; i++)
    values[i] = FitParameterValue(&parameters->items[i], scores[i]);
  for (int f = 0; f < FILES; f++) (void)snprintf(paths[f], PATH_MAX, "%s%s", stem, endings[f]);
  for (int f = FILES; f-- > 0;) {
    if ((f == MESH && !model->element) || (f == SCHEDULE && !course.schedule)) continue;
    /* Some file systems write a file to disk at once if it replaces another's contents. */
    if (!lasting) (void)unlink(paths[f]);
    FILE *file = lasting ? ShaleFileBegin(paths[f], message) : fopen(paths[f], "w");

    if (!file) return ShaleFail(message, "cannot write %s: %s", paths[f], strerror(errno));
    if (f == OPTIONS) WriteOptions(model, course, values, paths, lasting, file);
    if (f == SCHEDULE) WriteSchedule(model, course, file);
    if (f == MESH) {
      const FitElement element = FitElementOf(model->job, parameters, values);

      FitElementWriteMesh(&element, course.coarse, file);
    }
    if (lasting ? !ShaleFileEnd(file, paths[f], message) : fclose(file) != 0)
      return ShaleFail(message, "cannot write %s: %s", paths[f], strerror(errno));
  }
  return true;
}

void FitCaseRemove(const char *stem)
{
  char path[PATH_MAX];

  for (int f = 0; f < FILES; f++) {
    (void)snprintf(path, sizeof path, "%s%s", stem, endings[f]);
    (void)unlink(path);
  }
}
