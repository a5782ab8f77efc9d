#include "fit/model/runs.h"
#include "base/hash.h"

#include <fcntl.h>
#include <unistd.h>

enum { RUNS_PER_RANK = 4 }; /* between two writes to the journal */

/* Each record is a run's gas, and a checksum of that and of all that the run depends on. */
static uint64_t Checksum(const FitRuns *runs, FitCourse course, const double scores[],
                         const double gas[])
{
  const FitModel *model = runs->model;
  const size_t count = (size_t)course.count;
  uint64_t sum = ShaleHashMix(runs->key + course.coarse);

  sum = ShaleHashMix(sum + ShaleHashWords(course.schedule->time, 0, count + 1));
  for (int w = 0; w < model->well_count; w++)
    sum = ShaleHashMix(
        sum + ShaleHashWords(course.schedule->pressure + w * course.schedule->count, 0, count));
  sum = ShaleHashMix(sum + ShaleHashWords(scores, 0, (size_t)model->parameters.count));
  return sum + ShaleHashWords(gas, 0, count * (size_t)model->well_count);
}

/* Returns how many of the runs the journal holds. It is cut off at the first that it lacks. */
static int Recall(FitRuns *runs, FitCourse course, int count, const double scores[], double gas[])
{
  const size_t size = (size_t)runs->model->well_count * (size_t)course.count;
  int found = 0;

  for (; runs->reading && found < count; found++) {
    const long place = ftell(runs->journal);
    double *own = gas + (size_t)found * size;
    uint64_t sum;

    if (fread(own, sizeof *own, size, runs->journal) == size &&
        fread(&sum, sizeof sum, 1, runs->journal) == 1 &&
        sum == Checksum(runs, course, scores + found * runs->model->parameters.count, own))
      continue;
    runs->reading = false;
    if (fseek(runs->journal, place, SEEK_SET) || ftruncate(fileno(runs->journal), place))
      FitRunsClear(runs);
    break;
  }
  return found;
}

/* The first run is never recalled. Its result is part of the key, so that a journal does not
   outlive a change in the program. Without a journal the fit only cannot resume. */
static void Record(FitRuns *runs, FitCourse course, const double scores[], const double gas[])
{
  FitJob *job = runs->model->job;
  const size_t size = (size_t)runs->model->well_count * (size_t)course.count;
  const uint64_t sum = Checksum(runs, course, scores, gas);

  if (!runs->key) {
    const int file = open(FitFormat(job, "%s/" FIT_JOURNAL, job->folder), O_RDWR | O_CREAT, 0666);

    runs->key = (runs->model->key + sum) | 1;
    runs->journal = file < 0 ? NULL : fdopen(file, "r+");
    runs->reading = runs->journal;
  } else if (runs->journal && !runs->reading &&
             (fwrite(gas, sizeof *gas, size, runs->journal) != size ||
              fwrite(&sum, sizeof sum, 1, runs->journal) != 1 || fflush(runs->journal)))
    FitRunsClear(runs);
}

PetscErrorCode FitRunsDo(FitRuns *runs, FitCourse course, int count, const double scores[],
                         double gas[])
{
  const FitJob *job = runs->model->job;
  const int size = runs->model->well_count * course.count, width = runs->model->parameters.count;
  int done = job->rank ? 0 : Recall(runs, course, count, scores, gas);

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Bcast(&done, 1, MPI_INT, 0, job->comm));
  PetscCallMPI(MPI_Bcast(gas, done * size, MPI_DOUBLE, 0, job->comm));
  runs->resumed += done;
  while (done < count) {
    const int end = PetscMin(count, done + RUNS_PER_RANK * job->size);

    PetscCall(PetscArrayzero(gas + done * size, (end - done) * size));
    for (int i = done + job->rank; i < end; i += job->size)
      PetscCall(FitModelRun(runs->model, course, scores + i * width, gas + i * size, NULL,
                            &runs->failure));
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, gas + done * size, (end - done) * size, MPI_DOUBLE,
                               MPI_SUM, job->comm));
    for (; done < end; done++)
      if (!job->rank) Record(runs, course, scores + done * width, gas + done * size);
  }
  PetscCall(ShaleMessageShare(job->comm, &runs->failure));
  for (int i = 0; i < count; i++) runs->failed += isnan(gas[i * size]) ? 1 : 0;
  runs->count += count;
  PetscFunctionReturn(PETSC_SUCCESS);
}

void FitRunsClear(FitRuns *runs)
{
  if (runs->journal) (void)fclose(runs->journal);
  runs->journal = NULL;
  runs->reading = false;
}
