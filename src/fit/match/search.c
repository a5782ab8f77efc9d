#include "fit/match/search.h"
#include "fit/match/dense.h"

#include <petsctao.h>

#define DIFFERENCE 0.01 /* of a standardised parameter */
#define FAILED 1e30
#define LEAST_FIRST_RADIUS 0.5

static double *Identity(FitJob *job, size_t size)
{
  double *matrix = FitAllocate(job, size * size, sizeof *matrix);

  for (size_t i = 0; i < size; i++) matrix[i * size + i] = 1;
  return matrix;
}

PetscErrorCode FitSearchInit(FitJob *job, FitSearch *search)
{
  const size_t m = (size_t)search->length, n = (size_t)search->size;

  PetscFunctionBeginUser;
  search->standardised = FitAllocate(job, n, sizeof(double));
  search->trial = FitAllocate(job, n, sizeof(double));
  search->residuals = FitAllocate(job, m, sizeof(double));
  search->trial_residuals = FitAllocate(job, m, sizeof(double));
  search->work = FitAllocate(job, m + n, sizeof(double));
  search->jacobian = FitAllocate(job, m * n, sizeof(double));
  search->weighted = FitAllocate(job, m * n, sizeof(double));
  search->hessian = FitAllocate(job, n * n, sizeof(double));
  search->points = FitAllocate(job, n * n, sizeof(double));
  search->precision = Identity(job, n);
  search->radius = 1.5;
  if (!search->mean) {
    search->mean = FitAllocate(job, n, sizeof(double));
    search->prior_factor = Identity(job, n);
  }
  PetscCall(FitSolve(search->size, search->prior_factor, search->size, search->precision));
  PetscCall(PetscArraycpy(search->standardised, search->mean, n));
  PetscCall(search->evaluate(search->context, 1, search->standardised, search->residuals));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A component of the prior's gradient, (F F^T)^-1 (z - mean). */
static double Pull(const FitSearch *search, const double standardised[], int j)
{
  const double *row = search->precision + j * search->size;

  return FitDot(search->size, row, standardised) - FitDot(search->size, row, search->mean);
}

static PetscErrorCode Weigh(const FitSearch *search, int columns, const double from[], double to[])
{
  PetscFunctionBeginUser;
  PetscCall(PetscArraycpy(to, from, columns * search->length));
  if (search->factor) PetscCall(FitSolveFactor(search->length, search->factor, false, columns, to));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static bool IsBest(const FitSearch *search, const double standardised[])
{
  for (int i = 0; i < search->size; i++)
    if (standardised[i] != search->standardised[i]) return false;
  return true;
}

static PetscErrorCode Objective(Tao tao, Vec point, PetscReal *value, void *context)
{
  FitSearch *search = context;
  const PetscReal *standardised;
  bool best;

  PetscFunctionBeginUser;
  (void)tao;
  PetscCall(VecGetArrayRead(point, &standardised));
  PetscCall(PetscArraycpy(search->trial, standardised, search->size));
  PetscCall(VecRestoreArrayRead(point, &standardised));
  best = IsBest(search, search->trial);
  if (!best)
    PetscCall(search->evaluate(search->context, 1, search->trial, search->trial_residuals));
  PetscCall(Weigh(search, 1, best ? search->residuals : search->trial_residuals, search->work));
  *value = FitDot(search->length, search->work, search->work);
  for (int j = 0; j < search->size; j++)
    *value += (search->trial[j] - search->mean[j]) * Pull(search, search->trial, j);
  *value = fmin(FAILED, *value / 2);
  if (best) search->value = *value;
  else if (*value < search->value) search->gain = search->value - *value;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A parameter whose run fails keeps a slope of 0. */
static PetscErrorCode Differentiate(FitSearch *search)
{
  const int n = search->size, m = search->length;

  PetscFunctionBeginUser;
  if (search->differentiate)
    PetscCall(search->differentiate(search->context, search->standardised, search->jacobian));
  else {
    for (int k = 0; k < n * n; k++)
      search->points[k] = search->standardised[k % n] + (k % (n + 1) == 0) * DIFFERENCE;
    PetscCall(search->evaluate(search->context, n, search->points, search->jacobian));
    for (int k = 0; k < n * m; k++)
      search->jacobian[k] = (search->jacobian[k] - search->residuals[k % m]) / DIFFERENCE;
  }
  for (int k = 0; k < n * m; k++)
    if (!isfinite(search->jacobian[k])) search->jacobian[k] = 0;
  search->iterations++;
  search->has_jacobian = true;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Newton's decrement g^T H^-1 g / 2: by how much a full step would lower f. */
static PetscErrorCode Promise(FitSearch *search, const double gradient[])
{
  const int n = search->size;

  PetscFunctionBeginUser;
  PetscCall(PetscArraycpy(search->points, search->hessian, n * n));
  PetscCall(PetscArraycpy(search->work, gradient, n));
  PetscCall(FitFactor(n, search->points));
  PetscCall(FitSolveFactor(n, search->points, false, 1, search->work));
  search->promise = FitDot(n, search->work, search->work) / 2;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* With W = L^-1 J, the gradient is W^T L^-1 r + P (z - mean) and the Hessian W^T W + P, where P is
   the prior's precision. TAO asks for them only at a point that it has just tried and accepted. */
static PetscErrorCode Gradient(Tao tao, Vec point, Vec gradient, void *context)
{
  FitSearch *search = context;
  const int n = search->size, m = search->length;
  PetscReal *slopes;

  PetscFunctionBeginUser;
  (void)tao;
  (void)point;
  if (!IsBest(search, search->trial)) {
    PetscCall(PetscArraycpy(search->standardised, search->trial, n));
    PetscCall(PetscArraycpy(search->residuals, search->trial_residuals, m));
    search->value -= search->gain;
    search->has_jacobian = false;
  }
  if (!search->has_jacobian) PetscCall(Differentiate(search));
  PetscCall(Weigh(search, n, search->jacobian, search->weighted));
  PetscCall(Weigh(search, 1, search->residuals, search->work));
  PetscCall(VecGetArray(gradient, &slopes));
  for (int j = 0; j < n; j++) {
    slopes[j] =
        FitDot(m, search->weighted + j * m, search->work) + Pull(search, search->standardised, j);
    for (int i = 0; i < n; i++)
      search->hessian[j * n + i] = FitDot(m, search->weighted + j * m, search->weighted + i * m) +
                                   search->precision[j * n + i];
  }
  PetscCall(Promise(search, slopes));
  PetscCall(VecRestoreArray(gradient, &slopes));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The matrix wraps the array that Gradient has filled. */
static PetscErrorCode Hessian(Tao tao, Vec point, Mat hessian, Mat same, void *context)
{
  PetscFunctionBeginUser;
  (void)tao;
  (void)point;
  (void)same;
  (void)context;
  PetscCall(MatAssemblyBegin(hessian, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(hessian, MAT_FINAL_ASSEMBLY));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Judge(Tao tao, void *context)
{
  FitSearch *search = context;

  PetscFunctionBeginUser;
  PetscCall(TaoGetCurrentTrustRegionRadius(tao, &search->radius));
  search->converged =
      fmin(search->gain, search->promise) < search->tolerance || search->radius < DIFFERENCE / 2;
  if (search->converged || search->iterations >= search->limit)
    PetscCall(TaoSetConvergedReason(tao, TAO_CONVERGED_USER));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateTao(const FitSearch *search, Tao *tao)
{
  PetscOptions options;
  KSP ksp;
  PC pc;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsCreate(&options));
  PetscCall(PetscOptionsInsertString(options, "-tao_ntr_init_type constant -tao_ntr_alpha1 0.4"));
  PetscCall(PetscOptionsPush(options));
  PetscCall(TaoCreate(PETSC_COMM_SELF, tao));
  PetscCall(TaoSetType(*tao, TAONTR));
  PetscCall(TaoSetFromOptions(*tao));
  PetscCall(PetscOptionsPop());
  PetscCall(PetscOptionsDestroy(&options));
  PetscCall(TaoSetInitialTrustRegionRadius(*tao, fmax(search->radius, LEAST_FIRST_RADIUS)));
  PetscCall(TaoGetKSP(*tao, &ksp));
  PetscCall(KSPSetType(ksp, KSPGLTR));
  PetscCall(KSPSetTolerances(ksp, 1e-9, PETSC_CURRENT, 1e30, 16 + 4 * search->size));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCNONE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitSearchRun(FitSearch *search, int limit, double tolerance)
{
  PetscReal *standardised;
  Mat hessian;
  Vec point;
  Tao tao;

  PetscFunctionBeginUser;
  search->limit = limit;
  search->gain = INFINITY;
  search->tolerance = tolerance;
  PetscCall(VecCreateSeq(PETSC_COMM_SELF, search->size, &point));
  PetscCall(VecGetArray(point, &standardised));
  PetscCall(PetscArraycpy(standardised, search->standardised, search->size));
  PetscCall(VecRestoreArray(point, &standardised));
  PetscCall(
      MatCreateSeqDense(PETSC_COMM_SELF, search->size, search->size, search->hessian, &hessian));
  PetscCall(CreateTao(search, &tao));
  PetscCall(TaoSetSolution(tao, point));
  PetscCall(TaoSetObjective(tao, Objective, search));
  PetscCall(TaoSetGradient(tao, NULL, Gradient, search));
  PetscCall(TaoSetHessian(tao, hessian, hessian, Hessian, search));
  PetscCall(TaoSetConvergenceTest(tao, Judge, search));
  PetscCall(TaoSolve(tao));
  PetscCall(TaoDestroy(&tao));
  PetscCall(MatDestroy(&hessian));
  PetscCall(VecDestroy(&point));
  PetscFunctionReturn(PETSC_SUCCESS);
}
