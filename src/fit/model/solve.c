#include "fit/model/solve.h"

#define DIFFERENCE 0.01 /* of a standardised parameter, for a forward difference of two runs */
#define UNKNOWNS_PER_RANK 20000

static PetscErrorCode CountUnknowns(const FitModel *model, PetscInt *unknowns)
{
  FitJob *job = model->job;
  const double *medians = FitAllocate(job, (size_t)model->parameters.count, sizeof *medians);
  FitGroup all = {.comm = job->comm};
  Vec pressure;

  PetscFunctionBeginUser;
  PetscCall(FitModelLoad(model, &all, (FitCourse){.coarse = true}, medians, &job->message));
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

PetscErrorCode FitModelLoad(const FitModel *model, FitGroup *group, FitCourse course,
                            const double scores[], ShaleMessage *failure)
{
  ShaleSimulation *simulation = &group->simulation;
  ShaleInput input;

  PetscFunctionBeginUser;
  PetscCall(ShaleInputCreate(&input));
  if (!FitTry(FitCaseFill(model, course, scores, input), failure) ||
      !FitTry(*simulation ? ShaleSimulationSetInput(*simulation, input)
                          : ShaleSimulationCreateFromInput(group->comm, input, simulation),
              failure))
    PetscCall(ShaleSimulationDestroy(simulation));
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

PetscErrorCode FitModelSolve(const FitModel *model, FitGroup *group, FitCourse course,
                             const double scores[], double gas[], ShaleMessage *failure)
{
  PetscFunctionBeginUser;
  PetscCall(FitModelLoad(model, group, course, scores, failure));
  if (group->simulation && !FitTry(ShaleSimulationRun(group->simulation), failure))
    PetscCall(ShaleSimulationDestroy(&group->simulation));
  for (int i = 0; i < model->well_count * course.count; i++) gas[i] = NAN;
  for (int w = 0; group->simulation && w < model->well_count; w++)
    PetscCall(CollectGas(group->simulation, model->wells[w], course, gas + w * course.count));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitModelDifferentiate(const FitModel *model, FitGroup *group, FitCourse course,
                                     const double scores[], const double gas[], int first, int end,
                                     double slopes[], ShaleMessage *failure)
{
  const int size = model->well_count * course.count;
  double nearby[model->parameters.count];

  PetscFunctionBeginUser;
  for (int j = first; j < end; j += group->count) {
    double *own = slopes + j * size;

    memcpy(nearby, scores, sizeof nearby);
    nearby[j] += DIFFERENCE;
    PetscCall(FitModelSolve(model, group, course, nearby, own, failure));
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
