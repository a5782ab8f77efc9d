/* Samples come from the Laplace approximation: the normal distribution around the best fit z0, with
   the inverse of the Hessian H as its covariance. For a draw d, the run at z = z0 + d gives the
   part of its residual that the linearisation missed,

     e = L^-1 (r(z) - r(z0)) - W d,

   with the weighted Jacobian W. Gauss-Newton steps -H^-1 W^T e remove that part. A draw for which a
   step does not lower |e| is halved. Each sample also has its own future drawdown. */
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
  FitSchedule *schedules;
  double *least; /* each sample's |e|^2 so far */
  double *best_gas, *gas, *departure;
} Sampler;

/* What is left of e in a well's latest periods is an error of its level, which is taken out. */
void FitSampleKeep(const FitMatch *match, const double best_gas[], const double gas[],
                   const double departure[], double changes[])
{
  const FitPeriods *periods = match->periods;
  const int count = periods->schedule.count, wells = match->history->well_count;

  for (int w = 0; w < wells; w++) {
    const double *best = best_gas + w * count;
    double *change = changes + w * count;
    double level = 0, weights = 1e-300, floor = 1e-300;

    for (int i = periods->observation_count, used = 0; i-- > 0 && used < LATEST;) {
      if (periods->observations[i].well != w) continue;
      level += periods->observations[i].length * departure[i];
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

PetscErrorCode FitSampleMiss(const FitSearch *search, const double factor[], const double draw[],
                             double departure[], double *size)
{
  const int n = search->size, m = search->length;
  double *e = search->work, *step = search->work + m;

  PetscFunctionBeginUser;
  for (int i = 0; i < m; i++) {
    e[i] -= search->residuals[i];
    for (int k = 0; k < n; k++) e[i] -= search->jacobian[k * m + i] * draw[k];
    departure[i] = e[i];
  }
  PetscCall(FitSolveFactor(m, search->factor, false, 1, e));
  *size = FitDot(m, e, e);
  for (int k = 0; k < n; k++) step[k] = FitDot(m, search->weighted + k * m, e);
  PetscCall(FitSolve(n, factor, 1, step));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Keeps the run if it is the sample's best, and sets the point to try next. */
static PetscErrorCode Judge(Sampler *sampler, int sample, const double gas[])
{
  const FitSearch *search = &sampler->match->search;
  const int n = search->size;
  double *draw = sampler->draws + sample * n, *point = sampler->points + sample * n;
  double *step = search->work + search->length, size;
  bool halve = false;

  PetscFunctionBeginUser;
  FitMatchResiduals(sampler->match, sampler->match->periods->schedule.count, gas, search->work);
  PetscCall(FitSampleMiss(search, sampler->factor, draw, sampler->departure, &size));
  if (size < sampler->least[sample]) {
    sampler->least[sample] = size;
    PetscCall(PetscArraycpy(sampler->samples->standardised + sample * n, point, n));
    FitSampleKeep(sampler->match, sampler->best_gas, gas, sampler->departure,
                  sampler->samples->change + sample * sampler->match->history->well_count *
                                                 sampler->match->periods->schedule.count);
  } else halve = true;
  for (int k = 0; k < n; k++) {
    if (halve) draw[k] /= 2;
    point[k] = halve ? search->standardised[k] + draw[k] : point[k] - step[k];
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Runs the samples whose |e|^2 is above twice the number of parameters, which a draw adds once by
 * itself. */
static PetscErrorCode Improve(Sampler *sampler, FitRunSpec spec)
{
  const int n = sampler->match->search.size;
  const int size = sampler->match->history->well_count * spec.count;
  FitJob *job = sampler->match->runs->model->job;
  double *points = FitAllocate(job, (size_t)sampler->samples->count * (size_t)n, sizeof *points);
  FitSchedule *schedules = FitAllocate(job, (size_t)sampler->samples->count, sizeof *schedules);
  int count = 0;

  PetscFunctionBeginUser;
  for (int s = 0; s < sampler->samples->count; s++) {
    if (sampler->least[s] <= 2 * n) continue;
    schedules[count] = sampler->schedules[s];
    memcpy(points + n * count++, sampler->points + s * n, (size_t)n * sizeof *points);
  }
  spec.schedule = schedules;

  PetscCall(FitRunsDoEach(sampler->match->runs, spec, count, points, sampler->gas));
  for (int s = 0, k = 0; s < sampler->samples->count; s++)
    if (sampler->least[s] > 2 * n) PetscCall(Judge(sampler, s, sampler->gas + size * k++));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The periods' schedule, with the pressures of a sample's own future drawdown. */
FitSchedule FitSampleSchedule(const FitMatch *match, int sample)
{
  const uint64_t seed = (uint64_t)FitNumber(match->runs->model->job, "-fit_seed");
  const FitSchedule *usual = &match->periods->schedule;
  const int wells = match->history->well_count;
  FitSchedule own = *usual;
  FitLimits limits;

  own.pressure =
      FitAllocate(match->runs->model->job, (size_t)wells * (size_t)own.count, sizeof(double));
  for (int w = 0; w < wells; w++) {
    const FitFuture *future = &match->history->futures[w];
    const FitFuture drawn = FitFutureDraw(future, FitNormal(seed, INT_MIN, sample),
                                          FitNormal(seed, INT_MIN + 1, sample));

    for (int p = 0; p < own.count; p++) {
      const double time = FitMiddle(usual, p);
      double *pressure = &own.pressure[w * own.count + p];

      *pressure = usual->pressure[w * own.count + p];
      if (*pressure > 0 && time > future->start && time < future->plan_start)
        *pressure *=
            FitFutureControl(&drawn, time, &limits) / FitFutureControl(future, time, &limits);
    }
  }
  return own;
}

/* With H = F F^T, F^-T times standard normal numbers has the covariance H^-1. */
PetscErrorCode FitSampleDraws(const FitSearch *search, uint64_t seed, int count, double factor[],
                              double deviation[], double draws[])
{
  const int n = search->size;

  PetscFunctionBeginUser;
  PetscCall(PetscArraycpy(factor, search->hessian, n * n));
  PetscCall(FitFactor(n, factor));
  for (int k = 0; k < n; k++) {
    double *unit = search->work, squares = 0;

    for (int i = 0; i < n; i++) unit[i] = i == k;
    PetscCall(FitSolveFactor(n, factor, false, 1, unit));
    deviation[k] = sqrt(FitDot(n, unit, unit));
    for (int s = 0; s < count; s++) squares += PetscSqr(FitNormal(seed, -1 - k, s)) / count;
    for (int s = 0; s < count; s++) draws[s * n + k] = FitNormal(seed, -1 - k, s) / sqrt(squares);
  }
  PetscCall(FitSolveFactor(n, factor, true, count, draws));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitSamplesDraw(const FitMatch *match, FitSamples *samples)
{
  FitJob *job = match->runs->model->job;
  const FitRunSpec spec = {&match->periods->schedule, match->periods->schedule.count, true};
  const size_t count = (size_t)FitNumber(job, "-fit_samples"), n = (size_t)match->search.size;
  const size_t size = (size_t)match->history->well_count * (size_t)spec.count;
  const uint64_t seed = (uint64_t)FitNumber(job, "-fit_seed");
  Sampler sampler = {.match = match,
                     .samples = samples,
                     .factor = FitAllocate(job, n * n, sizeof(double)),
                     .schedules = FitAllocate(job, count, sizeof(FitSchedule)),
                     .draws = FitAllocate(job, count * n, sizeof(double)),
                     .points = FitAllocate(job, count * n, sizeof(double)),
                     .least = FitAllocate(job, count, sizeof(double)),
                     .best_gas = FitAllocate(job, size, sizeof(double)),
                     .gas = FitAllocate(job, count * size, sizeof(double)),
                     .departure = FitAllocate(job, (size_t)match->search.length, sizeof(double))};

  PetscFunctionBeginUser;
  *samples = (FitSamples){.count = (int)count,
                          .standardised = FitAllocate(job, count * n, sizeof(double)),
                          .deviation = FitAllocate(job, n, sizeof(double)),
                          .change = FitAllocate(job, count * size, sizeof(double))};
  PetscCall(FitRunsDo(match->runs, spec, 1, match->search.standardised, sampler.best_gas));
  ShaleRequire(!isnan(sampler.best_gas[0]), job->comm, "%s", match->runs->failure.text);
  for (size_t s = 0; s < count; s++) sampler.schedules[s] = FitSampleSchedule(match, (int)s);
  PetscCall(FitSampleDraws(&match->search, seed, (int)count, sampler.factor, samples->deviation,
                           sampler.draws));
  for (size_t i = 0; i < count * n; i++) {
    samples->standardised[i] = match->search.standardised[i % n];
    sampler.points[i] = samples->standardised[i] + sampler.draws[i];
    sampler.least[i / n] = INFINITY;
  }
  for (int round = 0; round < ROUNDS; round++) PetscCall(Improve(&sampler, spec));
  PetscFunctionReturn(PETSC_SUCCESS);
}
