#include "fit/match/noise.h"
#include "fit/match/dense.h"

#define LARGEST_WALK 0.11
#define LARGEST_SCATTER 0.27
#define LADDER 1.6        /* from one value that is tried to the next */
#define TOTAL_ERROR 0.015 /* of the gas that a well has produced */
#define LEFT_OUT 1e4      /* an outlier's factor that takes it out of the fit */
#define MOST_DOUBT 0.06
#define FREEDOM 4 /* of Student's distribution, which the scatter follows */
/* Upsets such as liquid loading only ever lower the rate, so a period below the model is doubted
   sooner. This is the factor on its square. */
#define DOUBT_OF_LOW 4
enum { WALKS = 7, SCATTERS = 7 };

/* A period with fewer rows scatters more. */
static double Variance(const FitNoise *noise, int i)
{
  const FitPeriods *periods = noise->periods;

  return PetscSqr(noise->scatter) *
         sqrt(fmax(1, periods->usual_length / periods->observations[i].length));
}

static bool IsLatest(const FitPeriods *periods, int i)
{
  return i + 1 == periods->observation_count ||
         periods->observations[i + 1].well != periods->observations[i].well;
}

/* Fills the lower triangle with C, plus another matrix unless that is NULL. */
static void Fill(FitNoise *noise, const double other[])
{
  const FitPeriods *periods = noise->periods;
  const FitObservation *seen = periods->observations;
  const double until = periods->schedule.time[periods->seen];
  const int m = periods->observation_count;

  for (int j = 0; j < m; j++)
    for (int i = j; i < m; i++)
      noise->factor[j * m + i] =
          (other ? other[j * m + i] : 0) + (i == j ? Variance(noise, i) * noise->outlier[i] : 0) +
          (seen[i].well == seen[j].well) * PetscSqr(noise->walk) * (1 - seen[i].time / until);
}

/* Conditions C on a small error in the total gas of the observations from first to before end. With
   their shares w of that gas, C becomes C - C w w^T C / (w^T C w + v). So that no single period
   forces the total, v is TOTAL_ERROR^2 + sum (w_i r_i)^2. */
static void HonourTotal(FitNoise *noise, const double residuals[], int first, int end)
{
  const FitObservation *seen = noise->periods->observations;
  const int m = noise->periods->observation_count;
  double *c = noise->factor, *cw = noise->work, total = 0, variance = PetscSqr(TOTAL_ERROR);

  for (int i = first; i < end; i++) total += seen[i].gas;
  for (int i = first; i < end; i++) variance += PetscSqr(residuals[i] * seen[i].gas / total);
  for (int i = first; i < end; i++) {
    cw[i] = 0;
    for (int j = first; j < end; j++)
      cw[i] += c[i < j ? i * m + j : j * m + i] * seen[j].gas / total;
    variance += cw[i] * seen[i].gas / total;
  }
  for (int j = first; j < end; j++)
    for (int i = j; i < end; i++) c[j * m + i] -= cw[i] * cw[j] / variance;
}

static PetscErrorCode Factor(FitNoise *noise, const double residuals[])
{
  const FitObservation *seen = noise->periods->observations;
  const int m = noise->periods->observation_count;

  PetscFunctionBeginUser;
  Fill(noise, NULL);
  for (int first = 0, end = 0; residuals && first < m; first = end) {
    while (end < m && seen[end].well == seen[first].well) end++;
    HonourTotal(noise, residuals, first, end);
  }
  PetscCall(FitFactor(m, noise->factor));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitNoiseInit(FitJob *job, const FitPeriods *periods, FitNoise *noise)
{
  const size_t m = (size_t)periods->observation_count;

  PetscFunctionBeginUser;
  *noise = (FitNoise){.periods = periods, .walk = LARGEST_WALK / LADDER, .scatter = 0.08};
  noise->outlier = FitAllocate(job, m, sizeof(double));
  noise->work = FitAllocate(job, m, sizeof(double));
  noise->factor = FitAllocate(job, m * m, sizeof(double));
  noise->explained = FitAllocate(job, m * m, sizeof(double));
  noise->unexplained = FitAllocate(job, m, sizeof(double));
  noise->inverse = FitAllocate(job, m * m, sizeof(double));
  for (size_t i = 0; i < m; i++) noise->outlier[i] = 1;
  PetscCall(Factor(noise, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* To first order the residuals at the prior's mean are y = r - J (z - mean). Before the parameters
   are known, their covariance is K = C + (J F) (J F)^T. */
static void Linearise(FitNoise *noise, const FitSearch *search)
{
  const int m = search->length, n = search->size;

  memset(noise->explained, 0, (size_t)m * (size_t)m * sizeof *noise->explained);
  memcpy(noise->unexplained, search->residuals, (size_t)m * sizeof *noise->unexplained);
  for (int k = 0; k < n; k++) {
    for (int i = 0; i < m; i++) {
      noise->unexplained[i] -=
          search->jacobian[k * m + i] * (search->standardised[k] - search->mean[k]);
      noise->work[i] = 0;
      for (int l = k; l < n; l++)
        noise->work[i] += search->jacobian[l * m + i] * search->prior_factor[k * n + l];
    }
    for (int j = 0; j < m; j++)
      for (int i = j; i < m; i++) noise->explained[j * m + i] += noise->work[i] * noise->work[j];
  }
}

/* Minus twice the logarithm of the marginal likelihood, y^T K^-1 y + ln det K. It leaves K's factor
   L in factor, and L^-1 y in work. */
static PetscErrorCode Deviance(FitNoise *noise, double *deviance)
{
  const int m = noise->periods->observation_count;

  PetscFunctionBeginUser;
  Fill(noise, noise->explained);
  PetscCall(FitFactor(m, noise->factor));
  PetscCall(PetscArraycpy(noise->work, noise->unexplained, m));
  PetscCall(FitSolveFactor(m, noise->factor, false, 1, noise->work));
  *deviance = FitDot(m, noise->work, noise->work);
  for (int i = 0; i < m; i++) *deviance += 2 * log(noise->factor[i * m + i]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Maximum marginal likelihood, over a grid of the two sizes. */
static PetscErrorCode ChooseSizes(FitNoise *noise)
{
  double least = INFINITY, deviance = 0, walk = 0, scatter = 0;

  PetscFunctionBeginUser;
  for (int k = 0; k < WALKS * SCATTERS; k++) {
    noise->walk = LARGEST_WALK * pow(LADDER, -(k % WALKS));
    noise->scatter = LARGEST_SCATTER * pow(LADDER, -(k - k % WALKS) / (double)WALKS);
    PetscCall(Deviance(noise, &deviance));
    if (deviance >= least) continue;
    least = deviance;
    walk = noise->walk;
    scatter = noise->scatter;
  }
  noise->walk = walk;
  noise->scatter = scatter;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A step of expectation and maximisation. A period's own error e has the variance v beforehand, and
   given the data the mean v (K^-1 y) and the variance v - v^2 K^-1. Its factor becomes
   (FREEDOM + e^2 / scatter^2) / (FREEDOM + 1).

   No later period confirms a jump in a well's latest one, so that is judged by the others alone.
   They predict it with the error (K^-1 y)_i / K^-1_ii and the variance 1 / K^-1_ii. Its own
   variance grows until the two agree, but by at most MOST_DOUBT^2. */
static PetscErrorCode FindOutliers(FitNoise *noise)
{
  const int m = noise->periods->observation_count;
  double deviance;

  PetscFunctionBeginUser;
  PetscCall(Deviance(noise, &deviance));
  for (int k = 0; k < m * m; k++) noise->inverse[k] = k % (m + 1) == 0;
  PetscCall(FitSolveFactor(m, noise->factor, false, m, noise->inverse));
  for (int i = 0; i < m; i++) {
    const double *column = noise->inverse + i * m, v = Variance(noise, i) * noise->outlier[i];
    const double mean = v * FitDot(m, column, noise->work);
    const double square =
        (mean > 0 ? DOUBT_OF_LOW : 1) * mean * mean + v - v * v * FitDot(m, column, column);
    const double predicted = 1 / FitDot(m, column, column);
    const double excess = PetscSqr(mean / v * predicted) - (predicted - v);

    noise->outlier[i] = fmax(1, (FREEDOM + square / Variance(noise, i)) / (FREEDOM + 1));
    if (IsLatest(noise->periods, i))
      noise->outlier[i] =
          fmax(1, fmin(excess / Variance(noise, i), 1 + PetscSqr(MOST_DOUBT) / Variance(noise, i)));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitNoiseUpdate(FitNoise *noise, const FitSearch *search)
{
  PetscFunctionBeginUser;
  Linearise(noise, search);
  for (int round = 0; round < 2; round++) {
    for (int i = 0; i < search->length; i++)
      if (IsLatest(noise->periods, i)) noise->outlier[i] = LEFT_OUT;
    PetscCall(ChooseSizes(noise));
    PetscCall(FindOutliers(noise));
  }
  PetscCall(Factor(noise, search->residuals));
  PetscFunctionReturn(PETSC_SUCCESS);
}
