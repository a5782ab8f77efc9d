/* Near the best fit z0, the scores are normal with the inverse of the Hessian H as their
   covariance. But the valley of good fits is curved, and a draw d from that distribution leaves it.
   With the weighted Jacobian W, the run at z shows by how much:

     e = L^-1 (r(z) - r(z0)) - W d.

   The step -H^-1 W^T e leads back. A draw for which that fails is halved. */
#include "fit/forecast/samples.h"
#include "fit/forecast/random.h"
#include "fit/match/dense.h"

#define FLOOR 1e-3 /* of the mean gas of a period */
enum { ROUNDS = 3, LATEST = 4 };

typedef struct {
  const FitMatch *match;
  FitSamples *samples;
  double *factor; /* of H */
  double *draws, *points;
  double *least; /* each sample's |e|^2 so far */
  double *best_gas, *gas, *departure;
} Sampler;

/* What is left of e in a well's latest periods is an error of its level, which is taken out. */
static void Keep(Sampler *sampler, int sample, const double gas[])
{
  const FitPeriods *periods = sampler->match->periods;
  const int count = periods->schedule.count, wells = sampler->match->history->well_count;

  for (int w = 0; w < wells; w++) {
    const double *best = sampler->best_gas + w * count;
    double *change = sampler->samples->change + (sample * wells + w) * count;
    double level = 0, weights = 1e-300, floor = 1e-300;

    for (int i = periods->observation_count, used = 0; i-- > 0 && used < LATEST;) {
      if (periods->observations[i].well != w) continue;
      level += periods->observations[i].length * sampler->departure[i];
      weights += periods->observations[i].length;
      used++;
    }
    for (int p = 0; p < count; p++) floor += FLOOR * best[p] / count;
    for (int p = 0; p < count; p++)
      change[p] = best[p] > 0
                      ? log((gas[w * count + p] + floor) / (best[p] + floor)) - level / weights
                  : p ? change[p - 1]
                      : 0;
  }
}

/* Keeps the run if it is the sample's best, and sets the point to try next. */
static PetscErrorCode Judge(Sampler *sampler, int sample, const double gas[])
{
  const FitSearch *search = &sampler->match->search;
  const int n = search->size, m = search->length;
  double *draw = sampler->draws + sample * n, *point = sampler->points + sample * n;
  double *e = search->work, *step = search->work + m, size;
  bool halve = false;

  PetscFunctionBeginUser;
  FitMatchResiduals(sampler->match, sampler->match->periods->schedule.count, gas, e);
  for (int i = 0; i < m; i++) {
    e[i] -= search->residuals[i];
    for (int k = 0; k < n; k++) e[i] -= search->jacobian[k * m + i] * draw[k];
    sampler->departure[i] = e[i];
  }
  PetscCall(FitSolveFactor(m, search->factor, false, 1, e));
  size = FitDot(m, e, e);
  if (size < sampler->least[sample]) {
    sampler->least[sample] = size;
    PetscCall(PetscArraycpy(sampler->samples->scores + sample * n, point, n));
    Keep(sampler, sample, gas);
  } else halve = true;
  for (int k = 0; k < n; k++) step[k] = FitDot(m, search->weighted + k * m, e);
  PetscCall(FitSolve(n, sampler->factor, 1, step));
  for (int k = 0; k < n; k++) {
    if (halve) draw[k] /= 2;
    point[k] = halve ? search->scores[k] + draw[k] : point[k] - step[k];
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Runs the samples that are still further from the valley than a draw's own usual misfit. */
static PetscErrorCode Improve(Sampler *sampler, FitCourse course)
{
  const int n = sampler->match->search.size;
  const int size = sampler->match->history->well_count * course.count;
  FitJob *job = sampler->match->runs->model->job;
  double *points = FitAllocate(job, (size_t)sampler->samples->count * (size_t)n, sizeof *points);
  int count = 0;

  PetscFunctionBeginUser;
  for (int s = 0; s < sampler->samples->count; s++)
    if (sampler->least[s] > n)
      memcpy(points + n * count++, sampler->points + s * n, (size_t)n * sizeof *points);
  PetscCall(FitRunsDo(sampler->match->runs, course, count, points, sampler->gas));
  for (int s = 0, k = 0; s < sampler->samples->count; s++)
    if (sampler->least[s] > n) PetscCall(Judge(sampler, s, sampler->gas + size * k++));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* With H = F F^T, F^-T times standard normal numbers has the covariance H^-1. */
static PetscErrorCode Draw(Sampler *sampler, uint64_t seed)
{
  const FitSearch *search = &sampler->match->search;
  const int n = search->size, count = sampler->samples->count;

  PetscFunctionBeginUser;
  PetscCall(PetscArraycpy(sampler->factor, search->hessian, n * n));
  PetscCall(FitFactor(n, sampler->factor));
  for (int k = 0; k < n; k++) {
    double *unit = search->work, squares = 0;

    for (int i = 0; i < n; i++) unit[i] = i == k;
    PetscCall(FitSolveFactor(n, sampler->factor, false, 1, unit));
    sampler->samples->deviation[k] = sqrt(FitDot(n, unit, unit));
    for (int s = 0; s < count; s++) squares += PetscSqr(FitNormal(seed, -1 - k, s)) / count;
    for (int s = 0; s < count; s++)
      sampler->draws[s * n + k] = FitNormal(seed, -1 - k, s) / sqrt(squares);
  }
  PetscCall(FitSolveFactor(n, sampler->factor, true, count, sampler->draws));
  for (int i = 0; i < count * n; i++) {
    sampler->samples->scores[i] = search->scores[i % n];
    sampler->points[i] = search->scores[i % n] + sampler->draws[i];
    sampler->least[i / n] = INFINITY;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitSamplesDraw(const FitMatch *match, FitSamples *samples)
{
  FitJob *job = match->runs->model->job;
  const FitCourse course = {&match->periods->schedule, match->periods->schedule.count, true};
  const size_t count = (size_t)FitNumber(job, "-fit_samples"), n = (size_t)match->search.size;
  const size_t size = (size_t)match->history->well_count * (size_t)course.count;
  Sampler sampler = {.match = match,
                     .samples = samples,
                     .factor = FitAllocate(job, n * n, sizeof(double)),
                     .draws = FitAllocate(job, count * n, sizeof(double)),
                     .points = FitAllocate(job, count * n, sizeof(double)),
                     .least = FitAllocate(job, count, sizeof(double)),
                     .best_gas = FitAllocate(job, size, sizeof(double)),
                     .gas = FitAllocate(job, count * size, sizeof(double)),
                     .departure = FitAllocate(job, (size_t)match->search.length, sizeof(double))};

  PetscFunctionBeginUser;
  *samples = (FitSamples){.count = (int)count,
                          .scores = FitAllocate(job, count * n, sizeof(double)),
                          .deviation = FitAllocate(job, n, sizeof(double)),
                          .change = FitAllocate(job, count * size, sizeof(double))};
  PetscCall(FitRunsDo(match->runs, course, 1, match->search.scores, sampler.best_gas));
  ShaleRequire(!isnan(sampler.best_gas[0]), job->comm, "%s", match->runs->failure.text);
  PetscCall(Draw(&sampler, (uint64_t)FitNumber(job, "-fit_seed")));
  for (int round = 0; round < ROUNDS; round++) PetscCall(Improve(&sampler, course));
  PetscFunctionReturn(PETSC_SUCCESS);
}
