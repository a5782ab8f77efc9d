#include "fit/model/solve.h"
#include "text/options/lookup.h"

#define DIFFERENCE 0.01 /* of a standardised parameter, for a forward difference of two runs */
#define NUDGE 1e-5      /* the same, for the nearby case of a forward sensitivity */
#define UNKNOWNS_PER_RANK 20000

static PetscErrorCode CountUnknowns(const FitModel *model, PetscInt *unknowns)
{
  FitJob *job = model->job;
  const double *medians = FitAllocate(job, (size_t)model->parameters.count, sizeof *medians);
  FitGroup all = {.comm = job->comm};
  Vec pressure;

  PetscFunctionBeginUser;
  PetscCall(FitModelLoad(model, &all, (FitRunSpec){.coarse = true}, medians, &job->message));
  PetscCall(ShaleRaise(job->comm, &job->message));
  PetscCall(ShaleSimulationGetPressure(all.simulation, &pressure));
  PetscCall(VecGetSize(pressure, unknowns));
  PetscCall(FitGroupClear(&all));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Independent runs need no communication, so only a large case gets several ranks. A preconditioner
   of the user's choice may not work on more than one. */
PetscErrorCode FitGroupInit(const FitModel *model, FitGroup *group)
{
  FitJob *job = model->job;
  double ranks = FitNumber(job, "-fit_ranks");
  PetscInt unknowns = 0;

  PetscFunctionBeginUser;
  if (ranks > job->size)
    ShaleWarn(&job->notices, "option_unused", "-fit_ranks is %.0f, but this fit has only %d", ranks,
              job->size);
  if (isnan(ranks) && job->size > 1 && !model->element && !FitText(job, "-pc_type"))
    PetscCall(CountUnknowns(model, &unknowns));
  if (isnan(ranks)) ranks = fmax(1, floor((double)unknowns / UNKNOWNS_PER_RANK));
  *group = (FitGroup){.count = (int)fmax(1, job->size / ranks)};
  if (group->count < job->size)
    ShaleNote(&job->notices, "Each run has at least %d ranks, and there %s %d at a time",
              job->size / group->count, group->count > 1 ? "are" : "is", group->count);
  group->number = (int)((int64_t)job->rank * group->count / job->size);
  PetscCallMPI(MPI_Comm_split(job->comm, group->number, job->rank, &group->comm));
  PetscCallMPI(MPI_Comm_rank(group->comm, &group->rank));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitGroupClear(FitGroup *group)
{
  PetscFunctionBeginUser;
  PetscCall(ShaleSimulationDestroy(&group->simulation));
  if (group->count) PetscCallMPI(MPI_Comm_free(&group->comm));
  group->count = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitModelLoad(const FitModel *model, FitGroup *group, FitRunSpec spec,
                            const double standardised[], ShaleMessage *failure)
{
  ShaleSimulation *simulation = &group->simulation;
  ShaleInput input;

  PetscFunctionBeginUser;
  PetscCall(ShaleInputCreate(&input));
  if (!FitTry(FitCaseFill(model, spec, standardised, input), failure) ||
      !FitTry(*simulation ? ShaleSimulationSetInput(*simulation, input)
                          : ShaleSimulationCreateFromInput(group->comm, input, simulation),
              failure))
    PetscCall(ShaleSimulationDestroy(simulation));
  PetscCall(ShaleInputDestroy(&input));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each row's share of the wells' cumulative gas, or of its derivative by a parameter. Steps land on
   the schedule's times, except within a shut-in, where both are level. */
static PetscErrorCode Collect(const FitModel *model, ShaleSimulation simulation, FitRunSpec spec,
                              const char *parameter, double gas[])
{
  const PetscReal *slopes = NULL;
  PetscInt count, wells;

  PetscFunctionBeginUser;
  for (int i = 0; i < model->well_count * spec.count; i++) gas[i] = NAN;
  if (!simulation) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleSimulationGetWellCount(simulation, &wells));
  if (parameter) PetscCall(ShaleSimulationGetSensitivity(simulation, parameter, &count, &slopes));
  for (int w = 0; w < model->well_count; w++) {
    const ShaleWellRecord *steps;
    double before = 0, now = 0;
    PetscInt step = 0;

    PetscCall(ShaleSimulationGetWellHistory(simulation, model->wells[w], &count, &steps));
    for (int row = 0; row < spec.count; row++) {
      const double end = spec.schedule->time[row + 1] * (1 + 1e-8);

      for (; step < count && steps[step].time <= end; step++)
        now = slopes ? slopes[step * wells + model->wells[w]] : steps[step].cumulative;
      gas[w * spec.count + row] = slopes ? now - before : fmax(0, now - before);
      before = now;
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Run(FitGroup *group, ShaleMessage *failure)
{
  PetscFunctionBeginUser;
  if (group->simulation && !FitTry(ShaleSimulationRun(group->simulation), failure))
    PetscCall(ShaleSimulationDestroy(&group->simulation));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitModelSolve(const FitModel *model, FitGroup *group, FitRunSpec spec,
                             const double standardised[], double gas[], ShaleMessage *failure)
{
  PetscFunctionBeginUser;
  PetscCall(FitModelLoad(model, group, spec, standardised, failure));
  PetscCall(Run(group, failure));
  PetscCall(Collect(model, group->simulation, spec, NULL, gas));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The library refuses a parameter that has no derivative, and one that changes the mesh's cells. */
static PetscErrorCode AddTangent(const FitModel *model, const FitGroup *group, FitRunSpec spec,
                                 const double standardised[], int parameter, bool *added)
{
  const char *name = model->parameters.items[parameter].name;
  double moved[model->parameters.count];
  ShaleMessage refusal = {""};
  ShaleInput nearby;

  PetscFunctionBeginUser;
  *added = false;
  if (!group->simulation || !(model->element || ShaleOptionFind(SHALE_SIMULATOR, name).option))
    PetscFunctionReturn(PETSC_SUCCESS);
  memcpy(moved, standardised, sizeof moved);
  moved[parameter] += NUDGE;
  PetscCall(ShaleInputCreate(&nearby));
  *added =
      FitTry(FitCaseFill(model, spec, moved, nearby), &refusal) &&
      FitTry(ShaleSimulationAddSensitivity(group->simulation, name + 1, nearby, NUDGE), &refusal);
  PetscCall(ShaleInputDestroy(&nearby));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Forward sensitivities from one run, and forward differences for what those cannot give. */
PetscErrorCode FitModelDifferentiate(const FitModel *model, FitGroup *group, FitRunSpec spec,
                                     const double standardised[], const double gas[], int first,
                                     int end, double slopes[], ShaleMessage *failure)
{
  const int size = model->well_count * spec.count;
  double moved[model->parameters.count];
  bool added[model->parameters.count], any = false;
  ShaleMessage ignored = {""};

  PetscFunctionBeginUser;
  if (first < end) PetscCall(FitModelLoad(model, group, spec, standardised, &ignored));
  for (int j = first; j < end; j += group->count) {
    PetscCall(AddTangent(model, group, spec, standardised, j, &added[j]));
    any = any || added[j];
  }
  if (any) PetscCall(Run(group, &ignored));
  for (int j = first; j < end; j += group->count)
    PetscCall(Collect(model, added[j] ? group->simulation : NULL, spec,
                      model->parameters.items[j].name + 1, slopes + j * size));
  for (int j = first; j < end; j += group->count) {
    double *own = slopes + j * size;

    if (!isnan(own[0])) continue;
    memcpy(moved, standardised, sizeof moved);
    moved[j] += DIFFERENCE;
    PetscCall(FitModelSolve(model, group, spec, moved, own, failure));
    for (int i = 0; i < size; i++) own[i] = (own[i] - gas[i]) / DIFFERENCE;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitModelWarn(const FitModel *model, const FitGroup *group)
{
  const char *text = "", *code;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; text; i++) {
    PetscCall(ShaleSimulationGetWarning(group->simulation, i, &text));
    PetscCall(ShaleSimulationGetWarningCode(group->simulation, i, &code));
    /* The simulator would take the element's long cells along the fracture for coarse ones. */
    if (text && !(model->element && !strcmp(code, "mesh_too_coarse")))
      ShaleWarn(&model->job->notices, code, "%s", text);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
