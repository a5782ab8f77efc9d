#include "fit/model/model.h"
#include "base/hash.h"
#include "fit/model/priors.h"
#include "text/options/lookup.h"
#include "text/options/values.h"

#include <strings.h>
#include <sys/stat.h>

#define GAS_CONSTANT 8.314462618

/* Each run is a new simulation, so that its result cannot depend on which runs came before it on
   this rank. */
static PetscErrorCode Create(const FitModel *model, FitCourse course, const double scores[],
                             ShaleSimulation *simulation, ShaleMessage *failure)
{
  ShaleInput input;

  PetscFunctionBeginUser;
  *simulation = NULL;
  PetscCall(ShaleInputCreate(&input));
  if (FitTry(FitCaseFill(model, course, scores, input), failure))
    FitTry(ShaleSimulationCreateFromInput(PETSC_COMM_SELF, input, simulation), failure);
  PetscCall(ShaleInputDestroy(&input));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Steps land on the schedule's times, except within a shut-in, where the cumulative gas is level.
 */
static PetscErrorCode CollectGas(ShaleSimulation simulation, PetscInt well, FitCourse course,
                                 double gas[])
{
  const ShaleWellRecord *steps;
  PetscInt count, step = 0;
  double before = 0, now = 0;

  PetscFunctionBeginUser;
  PetscCall(ShaleSimulationGetWellHistory(simulation, well, &count, &steps));
  for (int row = 0; row < course.count; row++) {
    for (; step < count && steps[step].time <= course.schedule->time[row + 1] * (1 + 1e-8); step++)
      now = steps[step].cumulative;
    gas[row] = fmax(0, now - before);
    before = now;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitModelRun(const FitModel *model, FitCourse course, const double scores[],
                           double gas[], ShaleNotices *warnings, ShaleMessage *failure)
{
  ShaleSimulation simulation;
  ShaleMessage own = {""};
  const char *text = "", *code;

  PetscFunctionBeginUser;
  PetscCall(Create(model, course, scores, &simulation, &own));
  if (!own.text[0]) FitTry(ShaleSimulationRun(simulation), &own);
  if (own.text[0]) {
    ShaleFail(failure, "%s", own.text);
    for (int i = 0; i < model->well_count * course.count; i++) gas[i] = NAN;
  }
  for (int w = 0; !own.text[0] && w < model->well_count; w++)
    PetscCall(CollectGas(simulation, model->wells[w], course, gas + w * course.count));
  for (PetscInt i = 0; !own.text[0] && warnings && text; i++) {
    PetscCall(ShaleSimulationGetWarning(simulation, i, &text));
    PetscCall(ShaleSimulationGetWarningCode(simulation, i, &code));
    /* The simulator would take the element's long cells along the fracture for coarse ones. */
    if (text && !(model->element && !strcmp(code, "mesh_too_coarse")))
      ShaleWarn(warnings, code, "%s", text);
  }
  PetscCall(ShaleSimulationDestroy(&simulation));
  PetscFunctionReturn(PETSC_SUCCESS);
}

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
  if (FitText(job, "-schedule"))
    ShaleWarn(&job->notices, "option_unused",
              "-schedule is not used: the wells follow the history's pressures");
  PetscFunctionReturn(PETSC_SUCCESS);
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
  ShaleSimulation simulation = NULL;

  PetscFunctionBeginUser;
  *model = (FitModel){.job = job, .element = !FitHasOwnCase(job)};
  if ((model->element ? FitPriorsOfElement : FitPriorsOfCase)(job, &model->parameters))
    PetscCall(
        Create(model, (FitCourse){.coarse = true}, Medians(model), &simulation, &job->message));
  if (!job->message.text[0]) {
    PetscCall(TabulateGas(simulation, model));
    PetscCall(FindWells(simulation, records, model));
    FindKey(model);
  }
  PetscCall(ShaleSimulationDestroy(&simulation));
  PetscCall(ShaleRaise(job->comm, &job->message));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitModelFreezeMesh(FitModel *model, FitCourse course)
{
  FitJob *job = model->job;
  const char *path = FitFormat(job, "%s/best_mesh.h5", job->folder);
  double *gas = FitAllocate(job, (size_t)model->well_count * (size_t)course.count, sizeof *gas);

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
  model->mesh_to_save = path;
  if (!job->rank) PetscCall(FitModelRun(model, course, Medians(model), gas, NULL, &job->message));
  PetscCall(ShaleRaise(job->comm, &job->message));
  model->mesh_to_save = NULL;
  model->saved_mesh = path;
  PetscFunctionReturn(PETSC_SUCCESS);
}
