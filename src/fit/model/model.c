#include "fit/model/model.h"
#include "base/hash.h"
#include "fit/model/neighbours.h"
#include "fit/model/priors.h"
#include "text/options/lookup.h"
#include "text/options/values.h"

#include <fnmatch.h>
#include <strings.h>
#include <sys/stat.h>

#define GAS_CONSTANT 8.314462618

/* With c = p / (Z R T), m(p) = 2 R T times the integral of c / mu. */
static PetscErrorCode TabulateGas(ShaleSimulation simulation, FitModel *model)
{
  const double given = FitNumber(model->job, "-temperature");
  double temperature = given;
  PetscReal density, viscosity, width;

  PetscFunctionBeginUser;
  if (isnan(given))
    FitParse(model->job, "-temperature", FitOptionFind("-temperature")->fallback, 1, &temperature);
  PetscCall(ShaleSimulationGetResults(simulation, NULL, NULL, &model->initial_pressure));
  width = model->initial_pressure / FIT_PSEUDO_PRESSURES;
  for (int i = 0; i < FIT_PSEUDO_PRESSURES; i++) {
    PetscCall(ShaleSimulationGetGas(simulation, (i + 0.5) * width, &density, &viscosity));
    model->pseudo_pressure[i + 1] =
        model->pseudo_pressure[i] + 2 * GAS_CONSTANT * temperature * density / viscosity * width;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

double FitModelPseudoPressure(const FitModel *model, double pressure)
{
  const double place = pressure / model->initial_pressure * FIT_PSEUDO_PRESSURES;
  const int below = (int)fmin(fmax(place, 0), FIT_PSEUDO_PRESSURES - 1);
  const double *m = model->pseudo_pressure + below;

  return m[0] + (place - below) * (m[1] - m[0]);
}

/* One well and one history belong together whatever their names. */
static PetscErrorCode FindWells(ShaleSimulation simulation, const FitRecords *records,
                                FitModel *model)
{
  FitJob *job = model->job;
  const char *name;
  PetscInt count;

  PetscFunctionBeginUser;
  PetscCall(ShaleSimulationGetWellCount(simulation, &count));
  model->names = FitAllocate(job, (size_t)records->count, sizeof *model->names);
  model->wells = FitAllocate(job, (size_t)records->count, sizeof *model->wells);
  for (int w = 0; w < records->count; w++) {
    const char *own = records->wells[w].records->well;

    for (PetscInt k = 0; k < count; k++) {
      PetscCall(ShaleSimulationGetWellName(simulation, k, &name));
      if (strcasecmp(name, own) != 0 && (count > 1 || records->count > 1)) continue;
      model->names[w] = FitFormat(job, "%s", name);
      model->wells[w] = k;
    }
    if (model->names[w]) continue;
    if (model->element)
      ShaleFail(&job->message, "%s has %d wells; choose one, as in -history_well '%.60s'",
                job->path, records->count, own);
    else if (own[0]) ShaleFail(&job->message, "%s: -wells lists no well '%.60s'", job->path, own);
    else
      ShaleFail(&job->message, "the case has %d wells, so %s needs a column that names them",
                (int)count, job->path);
  }
  model->well_count = records->count;
  if (count > records->count)
    ShaleNote(&job->notices, "The wells that have no history keep the controls of their options");
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Removes the simulator's options that the fit overrules, with a warning for each. */
static void DropOverruled(FitJob *job)
{
  static const char *const overruled[][2] = {
      {"-schedule*", "the wells follow the history's pressures"},
      {"-@(scheme|time_steps)", "the fit takes conservative steps of its own"},
      {"-time_reports", "the forecast has the history's rows and its own"},
      {"-@(output_every|probe_*|progress_*|mesh_save|sensitivities)",
       "the fit's runs write nothing; give it to shaleflow with best.opts"},
      {"-@(checkpoint_*|stop_after_steps|restart)", "a fit resumes by itself"},
      {"-tao_*", "the search takes no options"}};
  ShaleArguments *arguments = &job->arguments;

  for (size_t k = 0; k < sizeof overruled / sizeof *overruled; k++)
    for (size_t i = arguments->count; i-- > 0;) {
      const ShaleArgument *a = &arguments->items[i];

      if (fnmatch(overruled[k][0], a->name, FNM_EXTMATCH | FNM_CASEFOLD)) continue;
      if (!a->value || fnmatch("@(none|conservative)", a->value, FNM_EXTMATCH | FNM_CASEFOLD))
        ShaleWarn(&job->notices, "option_unused", "%s is not used: %s", a->name, overruled[k][1]);
      ShaleArgumentsRemove(arguments, i);
    }
}

static void WarnOfControls(const FitModel *model)
{
  FitJob *job = model->job;

  for (int w = 0; w < model->well_count; w++)
    if (FitText(job, FitFormat(job, "-well_%s_rate", model->names[w])))
      ShaleWarn(&job->notices, "option_unused",
                "-well_%s_rate is not used: the well follows its history, and then "
                "-future_schedule or -future_pressure",
                model->names[w]);
}

static uint64_t HashBytes(uint64_t key, const char *bytes, size_t size)
{
  for (size_t i = 0; i < size; i++) key = (key ^ (unsigned char)bytes[i]) * 0x100000001b3U;
  return ShaleHashMix(key);
}

/* The sizes and dates of the files that the options
   name stand for their contents. */
static void FindKey(FitModel *model)
{
  const ShaleArguments *arguments = &model->job->arguments;

  for (const ShaleArgument *a = arguments->items; a < arguments->items + arguments->count; a++) {
    if (!a->value || !strcasecmp(a->name, "-output") || !strcasecmp(a->name, "-resume")) continue;
    char *path = ShaleFindInput(arguments, a->value);
    struct stat status;

    model->key =
        HashBytes(HashBytes(model->key, a->name, strlen(a->name)), a->value, strlen(a->value));
    if (path && !stat(path, &status) && S_ISREG(status.st_mode))
      model->key = ShaleHashMix(model->key + (uint64_t)status.st_size) + (uint64_t)status.st_mtime;
    free(path);
  }
}

static const double *Medians(const FitModel *model)
{
  return FitAllocate(model->job, (size_t)model->parameters.count, sizeof(double));
}

PetscErrorCode FitModelInit(FitJob *job, const FitRecords *records, FitModel *model)
{
  FitGroup all = {.comm = FitHasOwnCase(job) ? job->comm : PETSC_COMM_SELF};

  PetscFunctionBeginUser;
  *model = (FitModel){.job = job, .element = !FitHasOwnCase(job)};
  DropOverruled(job);
  if ((model->element ? FitPriorsOfElement : FitPriorsOfCase)(job, &model->parameters))
    PetscCall(FitLearnFromNeighbours(job, &model->parameters));
  if (!job->message.text[0])
    PetscCall(
        FitModelLoad(model, &all, (FitRunSpec){.coarse = true}, Medians(model), &job->message));
  if (!job->message.text[0]) {
    PetscCall(TabulateGas(all.simulation, model));
    PetscCall(FindWells(all.simulation, records, model));
    if (!job->message.text[0]) WarnOfControls(model);
    FindKey(model);
  }
  PetscCall(FitGroupClear(&all));
  PetscCall(ShaleRaise(job->comm, &job->message));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitModelFreezeMesh(FitModel *model, FitRunSpec spec)
{
  FitJob *job = model->job;
  const char *path = FitFormat(job, "%s/best_mesh.h5", job->folder);
  double *gas = FitAllocate(job, (size_t)model->well_count * (size_t)spec.count, sizeof *gas);
  FitGroup group;

  PetscFunctionBeginUser;
  if (model->element || FitText(job, "-mesh")) PetscFunctionReturn(PETSC_SUCCESS);
  for (int i = 0; i < model->parameters.count; i++)
    if (!ShaleOptionFind(SHALE_SIMULATOR, model->parameters.items[i].name).option) {
      ShaleWarn(&job->notices, "mesh_changes_in_fit",
                "Each run makes a new mesh, since %s is fitted. The differences between meshes may "
                "mislead the search",
                model->parameters.items[i].name);
      PetscFunctionReturn(PETSC_SUCCESS);
    }
  PetscCall(FitGroupInit(model, &group));
  model->mesh_to_save = path;
  if (!group.number)
    PetscCall(FitModelSolve(model, &group, spec, Medians(model), gas, &job->message));
  PetscCall(FitGroupClear(&group));
  PetscCall(ShaleRaise(job->comm, &job->message));
  model->mesh_to_save = NULL;
  model->saved_mesh = path;
  PetscFunctionReturn(PETSC_SUCCESS);
}
