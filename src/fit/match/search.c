#include "fit/match/search.h"
#include "fit/match/dense.h"

#include <petsctao.h>

#define DIFFERENCE 0.01 /* of a score */
#define SMALL_GAIN 0.05 /* in f, which is minus the logarithm of a probability */
#define FAILED 1e30

PetscErrorCode FitSearchInit(FitJob *job, FitSearch *search)
{
  const size_t length = (size_t)search->length, all = length * (size_t)search->size;

  PetscFunctionBeginUser;
  search->residuals = FitAllocate(job, length, sizeof(double));
  search->trial_residuals = FitAllocate(job, length, sizeof(double));
  search->work = FitAllocate(job, length, sizeof(double));
  search->jacobian = FitAllocate(job, all, sizeof(double));
  search->weighted = FitAllocate(job, all, sizeof(double));
  PetscCall(search->evaluate(search->context, 1, search->scores, search->residuals));
  search->evaluations = 1;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Weigh(const FitSearch *search, int columns, const double from[], double to[])
{
  PetscFunctionBeginUser;
  PetscCall(PetscArraycpy(to, from, columns * search->length));
  if (search->factor) PetscCall(FitSolveFactor(search->length, search->factor, false, columns, to));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static bool IsBest(const FitSearch *search, const double scores[])
{
  for (int i = 0; i < search->size; i++)
    if (scores[i] != search->scores[i]) return false;
  return true;
}

static PetscErrorCode Objective(Tao tao, Vec point, PetscReal *value, void *context)
{
  FitSearch *search = context;
  const PetscReal *scores;
  bool best;

  PetscFunctionBeginUser;
  (void)tao;
  PetscCall(VecGetArrayRead(point, &scores));
  PetscCall(PetscArraycpy(search->trial, scores, search->size));
  PetscCall(VecRestoreArrayRead(point, &scores));
  best = IsBest(search, search->trial);
  if (!best)
    PetscCall(search->evaluate(search->context, 1, search->trial, search->trial_residuals));
  search->evaluations += !best;
  PetscCall(Weigh(search, 1, best ? search->residuals : search->trial_residuals, search->work));
  *value = fmin(FAILED, (FitDot(search->length, search->work, search->work) +
                         FitDot(search->size, search->trial, search->trial)) /
                            2);
  if (best) search->value = *value;
  else if (*value < search->value) search->gain = search->value - *value;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A parameter whose run fails keeps a slope of 0. */
static PetscErrorCode Differentiate(FitSearch *search)
{
  const int n = search->size, m = search->length;
  double points[FIT_MOST_PARAMETERS * FIT_MOST_PARAMETERS];

  PetscFunctionBeginUser;
  for (int j = 0; j < n; j++)
    for (int i = 0; i < n; i++) points[j * n + i] = search->scores[i] + (i == j) * DIFFERENCE;
  PetscCall(search->evaluate(search->context, n, points, search->jacobian));
  for (int k = 0; k < n * m; k++) {
    const double slope = (search->jacobian[k] - search->residuals[k % m]) / DIFFERENCE;

    search->jacobian[k] = isfinite(slope) ? slope : 0;
  }
  search->evaluations += n;
  search->has_jacobian = true;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* With W = L^-1 J, the gradient is W^T L^-1 r + z and the Hessian W^T W + I. TAO asks for them only
   at a point that it has just tried and accepted. */
static PetscErrorCode Gradient(Tao tao, Vec point, Vec gradient, void *context)
{
  FitSearch *search = context;
  const int n = search->size, m = search->length;
  PetscReal *slopes;

  PetscFunctionBeginUser;
  (void)tao;
  (void)point;
  if (!IsBest(search, search->trial)) {
    PetscCall(PetscArraycpy(search->scores, search->trial, n));
    PetscCall(PetscArraycpy(search->residuals, search->trial_residuals, m));
    search->value -= search->gain;
    search->has_jacobian = false;
  }
  if (!search->has_jacobian) PetscCall(Differentiate(search));
  PetscCall(Weigh(search, n, search->jacobian, search->weighted));
  PetscCall(Weigh(search, 1, search->residuals, search->work));
  PetscCall(VecGetArray(gradient, &slopes));
  for (int j = 0; j < n; j++) {
    slopes[j] = FitDot(m, search->weighted + j * m, search->work) + search->scores[j];
    for (int i = 0; i < n; i++)
      search->hessian[j * n + i] =
          FitDot(m, search->weighted + j * m, search->weighted + i * m) + (i == j);
  }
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
  PetscReal slope, radius;

  PetscFunctionBeginUser;
  PetscCall(TaoGetSolutionStatus(tao, NULL, NULL, &slope, NULL, NULL, NULL));
  PetscCall(TaoGetCurrentTrustRegionRadius(tao, &radius));
  search->converged = search->gain < SMALL_GAIN || slope < 0.1 || radius < DIFFERENCE / 2;
  if (search->converged || search->evaluations + 1 + search->size > search->limit)
    PetscCall(TaoSetConvergedReason(tao, TAO_CONVERGED_USER));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateTao(Tao *tao)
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
  PetscCall(TaoSetInitialTrustRegionRadius(*tao, 1));
  PetscCall(TaoGetKSP(*tao, &ksp));
  PetscCall(KSPSetType(ksp, KSPGLTR));
  PetscCall(KSPSetTolerances(ksp, 1e-9, PETSC_CURRENT, 1e30, 4 * FIT_MOST_PARAMETERS));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCNONE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitSearchRun(FitSearch *search, int limit)
{
  double scores[FIT_MOST_PARAMETERS];
  Mat hessian;
  Vec point;
  Tao tao;

  PetscFunctionBeginUser;
  search->limit = limit;
  search->gain = INFINITY;
  PetscCall(PetscArraycpy(scores, search->scores, search->size));
  PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, search->size, scores, &point));
  PetscCall(
      MatCreateSeqDense(PETSC_COMM_SELF, search->size, search->size, search->hessian, &hessian));
  PetscCall(CreateTao(&tao));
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
