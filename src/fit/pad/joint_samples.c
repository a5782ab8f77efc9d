/* Samples of a whole pad, by the method of forecast/samples.c. I is found anew for each draw, but
   not for the Gauss-Newton steps that follow it, which are short. A sample is done once |e|^2 is no
   more than the noise's own, which is the number of residuals, or once the steps stall. They cannot
   mend a draw whose fractures meet where the histories say that they do not. So a draw that stalls
   far above the noise is halved. */
#include "fit/pad/joint.h"

#define STALLED 0.7 /* of |e|^2 is left by a step */
#define FAR 10      /* times the noise */
enum { ROUNDS = 5 };

typedef struct {
  FitJoint *joint;
  int count, n, logs_size;
  double *factor; /* of H */
  double *draws, *points, *logs;
  double *least; /* each sample's |e|^2 so far */
  bool *new_draw, *done;
  double *departure;
  /* For each well. The gas is that of the samples that are still being improved. */
  FitSchedule *schedules[FIT_MOST_PAD_WELLS];
  double *best_gas[FIT_MOST_PAD_WELLS], *gas[FIT_MOST_PAD_WELLS];
} Sampler;

static FitResult *WellOf(const Sampler *sampler, int well)
{
  return sampler->joint->pad.wells[well].fit;
}

static FitRunSpec AllPeriods(const FitResult *well)
{
  return (FitRunSpec){&well->periods.schedule, well->periods.schedule.count, true};
}

static bool IsOpen(const Sampler *sampler, int sample)
{
  return !sampler->done[sample];
}

static void Keep(const Sampler *sampler, int sample, int run)
{
  const FitPadWells *pad = &sampler->joint->pad;

  for (int w = 0; w < pad->count; w++) {
    FitResult *well = WellOf(sampler, w);
    const int count = well->periods.schedule.count;

    memcpy(well->samples.standardised + sample * pad->size,
           sampler->points + sample * sampler->n + w * pad->size,
           (size_t)pad->size * sizeof(double));
    FitSampleKeep(&well->match, sampler->best_gas[w], sampler->gas[w] + run * count,
                  sampler->departure + pad->wells[w].first_observation,
                  well->samples.change + sample * count);
  }
}

/* Keeps the run if it is the sample's best, and sets the point to try next. */
static PetscErrorCode Judge(Sampler *sampler, int sample, int run)
{
  const FitSearch *search = &sampler->joint->search;
  const int n = sampler->n, m = search->length;
  double *draw = sampler->draws + sample * n, *point = sampler->points + sample * n;
  double *e = search->work, *step = search->work + m, size;

  PetscFunctionBeginUser;
  for (int w = 0; w < sampler->joint->pad.count; w++) {
    const int count = WellOf(sampler, w)->periods.schedule.count;

    FitJointResiduals(sampler->joint, w, sampler->logs + sample * sampler->logs_size, point[n - 1],
                      count, sampler->gas[w] + run * count, e);
  }
  PetscCall(FitSampleMiss(search, sampler->factor, draw, sampler->departure, &size));
  const bool stalled = !(size < STALLED * sampler->least[sample]) && !sampler->new_draw[sample];
  const bool halve = isnan(size) || (stalled && fmin(size, sampler->least[sample]) > FAR * m);

  if (size < sampler->least[sample]) {
    sampler->least[sample] = size;
    Keep(sampler, sample, run);
  }
  for (int k = 0; k < n; k++) {
    if (halve) draw[k] /= 2;
    point[k] = halve ? search->standardised[k] + draw[k] : point[k] - step[k];
  }
  sampler->new_draw[sample] = halve;
  sampler->done[sample] = size <= m || (stalled && !halve);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode RunSlices(Sampler *sampler)
{
  FitJoint *joint = sampler->joint;
  const int n = sampler->n, size = sampler->logs_size;
  int count = 0, samples[sampler->count];
  double *points, *logs;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(sampler->count * n, &points, sampler->count * size, &logs));
  for (int s = 0; s < sampler->count; s++) {
    if (!IsOpen(sampler, s) || !sampler->new_draw[s]) continue;
    PetscCall(PetscArraycpy(points + count * n, sampler->points + s * n, n));
    samples[count++] = s;
  }
  PetscCall(FitInterferenceFind(&joint->pad, count, points, joint->pad.steps.count, logs,
                                &joint->slices));
  for (int k = 0; k < count; k++)
    PetscCall(PetscArraycpy(sampler->logs + samples[k] * size, logs + k * size, size));
  PetscCall(PetscFree2(points, logs));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode RunElements(Sampler *sampler, int well)
{
  const int size = sampler->joint->pad.size;
  FitRunSpec spec = AllPeriods(WellOf(sampler, well));
  FitSchedule schedules[sampler->count];
  double points[sampler->count * size];
  int count = 0;

  PetscFunctionBeginUser;
  for (int s = 0; s < sampler->count; s++) {
    if (!IsOpen(sampler, s)) continue;
    schedules[count] = sampler->schedules[well][s];
    PetscCall(
        PetscArraycpy(points + size * count, sampler->points + s * sampler->n + well * size, size));
    count++;
  }
  spec.schedule = schedules;
  PetscCall(FitRunsDoEach(&WellOf(sampler, well)->runs, spec, count, points, sampler->gas[well]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Draw(Sampler *sampler)
{
  const FitSearch *search = &sampler->joint->search;
  const int n = sampler->n, size = sampler->joint->pad.size;
  const uint64_t seed = (uint64_t)FitNumber(sampler->joint->pad.job, "-fit_seed");
  double deviation[n];

  PetscFunctionBeginUser;
  PetscCall(
      FitSampleDraws(search, seed, sampler->count, sampler->factor, deviation, sampler->draws));
  for (int k = 0; k + 1 < n; k++)
    WellOf(sampler, k / size)->samples.deviation[k % size] = deviation[k];
  for (int i = 0; i < sampler->count * n; i++) {
    sampler->points[i] = search->standardised[i % n] + sampler->draws[i];
    sampler->least[i / n] = INFINITY;
    sampler->new_draw[i / n] = true;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode InitWell(Sampler *sampler, int w)
{
  const FitJoint *joint = sampler->joint;
  FitResult *well = WellOf(sampler, w);
  const FitRunSpec spec = AllPeriods(well);
  const size_t count = (size_t)sampler->count, size = (size_t)joint->pad.size;
  FitJob *job = &well->job;

  PetscFunctionBeginUser;
  well->samples =
      (FitSamples){.count = sampler->count,
                   .standardised = FitAllocate(job, count * size, sizeof(double)),
                   .deviation = FitAllocate(job, size, sizeof(double)),
                   .change = FitAllocate(job, count * (size_t)spec.count, sizeof(double))};
  sampler->schedules[w] = FitAllocate(job, count, sizeof(FitSchedule));
  sampler->gas[w] = FitAllocate(job, count * (size_t)spec.count, sizeof(double));
  sampler->best_gas[w] = FitAllocate(job, (size_t)spec.count, sizeof(double));
  for (size_t s = 0; s < count; s++) {
    sampler->schedules[w][s] = FitSampleSchedule(&well->match, (int)s);
    PetscCall(PetscArraycpy(well->samples.standardised + s * size, well->match.search.standardised,
                            size));
  }
  PetscCall(FitRunsDo(&well->runs, spec, 1, well->match.search.standardised, sampler->best_gas[w]));
  ShaleRequire(!isnan(sampler->best_gas[w][0]), job->comm, "%s", well->runs.failure.text);
  FitInterferenceApply(&joint->pad, w, joint->logs, joint->search.standardised[sampler->n - 1],
                       spec.schedule, spec.count, sampler->best_gas[w]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitJointSample(FitJoint *joint)
{
  const FitPadWells *pad = &joint->pad;
  FitJob *job = pad->job;
  const size_t count = (size_t)FitNumber(job, "-fit_samples"), n = (size_t)joint->search.size;
  const size_t logs_size = (size_t)pad->count * (size_t)pad->steps.count;
  Sampler sampler = {joint,
                     (int)count,
                     (int)n,
                     (int)logs_size,
                     .factor = FitAllocate(job, n * n, sizeof(double)),
                     .draws = FitAllocate(job, count * n, sizeof(double)),
                     .points = FitAllocate(job, count * n, sizeof(double)),
                     .logs = FitAllocate(job, count * logs_size, sizeof(double)),
                     .least = FitAllocate(job, count, sizeof(double)),
                     .new_draw = FitAllocate(job, count, sizeof(bool)),
                     .done = FitAllocate(job, count, sizeof(bool)),
                     .departure = FitAllocate(job, (size_t)joint->search.length, sizeof(double))};

  PetscFunctionBeginUser;
  for (int w = 0; w < pad->count; w++) PetscCall(InitWell(&sampler, w));
  PetscCall(Draw(&sampler));
  for (int round = 0; round < ROUNDS; round++) {
    PetscCall(RunSlices(&sampler));
    for (int w = 0; w < pad->count; w++) PetscCall(RunElements(&sampler, w));
    for (int s = 0, run = 0; s < sampler.count; s++)
      if (IsOpen(&sampler, s)) PetscCall(Judge(&sampler, s, run++));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
