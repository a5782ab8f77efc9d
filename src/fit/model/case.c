#include "fit/model/case.h"
#include "fit/model/element.h"
#include "text/options/lookup.h"

#include <fnmatch.h>
#include <strings.h>

bool FitKeepError(PetscErrorCode code, ShaleMessage *message)
{
  const char *text = NULL;

  (void)PetscPopErrorHandler();
  if (code) (void)PetscErrorMessage(code, NULL, (void *)&text);
  return !code || ShaleFail(message, "%s", text && text[0] ? text : "the simulator failed");
}

static bool StartsWithAny(const char *name, const char *starts)
{
  for (; *starts; starts += *starts == '|') {
    const size_t length = strcspn(starts, "|");

    if (!strncasecmp(name, starts, length)) return true;
    starts += length;
  }
  return false;
}

/* The fit itself uses a well's pipes, and the simulator needs them only for a wellhead pressure. */
static bool IsIdlePipe(const FitModel *model, FitRunSpec spec, const char *name)
{
  const FitSchedule *schedule = spec.schedule;
  char pattern[256];

  for (int w = 0; schedule && schedule->limits && w < model->well_count; w++) {
    (void)snprintf(pattern, sizeof pattern,
                   "-well_%s_@(*depth|casing_*|tubing_*|roughness|head_temperature|water_ratio)",
                   model->names[w]);
    if (fnmatch(pattern, name, FNM_EXTMATCH | FNM_CASEFOLD)) continue;
    for (int row = 0; row < spec.count; row++)
      if (schedule->limits[w * schedule->count + row].head_pressure > 0) return false;
    return true;
  }
  return false;
}

/* The fit sets the wells' controls, the scheme and the steps, and its runs write nothing. */
static bool IsHandedOn(const FitModel *model, FitRunSpec spec, const ShaleArgument *argument)
{
  const char *name = argument->name;

  return argument == ShaleArgumentsFind(&model->job->arguments, name) &&
         !ShaleOptionFind(SHALE_FITTER, name).option &&
         FitParametersFind(&model->parameters, name) < 0 && !IsIdlePipe(model, spec, name) &&
         !(model->element && FitElementReads(name)) &&
         !(model->saved_mesh &&
           (StartsWithAny(name, "-mesh|-accuracy") ||
            (FitOptionFind(name) && !ShaleOptionFind(SHALE_SIMULATOR, name).option))) &&
         !StartsWithAny(name,
                        "-start_date|-date_order|-output|-resume|-overwrite|-options_|-log_") &&
         !(spec.coarse && StartsWithAny(name, "-time_|-nonlinear_tolerance|-accuracy"));
}

static PetscErrorCode SetGiven(const FitModel *model, FitRunSpec spec, ShaleInput input)
{
  const ShaleArguments *arguments = &model->job->arguments;

  PetscFunctionBeginUser;
  for (size_t f = 0; f < arguments->folder_count; f++)
    PetscCall(ShaleInputAddFolder(input, arguments->folders[f]));
  for (const ShaleArgument *a = arguments->items; a < arguments->items + arguments->count; a++)
    if (IsHandedOn(model, spec, a)) PetscCall(ShaleInputSetOption(input, a->name, a->value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A coarse run needs a control in each row, since its steps end only at those. */
static PetscErrorCode SetControls(const FitModel *model, FitRunSpec spec, int well,
                                  ShaleWellControl controls[], ShaleInput input)
{
  const FitSchedule *schedule = spec.schedule;
  const double *pressure = &schedule->pressure[well * schedule->count];
  char name[SHALE_OPTION_LENGTH];
  PetscInt count = 0;

  PetscFunctionBeginUser;
  for (int row = 0; row < spec.count; row++) {
    const FitLimits limits =
        schedule->limits ? schedule->limits[well * schedule->count + row] : (FitLimits){0};

    if (pressure[row] > 0)
      controls[count++] =
          (ShaleWellControl){.time = schedule->time[row],
                             .type = limits.rate > 0 ? SHALE_WELL_RATE : SHALE_WELL_PRESSURE,
                             .pressure = round(pressure[row]),
                             .rate = limits.rate,
                             .head_pressure = limits.head_pressure};
    if (pressure[row] > 0 ? limits.downtime > 0
                          : !row || controls[count - 1].type != SHALE_WELL_SHUT || spec.coarse)
      controls[count++] = (ShaleWellControl){.time = schedule->time[row] +
                                                     (pressure[row] > 0) * (1 - limits.downtime) *
                                                         FitLength(schedule, row),
                                             .type = SHALE_WELL_SHUT};
  }
  PetscCall(ShaleInputSetSchedule(input, model->names[well], count, controls));
  PetscCall(PetscSNPrintf(name, sizeof name, "-well_%s_never_inject", model->names[well]));
  PetscCall(ShaleInputSetOption(input, name, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetSteps(const FitModel *model, FitRunSpec spec, ShaleInput input)
{
  const double end = spec.schedule->time[spec.count];
  ShaleWellControl *controls;
  PetscErrorCode failure = PETSC_SUCCESS;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(2 * spec.count, &controls));
  for (int w = 0; !failure && w < model->well_count; w++)
    failure = SetControls(model, spec, w, controls, input);
  PetscCall(PetscFree(controls));
  PetscCall(failure);
  PetscCall(ShaleInputSetParameter(input, "-time_end", end));
  if (spec.coarse) PetscCall(ShaleInputSetParameter(input, "-time_steps", 1));
  /* The simulator judges the mesh from the first report on. */
  else PetscCall(ShaleInputSetParameter(input, "-time_reports", fmin(end, model->first_used)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static FitElement ElementOf(const FitModel *model, const double standardised[])
{
  const FitParameters *parameters = &model->parameters;
  double values[parameters->count];

  for (int i = 0; i < parameters->count; i++)
    values[i] = FitParameterValue(&parameters->items[i], standardised[i]);
  return FitElementOf(model->job, parameters, values);
}

/* What the user's options may override. */
static PetscErrorCode SetDefaults(const FitModel *model, FitRunSpec spec,
                                  const double standardised[], ShaleInput input)
{
  PetscFunctionBeginUser;
  if (model->element) {
    const FitElement element = ElementOf(model, standardised);

    PetscCall(FitElementFill(&element, spec.coarse, input));
    PetscCall(ShaleInputSetOption(input, "-pc_type", "cholesky"));
    PetscCall(ShaleInputSetOption(input, "-ksp_type", "preonly"));
  }
  PetscCall(ShaleInputSetOption(input, "-scheme", "conservative"));
  PetscCall(ShaleInputSetParameter(input, "-output_every", 0));
  if (model->element || spec.coarse)
    PetscCall(ShaleInputSetParameter(input, "-nonlinear_tolerance",
                                     !model->element ? 1e-6
                                     : spec.coarse   ? 1e-3
                                                     : 1e-4));
  if (model->mesh_to_save) PetscCall(ShaleInputSetOption(input, "-mesh_save", model->mesh_to_save));
  if (model->saved_mesh) PetscCall(ShaleInputSetOption(input, "-mesh", model->saved_mesh));
  if (spec.coarse) PetscCall(ShaleInputSetOption(input, "-accuracy", "none"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitCaseFill(const FitModel *model, FitRunSpec spec, const double standardised[],
                           ShaleInput input)
{
  const FitParameters *parameters = &model->parameters;

  PetscFunctionBeginUser;
  PetscCall(SetDefaults(model, spec, standardised, input));
  PetscCall(SetGiven(model, spec, input));
  for (int i = 0; i < parameters->count; i++) {
    const FitParameter *parameter = &parameters->items[i];

    if (!model->element || !FitElementReads(parameter->name))
      PetscCall(ShaleInputSetParameter(input, parameter->name,
                                       FitParameterValue(parameter, standardised[i])));
  }
  if (spec.schedule) PetscCall(SetSteps(model, spec, input));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Write(const FitModel *model, FitRunSpec spec, const double standardised[],
                            const char *stem, ShaleInput input)
{
  const char *comment = NULL;

  PetscFunctionBeginUser;
  PetscCall(FitCaseFill(model, spec, standardised, input));
  if (model->element) {
    const FitElement element = ElementOf(model, standardised);

    comment = FitElementDescribe(model->job, &element);
  }
  PetscCall(ShaleInputWrite(input, stem, comment));
  PetscFunctionReturn(PETSC_SUCCESS);
}

bool FitCaseWrite(const FitModel *model, FitRunSpec spec, const double standardised[],
                  const char *stem, ShaleMessage *message)
{
  ShaleInput input = NULL;
  const bool written = FitTry(ShaleInputCreate(&input), message) &&
                       FitTry(Write(model, spec, standardised, stem, input), message);

  return !ShaleInputDestroy(&input) && written;
}
