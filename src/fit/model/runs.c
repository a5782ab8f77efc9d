#include "fit/model/runs.h"
#include "base/hash.h"

enum { RUNS_PER_GROUP = 4 }; /* between two writes to the journal */

/* Results of one size that do not depend on each other: of runs, or of one run's derivatives. */
typedef struct {
  FitRunSpec spec;
  bool own_schedules;
  int count;
  const double *standardised;
  const double *gas; /* of the run to differentiate, or NULL */
  double *results;
} Batch;

static size_t SizeOf(const FitRuns *runs, const Batch *batch)
{
  return (size_t)runs->model->well_count * (size_t)batch->spec.count;
}

static FitRunSpec SpecOf(const Batch *batch, int item)
{
  FitRunSpec spec = batch->spec;

  if (batch->own_schedules) spec.schedule += item;
  return spec;
}

static const double *PointOf(const FitRuns *runs, const Batch *batch, int item)
{
  return batch->standardised + (batch->gas ? 0 : item * runs->model->parameters.count);
}

static uint64_t HashInputs(const FitRuns *runs, const Batch *batch, int item)
{
  const FitModel *model = runs->model;
  const FitRunSpec spec = SpecOf(batch, item);
  const size_t count = (size_t)spec.count;
  uint64_t sum = ShaleHash(model->key + spec.coarse, batch->gas ? item + 1 : 0);

  sum = ShaleHash(sum, ShaleHashWords(spec.schedule->time, 0, count + 1));
  for (int w = 0; w < model->well_count; w++)
    sum = ShaleHash(sum,
                    ShaleHashWords(spec.schedule->pressure + w * spec.schedule->count, 0, count));
  for (int w = 0; spec.schedule->limits && w < model->well_count; w++)
    sum = ShaleHash(sum, ShaleHashWords(spec.schedule->limits + w * spec.schedule->count, 0,
                                        count * sizeof(FitLimits) / sizeof(double)));
  return ShaleHash(sum,
                   ShaleHashWords(PointOf(runs, batch, item), 0, (size_t)model->parameters.count));
}

/* The groups take the items from first to before end in turn. */
static PetscErrorCode Compute(FitRuns *runs, const Batch *batch, int first, int end)
{
  const FitModel *model = runs->model;
  const size_t size = SizeOf(runs, batch), all = (size_t)(end - first) * size;
  FitGroup *group = &runs->group;

  PetscFunctionBeginUser;
  if (!group->count) PetscCall(FitGroupInit(model, group));
  PetscCall(PetscArrayzero(batch->results + first * size, all));
  if (batch->gas)
    PetscCall(FitModelDifferentiate(model, group, batch->spec, batch->standardised, batch->gas,
                                    first + group->number, end, batch->results, &runs->failure));
  else
    for (int i = first + group->number; i < end; i += group->count)
      PetscCall(FitModelSolve(model, group, SpecOf(batch, i), PointOf(runs, batch, i),
                              batch->results + i * size, &runs->failure));
  if (group->rank) PetscCall(PetscArrayzero(batch->results + first * size, all));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, batch->results + first * size, (int)all, MPI_DOUBLE,
                             MPI_SUM, model->job->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A run that failed is done again, since its cause, such as a full disk, may be gone. */
static PetscErrorCode Do(FitRuns *runs, const Batch *batch)
{
  const FitJob *job = runs->model->job;
  const size_t size = SizeOf(runs, batch);
  int done = 0;

  PetscFunctionBeginUser;
  while (done < batch->count && FitJournalRecall(&runs->journal, HashInputs(runs, batch, done),
                                                 size, batch->results + done * size))
    done++;
  PetscCallMPI(MPI_Bcast(&done, 1, MPI_INT, 0, job->comm));
  PetscCallMPI(MPI_Bcast(batch->results, done * (int)size, MPI_DOUBLE, 0, job->comm));
  runs->resumed += batch->gas ? done == batch->count : done;
  for (int i = 0; i < done; i++)
    if (isnan(batch->results[i * size])) PetscCall(Compute(runs, batch, i, i + 1));
  while (done < batch->count) {
    const int end =
        batch->gas ? batch->count
                   : PetscMin(batch->count, done + RUNS_PER_GROUP * PetscMax(1, runs->group.count));

    PetscCall(Compute(runs, batch, done, end));
    for (; done < end; done++)
      if (!job->rank)
        FitJournalRecord(&runs->journal, HashInputs(runs, batch, done), size,
                         batch->results + done * size);
  }
  PetscCall(ShaleMessageShare(job->comm, &runs->failure));
  for (int i = 0; i < batch->count; i++) runs->failed += isnan(batch->results[i * size]) ? 1 : 0;
  runs->count += batch->gas ? 1 : batch->count;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitRunsDo(FitRuns *runs, FitRunSpec spec, int count, const double standardised[],
                         double gas[])
{
  return Do(runs, &(Batch){spec, false, count, standardised, NULL, gas});
}

PetscErrorCode FitRunsDoEach(FitRuns *runs, FitRunSpec spec, int count, const double standardised[],
                             double gas[])
{
  return Do(runs, &(Batch){spec, true, count, standardised, NULL, gas});
}

PetscErrorCode FitRunsDifferentiate(FitRuns *runs, FitRunSpec spec, const double standardised[],
                                    const double gas[], double slopes[])
{
  return Do(runs, &(Batch){spec, false, runs->model->parameters.count, standardised, gas, slopes});
}

static PetscErrorCode CollectPressure(ShaleSimulation simulation, PetscInt well, FitRunSpec spec,
                                      double pressure[])
{
  const ShaleWellRecord *steps;
  PetscInt count, step = 0;

  PetscFunctionBeginUser;
  PetscCall(ShaleSimulationGetWellHistory(simulation, well, &count, &steps));
  for (int row = 0; row < spec.count; row++) {
    while (step + 1 < count && steps[step].time < FitMiddle(spec.schedule, row)) step++;
    pressure[row] = steps[step].pressure;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitRunsReview(FitRuns *runs, FitRunSpec spec, const double standardised[],
                             double gas[], double pressure[])
{
  const FitModel *model = runs->model;
  FitJob *job = model->job;

  PetscFunctionBeginUser;
  if (!runs->group.count) PetscCall(FitGroupInit(model, &runs->group));
  if (!runs->group.number)
    PetscCall(FitModelSolve(model, &runs->group, spec, standardised, gas, &job->message));
  PetscCall(ShaleRaise(job->comm, &job->message));
  if (!runs->group.number) PetscCall(FitModelWarn(model, &runs->group));
  for (int w = 0; !runs->group.number && w < model->well_count; w++)
    PetscCall(
        CollectPressure(runs->group.simulation, model->wells[w], spec, pressure + w * spec.count));
  PetscCallMPI(MPI_Bcast(pressure, model->well_count * spec.count, MPI_DOUBLE, 0, job->comm));
  PetscCallMPI(MPI_Bcast(gas, model->well_count * spec.count, MPI_DOUBLE, 0, job->comm));
  runs->count++;
  PetscFunctionReturn(PETSC_SUCCESS);
}

void FitRunsClear(FitRuns *runs)
{
  FitJournalClose(&runs->journal);
  (void)FitGroupClear(&runs->group);
}
