#include "fit/plan/runs.h"
#include "base/hash.h"
#include "fit/journal.h"

enum { RUNS_PER_RANK = 8 }; /* between two writes to the journal */

static size_t Size(const PlanRuns *runs)
{
  return PLAN_KINDS * (size_t)(runs->source->period_count + 1);
}

static double *GasOf(const PlanRuns *runs, int run)
{
  return runs->gas + (size_t)run * Size(runs);
}

static void Do(FitJob *job, const PlanRuns *runs, int run, ShaleMessage *failure)
{
  const int sample = 1 + run / runs->layout_count;
  const FitPad pad = PlanPadOf(job, PlanSourceWell(runs->source, sample),
                               runs->layouts[run % runs->layout_count], 0);

  PlanRun(runs->source, sample, &pad, false, GasOf(runs, run), failure);
}

/* The first run's result stands for the well's options. */
static PetscErrorCode DoAll(FitJob *job, PlanRuns *runs, FitJournal *journal, ShaleMessage *failure)
{
  const PlanSource *source = runs->source;
  const size_t values = (size_t)(source->sample_count + 1) * (size_t)source->parameters.count;
  const uint64_t key = ShaleHash(ShaleHashWords(source->values, 0, values),
                                 ShaleHashWords(runs->layouts, 0, 2 * (size_t)runs->layout_count));
  const int size = (int)Size(runs);
  int done = 1;

  PetscFunctionBeginUser;
  if (!job->rank) {
    Do(job, runs, 0, failure);
    FitJournalRecord(journal, key, Size(runs), runs->gas);
  }
  while (done < runs->count && FitJournalRecall(journal, key + done, Size(runs), GasOf(runs, done)))
    done++;
  PetscCallMPI(MPI_Bcast(&done, 1, MPI_INT, 0, job->comm));
  PetscCallMPI(MPI_Bcast(runs->gas, done * size, MPI_DOUBLE, 0, job->comm));
  runs->resumed = done - 1;
  while (done < runs->count) {
    const int end = PetscMin(runs->count, done + RUNS_PER_RANK * job->size);
    double *gas = GasOf(runs, done);

    PetscCall(PetscArrayzero(gas, (end - done) * size));
    for (int run = done + job->rank; run < end; run += job->size) Do(job, runs, run, failure);
    PetscCallMPI(
        MPI_Allreduce(MPI_IN_PLACE, gas, (end - done) * size, MPI_DOUBLE, MPI_SUM, job->comm));
    for (; done < end; done++)
      if (!job->rank) FitJournalRecord(journal, key + done, Size(runs), GasOf(runs, done));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* All plans are compared on the same samples, so one that fails in any is left out of all. */
static void KeepSound(FitJob *job, PlanRuns *runs, const ShaleMessage *failure)
{
  const int samples = runs->source->sample_count;
  const char *reason = failure->text[0] ? failure->text : "they failed before the plan resumed";

  runs->kept = FitAllocate(job, (size_t)samples, sizeof *runs->kept);
  for (int sample = 1; sample <= samples; sample++) {
    bool sound = true;

    for (int layout = 0; layout < runs->layout_count; layout++)
      sound = sound && isfinite(*PlanRunsGas(runs, layout, sample, 0));
    if (sound) runs->kept[runs->kept_count++] = sample;
  }
  if (2 * runs->kept_count <= samples)
    ShaleFail(&job->message, "the runs of %d of %d samples failed: %s", samples - runs->kept_count,
              samples, reason);
  else if (runs->kept_count < samples)
    ShaleWarn(&job->notices, "runs_failed", "%d of %d samples are left out, since a run failed: %s",
              samples - runs->kept_count, samples, reason);
}

PetscErrorCode PlanRunsDo(FitJob *job, PlanRuns *runs)
{
  FitJournal journal = {.path = FitFormat(job, "%s/" PLAN_JOURNAL, job->folder)};
  ShaleMessage failure = {""};
  PetscErrorCode error;

  PetscFunctionBeginUser;
  runs->count = runs->source->sample_count * runs->layout_count;
  runs->gas = FitAllocate(job, (size_t)runs->count * Size(runs), sizeof *runs->gas);
  error = DoAll(job, runs, &journal, &failure);
  FitJournalClose(&journal);
  PetscCall(error);
  PetscCall(ShaleMessageShare(job->comm, &failure));
  KeepSound(job, runs, &failure);
  PetscCall(ShaleRaise(job->comm, &job->message));
  PetscFunctionReturn(PETSC_SUCCESS);
}
