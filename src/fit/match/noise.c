#include "fit/match/noise.h"
#include "fit/match/dense.h"

#define LARGEST_WALK 0.07
#define LARGEST_SCATTER 0.27
#define LADDER 1.6 /* from one value that is tried to the next */
#define FREEDOM 4  /* of Student's distribution, which the scatter follows */
/* Upsets such as liquid loading only ever lower the rate, so a period below the model is doubted
   sooner. This is the factor on its square. */
#define DOUBT_OF_LOW 4
enum { WALKS = 6, SCATTERS = 9 };

/* A period with fewer rows scatters more. */
static double Variance(const FitNoise *noise, int i)
{
  const FitPeriods *periods = noise->periods;

  return PetscSqr(noise->scatter) *
         sqrt(fmax(1, periods->usual_length / periods->observations[i].length));
}

/* The factor of C, or with a search that of C + J J^T: the covariance of the data before the
   parameters are known. */
static PetscErrorCode Factor(FitNoise *noise, const FitSearch *search)
{
  const FitPeriods *periods = noise->periods;
  const FitObservation *seen = periods->observations;
  const double until = periods->schedule.time[periods->seen];
  const int m = periods->observation_count;

  PetscFunctionBeginUser;
  for (int j = 0; j < m; j++)
    for (int i = j; i < m; i++) {
      double sum = i == j ? Variance(noise, i) * noise->outlier[i] : 0;

      if (seen[i].well == seen[j].well) sum += PetscSqr(noise->walk) * (1 - seen[i].time / until);
      for (int k = 0; search && k < search->size; k++)
        sum += search->jacobian[k * m + i] * search->jacobian[k * m + j];
      noise->factor[j * m + i] = sum;
    }
  PetscCall(FitFactor(m, noise->factor));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitNoiseInit(FitJob *job, const FitPeriods *periods, FitNoise *noise)
{
  const size_t m = (size_t)periods->observation_count;

  PetscFunctionBeginUser;
  *noise = (FitNoise){.periods = periods, .walk = LARGEST_WALK, .scatter = 0.08};
  noise->outlier = FitAllocate(job, m, sizeof(double));
  noise->work = FitAllocate(job, m, sizeof(double));
  noise->factor = FitAllocate(job, m * m, sizeof(double));
  noise->inverse = FitAllocate(job, m * m, sizeof(double));
  for (size_t i = 0; i < m; i++) noise->outlier[i] = 1;
  PetscCall(Factor(noise, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* To first order the residuals at z = 0 are y = r - J z, with the covariance K = C + J J^T. This
   leaves L^-1 y in work, and gives y^T K^-1 y + ln det K, which is least where y is likeliest. */
static PetscErrorCode Surprise(FitNoise *noise, const FitSearch *search, double *surprise)
{
  const int m = search->length;

  PetscFunctionBeginUser;
  PetscCall(Factor(noise, search));
  for (int i = 0; i < m; i++) {
    noise->work[i] = search->residuals[i];
    for (int k = 0; k < search->size; k++)
      noise->work[i] -= search->jacobian[k * m + i] * search->scores[k];
  }
  PetscCall(FitSolveFactor(m, noise->factor, false, 1, noise->work));
  *surprise = FitDot(m, noise->work, noise->work);
  for (int i = 0; i < m; i++) *surprise += 2 * log(noise->factor[i * m + i]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ChooseSizes(FitNoise *noise, const FitSearch *search)
{
  double least = INFINITY, surprise = 0, walk = 0, scatter = 0;

  PetscFunctionBeginUser;
  for (int k = 0; k < WALKS * SCATTERS; k++) {
    noise->walk = LARGEST_WALK * pow(LADDER, -(k % WALKS));
    noise->scatter = LARGEST_SCATTER * pow(LADDER, -(k - k % WALKS) / (double)WALKS);
    PetscCall(Surprise(noise, search, &surprise));
    if (surprise >= least) continue;
    least = surprise;
    walk = noise->walk;
    scatter = noise->scatter;
  }
  noise->walk = walk;
  noise->scatter = scatter;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A step of expectation and maximisation. A period's own error e has the variance v beforehand, and
   given the data the mean v (K^-1 y) and the variance v - v^2 K^-1. Its factor becomes
   (FREEDOM + e^2 / scatter^2) / (FREEDOM + 1). */
static PetscErrorCode FindOutliers(FitNoise *noise, const FitSearch *search)
{
  const int m = search->length;
  double surprise;

  PetscFunctionBeginUser;
  PetscCall(Surprise(noise, search, &surprise));
  for (int k = 0; k < m * m; k++) noise->inverse[k] = k % (m + 1) == 0;
  PetscCall(FitSolveFactor(m, noise->factor, false, m, noise->inverse));
  for (int i = 0; i < m; i++) {
    const double *column = noise->inverse + i * m, v = Variance(noise, i) * noise->outlier[i];
    const double mean = v * FitDot(m, column, noise->work);
    const double square =
        (mean > 0 ? DOUBT_OF_LOW : 1) * mean * mean + v - v * v * FitDot(m, column, column);

    noise->outlier[i] = fmax(1, (FREEDOM + square / Variance(noise, i)) / (FREEDOM + 1));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitNoiseUpdate(FitNoise *noise, const FitSearch *search)
{
  PetscFunctionBeginUser;
  for (int round = 0; round < 2; round++) {
    PetscCall(ChooseSizes(noise, search));
    PetscCall(FindOutliers(noise, search));
  }
  PetscCall(Factor(noise, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}
