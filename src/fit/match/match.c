#include "fit/match/match.h"
#include "fit/quantile.h"

#define FLOOR 0.05    /* of the observed gas; it keeps the residual of a closed well finite */
#define HELD_BACK 1.2 /* the model's gas in a real clean-up, over the observed, is above this */
/* Tolerances of f, which is minus the logarithm of a probability. */
#define ROUGH 1.0
#define FINE 0.1

static double Residual(double model, double observed)
{
  return log((model + FLOOR * observed) / ((1 + FLOOR) * observed));
}

void FitMatchResiduals(const FitMatch *match, int count, const double gas[], double residuals[])
{
  for (int i = 0; i < match->periods->observation_count; i++) {
    const FitObservation *seen = &match->periods->observations[i];
    const double share = seen->on / FitLength(&match->periods->schedule, seen->period);

    residuals[i] =
        Residual(share * gas[seen->well * count + seen->period], seen->gas) + match->correction[i];
  }
}

static PetscErrorCode Evaluate(void *context, int count, const double standardised[],
                               double residuals[])
{
  FitMatch *match = context;
  const FitPeriods *periods = match->periods;
  const FitRunSpec spec = {&periods->schedule, periods->seen, true};

  PetscFunctionBeginUser;
  PetscCall(FitRunsDo(match->runs, spec, count, standardised, match->work));
  for (int k = 0; k < count; k++)
    FitMatchResiduals(match, spec.count, match->work + k * spec.count * match->history->well_count,
                      residuals + k * periods->observation_count);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The search asks for this at the point that it has just evaluated, whose gas is still in work. */
static PetscErrorCode Differentiate(void *context, const double standardised[], double jacobian[])
{
  FitMatch *match = context;
  const FitPeriods *periods = match->periods;
  const FitRunSpec spec = {&periods->schedule, periods->seen, true};
  const int m = periods->observation_count, size = spec.count * match->history->well_count;

  PetscFunctionBeginUser;
  PetscCall(FitRunsDifferentiate(match->runs, spec, standardised, match->work, match->work + size));
  for (int i = 0; i < m; i++) {
    const FitObservation *seen = &periods->observations[i];
    const double share = seen->on / FitLength(&periods->schedule, seen->period);
    const double *gas = &match->work[seen->well * spec.count + seen->period];

    for (int j = 0; j < match->search.size; j++)
      jacobian[j * m + i] = share * gas[(j + 1) * size] / (share * gas[0] + FLOOR * seen->gas);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Takes the residuals from a full run over count rows, and corrects the coarse ones to them. */
static void Correct(FitMatch *match, int count)
{
  const FitHistory *history = match->history;
  const FitPeriods *periods = match->periods;

  for (int row = 0; match->scaling && row < count; row++) match->gas[row] *= match->scaling[row];
  for (int i = 0; i < periods->observation_count; i++) {
    const FitObservation *seen = &periods->observations[i];
    double gas = 0;

    for (int row = periods->first_row[seen->period]; row < periods->first_row[seen->period + 1];
         row++)
      if (history->used[seen->well * history->rows.count + row])
        gas += match->gas[seen->well * count + row];
    match->residuals[i] = Residual(gas, seen->gas);
    match->correction[i] += match->residuals[i] - match->search.residuals[i];
    match->search.residuals[i] = match->residuals[i];
  }
}

/* The mean over time, but a period counts as at most three times the median. */
static double Misfit(const FitMatch *match)
{
  const int m = match->periods->observation_count;
  double sum = 0, time = 0, median;

  for (int i = 0; i < m; i++) match->work[i] = fabs(match->residuals[i]);
  median = FitMedian(m, match->work);
  for (int i = 0; i < m; i++) {
    sum += match->periods->observations[i].length * fmin(fabs(match->residuals[i]), 3 * median);
    time += match->periods->observations[i].length;
  }
  return sum / time;
}

static void FillUnknownGas(FitMatch *match)
{
  FitHistory *history = match->history;
  double filled = 0;
  int count = 0;

  for (int at = 0; at < history->well_count * history->rows.count; at++) {
    if (at % history->rows.count >= history->seen || !isnan(history->rate[at])) continue;
    filled += history->gas[at] = match->gas[at];
    count++;
  }
  if (filled > 0)
    ShaleWarn(&match->runs->model->job->notices,
              filled > 0.01 * FitHistoryGas(history, 0, history->seen) ? "gas_missing" : NULL,
              "The gas of %d rows is unknown. The match's %.6g Mscf for them counts as produced",
              count, filled / FIT_MSCF);
}

PetscErrorCode FitMatchFinish(FitMatch *match)
{
  const FitRunSpec spec = {&match->history->rows, match->history->rows.count, false};

  PetscFunctionBeginUser;
  PetscCall(
      FitRunsReview(match->runs, spec, match->search.standardised, match->gas, match->pressure));
  for (int at = 0; at < match->history->well_count * spec.count; at++) {
    const FitLimits *limits = &spec.schedule->limits[at];

    if (at % spec.count < match->history->observed ||
        (limits->rate == 0 && limits->head_pressure == 0))
      match->pressure[at] = spec.schedule->pressure[at];
  }
  Correct(match, spec.count);
  match->misfit = Misfit(match);
  FillUnknownGas(match);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitMatchInit(FitMatch *match)
{
  const FitModel *model = match->runs->model;
  const size_t m = (size_t)match->periods->observation_count, wells = (size_t)model->well_count;
  FitSearch *search = &match->search;
  FitJob *job = model->job;

  PetscFunctionBeginUser;
  match->correction = FitAllocate(job, m, sizeof(double));
  match->residuals = FitAllocate(job, m, sizeof(double));
  match->gas = FitAllocate(job, wells * (size_t)match->history->rows.count, sizeof(double));
  match->pressure = FitAllocate(job, wells * (size_t)match->history->rows.count, sizeof(double));
  match->work =
      FitAllocate(job, ((size_t)model->parameters.count + 1) * wells * (size_t)match->periods->seen,
                  sizeof(double));
  PetscCall(FitNoiseInit(job, match->periods, &match->noise));
  *search = (FitSearch){.size = model->parameters.count,
                        .length = (int)m,
                        .evaluate = Evaluate,
                        .differentiate = Differentiate,
                        .context = match,
                        .factor = match->noise.factor,
                        .mean = model->parameters.mean,
                        .prior_factor = model->parameters.factor};
  PetscCall(FitSearchInit(job, search));
  ShaleRequire(!match->runs->failed, job->comm, "%s", match->runs->failure.text);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void LiftCleanUp(const FitHistory *history, const FitSchedule *schedule)
{
  for (int w = 0; w < history->well_count; w++)
    for (int row = 0; schedule->time[row] < history->rows.time[FitHistoryFirstUsed(history, w)];
         row++)
      schedule->limits[w * schedule->count + row].rate = 0;
}

/* A limit on the rate can only take gas away. So it is lifted if the model gives about the
   clean-up's gas without it, as for a well that had no water to unload. */
static PetscErrorCode JudgeCleanUp(FitMatch *match)
{
  const FitHistory *history = match->history;
  const size_t size = (size_t)history->well_count * (size_t)history->rows.count;
  const int m = match->periods->observation_count;
  FitJob *job = match->runs->model->job;
  FitSchedule lifted = history->rows;
  FitRunSpec spec = {&lifted, 0, false};
  double *residuals = FitAllocate(job, 2 * (size_t)m, sizeof *residuals), excess = 0;

  PetscFunctionBeginUser;
  for (int w = 0; w < history->well_count; w++)
    spec.count = PetscMax(spec.count, FitHistoryFirstUsed(history, w));
  if (!spec.count) PetscFunctionReturn(PETSC_SUCCESS);
  lifted.limits = FitAllocate(job, size, sizeof *lifted.limits);
  PetscCall(PetscArraycpy(lifted.limits, history->rows.limits, size));
  LiftCleanUp(history, &lifted);
  PetscCall(FitRunsDo(match->runs, spec, 1, match->search.standardised, match->gas));
  for (int w = 0; w < history->well_count; w++)
    for (int row = 0; row < FitHistoryFirstUsed(history, w); row++)
      if (history->rows.limits[w * lifted.count + row].rate > 0)
        excess +=
            match->gas[w * spec.count + row] - HELD_BACK * history->gas[w * lifted.count + row];
  if (!(excess < 0)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(Evaluate(match, 1, match->search.standardised, residuals));
  LiftCleanUp(history, &history->rows);
  LiftCleanUp(history, &match->periods->schedule);
  PetscCall(Evaluate(match, 1, match->search.standardised, residuals + m));
  for (int i = 0; i < m; i++) match->search.residuals[i] += residuals[m + i] - residuals[i];
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitMatchCorrect(FitMatch *match)
{
  const FitRunSpec seen = {&match->history->rows, match->history->seen, false};

  PetscFunctionBeginUser;
  PetscCall(JudgeCleanUp(match));
  PetscCall(FitRunsDo(match->runs, seen, 1, match->search.standardised, match->gas));
  ShaleRequire(!isnan(match->gas[0]), match->runs->model->job->comm, "%s",
               match->runs->failure.text);
  Correct(match, seen.count);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitMatchFind(FitMatch *match)
{
  const int budget = 14 + match->runs->model->parameters.count; /* of iterations */
  FitSearch *search = &match->search;

  PetscFunctionBeginUser;
  PetscCall(FitMatchInit(match));
  PetscCall(FitSearchRun(search, budget / 4, ROUGH));
  PetscCall(FitNoiseUpdate(&match->noise, search));
  PetscCall(FitSearchRun(search, budget / 2, ROUGH));
  PetscCall(FitMatchCorrect(match));
  PetscCall(FitSearchRun(search, budget - 3, ROUGH));
  PetscCall(FitNoiseUpdate(&match->noise, search));
  PetscCall(FitSearchRun(search, budget, FINE));
  PetscCall(FitMatchFinish(match));
  PetscFunctionReturn(PETSC_SUCCESS);
}
