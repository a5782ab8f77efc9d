#include "fit/plan/runs.h"
#include "base/hash.h"

#include <fcntl.h>
#include <unistd.h>

enum { RUNS_PER_RANK = 8 }; /* between two writes to the journal */

static size_t Size(const PlanRuns *runs)
{
  return PLAN_KINDS * (size_t)(runs->source->period_count + 1);
}

static void Do(FitJob *job, const PlanRuns *runs, int run, ShaleMessage *failure)
{
  const int sample = 1 + run / runs->layout_count;
  const FitPad pad = PlanPadOf(job, PlanSourceWell(runs->source, sample),
                               runs->layouts[run % runs->layout_count], 0);

  PlanRun(runs->source, sample, &pad, false, runs->gas + (size_t)run * Size(runs), failure);
}

/* Of all that the runs depend on. The first run is never recalled, and its result stands for the
   well's options and for the program itself. */
static uint64_t Key(const PlanRuns *runs)
{
  const PlanSource *source = runs->source;
  const size_t values = (size_t)(source->sample_count + 1) * (size_t)source->parameters.count;

  return ShaleHashMix(ShaleHashMix(ShaleHashWords(runs->gas, 0, Size(runs))) +
                      ShaleHashWords(source->values, 0, values)) +
         ShaleHashWords(runs->layouts, 0, 2 * (size_t)runs->layout_count);
}

static uint64_t Checksum(const PlanRuns *runs, uint64_t key, int run)
{
  return ShaleHashMix(key + (uint64_t)run) +
         ShaleHashWords(runs->gas + (size_t)run * Size(runs), 0, Size(runs));
}

/* Each record is a run's gas and its checksum. Returns the first run that the journal lacks, and
   leaves the file at that record. */
static int Recall(PlanRuns *runs, uint64_t key, FILE *journal)
{
  int run = 1;
  uint64_t sum;

  while (run < runs->count &&
         fread(runs->gas + (size_t)run * Size(runs), sizeof(double), Size(runs), journal) ==
             Size(runs) &&
         fread(&sum, sizeof sum, 1, journal) == 1 && sum == Checksum(runs, key, run))
    run++;
  (void)fseek(journal, (long)((size_t)(run - 1) * (Size(runs) + 1) * sizeof sum), SEEK_SET);
  return run;
}

/* A record that cannot be written is only done again after a kill. */
static void Record(const PlanRuns *runs, uint64_t key, int run, FILE *journal)
{
  const uint64_t sum = Checksum(runs, key, run);

  (void)fwrite(runs->gas + (size_t)run * Size(runs), sizeof(double), Size(runs), journal);
  (void)fwrite(&sum, sizeof sum, 1, journal);
  (void)fflush(journal);
}

static PetscErrorCode DoRest(FitJob *job, PlanRuns *runs, FILE *journal, ShaleMessage *failure)
{
  const int size = (int)Size(runs);
  const uint64_t key = Key(runs);
  int done = journal ? Recall(runs, key, journal) : 1;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Bcast(&done, 1, MPI_INT, 0, job->comm));
  PetscCallMPI(MPI_Bcast(runs->gas, done * size, MPI_DOUBLE, 0, job->comm));
  runs->resumed = done - 1;
  while (done < runs->count) {
    const int end = PetscMin(runs->count, done + RUNS_PER_RANK * job->size);
    double *gas = runs->gas + (size_t)done * (size_t)size;

    PetscCall(PetscArrayzero(gas, (end - done) * size));
    for (int run = done + job->rank; run < end; run += job->size) Do(job, runs, run, failure);
    PetscCallMPI(
        MPI_Allreduce(MPI_IN_PLACE, gas, (end - done) * size, MPI_DOUBLE, MPI_SUM, job->comm));
    for (; done < end; done++)
      if (journal) Record(runs, key, done, journal);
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
  const int file =
      job->rank ? -1
                : open(FitFormat(job, "%s/" PLAN_JOURNAL, job->folder), O_RDWR | O_CREAT, 0666);
  FILE *journal = file < 0 ? NULL : fdopen(file, "r+");
  ShaleMessage failure = {""};
  PetscErrorCode error;

  PetscFunctionBeginUser;
  runs->count = runs->source->sample_count * runs->layout_count;
  runs->gas = FitAllocate(job, (size_t)runs->count * Size(runs), sizeof *runs->gas);
  if (!job->rank) Do(job, runs, 0, &failure);
  error = DoRest(job, runs, journal, &failure);
  if (journal) (void)fclose(journal);
  PetscCall(error);
  PetscCall(ShaleMessageShare(job->comm, &failure));
  KeepSound(job, runs, &failure);
  PetscCall(ShaleRaise(job->comm, &job->message));
  PetscFunctionReturn(PETSC_SUCCESS);
}
