/* Each lane runs its own CG, and stands still once it has converged. */
#include "twogrid/batch/cg.h"
#include "twogrid/state.h"
#include <petsc/private/kspimpl.h> /* as every type of KSP needs */

enum { X, R, Z, P, VECTORS }; /* Z also holds A P */
_Static_assert(sizeof((TwoGrid *)NULL)->batch_vectors == VECTORS * sizeof(Vec),
               "they are kept there");

typedef struct {
  KSP ksp;
  TwoGrid *twogrid;
  Mat matrix;
  PetscSF halo;
  size_t rows;
  double *array[VECTORS];
} Solver;

/* p = z + beta p, after x has taken the step along the last p. */
CLONED static void Turn(const Solver *s, const double alpha[BATCH], const double beta[BATCH])
{
  double *x = s->array[X], *p = s->array[P];
  const double *z = s->array[Z];

  for (size_t i = 0; i < s->rows * BATCH; i += BATCH)
#pragma omp simd
    for (int l = 0; l < BATCH; l++) {
      x[i + l] += alpha[l] * p[i + l];
      p[i + l] = z[i + l] + beta[l] * p[i + l];
    }
}

/* r -= alpha A p, and r . r. */
CLONED static void Descend(const Solver *s, const double alpha[BATCH], double squares[BATCH])
{
  double *r = s->array[R], sum[BATCH] = {0};
  const double *product = s->array[Z];

  for (size_t i = 0; i < s->rows * BATCH; i += BATCH)
#pragma omp simd
    for (int l = 0; l < BATCH; l++) {
      r[i + l] -= alpha[l] * product[i + l];
      sum[l] += r[i + l] * r[i + l];
    }
  memcpy(squares, sum, sizeof sum);
}

/* r . z and z . z. */
CLONED static void Project(const Solver *s, double dots[2][BATCH])
{
  const double *r = s->array[R], *z = s->array[Z];
  double mixed[BATCH] = {0}, squares[BATCH] = {0};

  for (size_t i = 0; i < s->rows * BATCH; i += BATCH)
#pragma omp simd
    for (int l = 0; l < BATCH; l++) {
      mixed[l] += r[i + l] * z[i + l];
      squares[l] += z[i + l] * z[i + l];
    }
  memcpy(dots[0], mixed, sizeof mixed);
  memcpy(dots[1], squares, sizeof squares);
}

static PetscErrorCode Sum(const Solver *s, int count, double values[])
{
  PetscFunctionBegin;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM,
                             PetscObjectComm((PetscObject)s->ksp)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  double first[BATCH];
  KSPConvergedReason reason[BATCH];
} Progress;

/* As KSPConvergedDefault, from the squares of the norms. Returns whether any lane goes on. */
static int Judge(KSP ksp, PetscInt iteration, const double squares[BATCH], Progress *progress)
{
  int going = 0;

  for (int l = 0; l < BATCH; l++) {
    const double norm = sqrt(fabs(squares[l]));
    KSPConvergedReason *reason = &progress->reason[l];

    if (*reason) continue;
    if (!iteration) progress->first[l] = norm;
    if (!isfinite(norm)) *reason = KSP_DIVERGED_NANORINF;
    else if (norm <= PetscMax(ksp->rtol * progress->first[l], ksp->abstol))
      *reason = norm < ksp->abstol ? KSP_CONVERGED_ATOL : KSP_CONVERGED_RTOL;
    else if (norm >= ksp->divtol * progress->first[l]) *reason = KSP_DIVERGED_DTOL;
    else if (iteration >= ksp->max_it) *reason = KSP_DIVERGED_ITS;
    if (*reason) ksp->rnorm = PetscMax(ksp->rnorm, norm);
    going |= !*reason;
  }
  ksp->its = PetscMax(ksp->its, iteration);
  return going;
}

/* From x = p = z = 0, with the right-hand sides in r. */
static PetscErrorCode Iterate(const Solver *s, Progress *progress)
{
  const KSPNormType norm = s->ksp->normtype;
  const BatchLevel *batch = s->twogrid->batch;
  Vec *vector = s->twogrid->batch_vectors;
  double alpha[BATCH] = {0}, beta[BATCH], last[BATCH] = {0}, dots[2][BATCH];

  PetscFunctionBegin;
  for (PetscInt k = 0;; k++) {
    Descend(s, alpha, dots[0]);
    PetscCall(Sum(s, BATCH, dots[0]));
    if (norm == KSP_NORM_UNPRECONDITIONED && !Judge(s->ksp, k, dots[0], progress)) break;
    PetscCall(BatchApply(batch, vector[R], vector[Z]));
    s->twogrid->wear.cycles++;
    Project(s, dots);
    PetscCall(Sum(s, 2 * BATCH, (double *)dots));
    if (norm != KSP_NORM_UNPRECONDITIONED &&
        !Judge(s->ksp, k, dots[norm == KSP_NORM_PRECONDITIONED], progress))
      break;
    for (int l = 0; l < BATCH; last[l] = dots[0][l], l++)
      beta[l] = k && !progress->reason[l] ? dots[0][l] / last[l] : 0;
    Turn(s, alpha, beta);
    PetscCall(BatchMultiply(s->matrix, s->halo, batch->fused.type, vector[P], vector[Z], dots[1]));
    PetscCall(Sum(s, BATCH, dots[1]));
    for (int l = 0; l < BATCH; l++) {
      if (!progress->reason[l] && !(dots[1][l] > 0))
        progress->reason[l] = KSP_DIVERGED_INDEFINITE_MAT;
      alpha[l] = progress->reason[l] ? 0 : last[l] / dots[1][l];
    }
  }
  Turn(s, alpha, (double[BATCH]){0});
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The first column that fails gives the reason. */
static void Report(KSP ksp, KSPConvergedReason reason, KSPConvergedReason *overall)
{
  if (*overall >= 0) *overall = reason;
  ksp->reason = *overall;
}

static PetscErrorCode SolveBatches(Solver *s, Mat right, Mat solution)
{
  KSPConvergedReason overall = KSP_CONVERGED_ITERATING;
  PetscInt columns, lead[2];
  const double *b;
  double *x;

  PetscFunctionBegin;
  PetscCall(MatGetSize(right, NULL, &columns));
  PetscCall(MatDenseGetLDA(right, &lead[0]));
  PetscCall(MatDenseGetLDA(solution, &lead[1]));
  PetscCall(MatDenseGetArrayRead(right, &b));
  PetscCall(MatDenseGetArrayWrite(solution, &x));
  s->ksp->its = 0;
  s->ksp->rnorm = 0;
  for (size_t first = 0; first < (size_t)columns; first += BATCH) {
    const size_t count = PetscMin(BATCH, columns - first);
    Progress progress = {0};

    for (int v = 0; v < VECTORS; v++) PetscCall(PetscArrayzero(s->array[v], s->rows * BATCH));
    for (size_t i = 0; i < s->rows; i++)
      for (size_t l = 0; l < count; l++) s->array[R][i * BATCH + l] = b[(first + l) * lead[0] + i];
    PetscCall(Iterate(s, &progress));
    for (size_t i = 0; i < s->rows; i++)
      for (size_t l = 0; l < count; l++) x[(first + l) * lead[1] + i] = s->array[X][i * BATCH + l];
    for (size_t l = 0; l < count; l++) Report(s->ksp, progress.reason[l], &overall);
  }
  PetscCall(MatDenseRestoreArrayWrite(solution, &x));
  PetscCall(MatDenseRestoreArrayRead(right, &b));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SolveInTurn(KSP ksp, Mat right, Mat solution)
{
  KSPConvergedReason overall = KSP_CONVERGED_ITERATING;
  PetscInt columns;
  Vec b, x;

  PetscFunctionBegin;
  PetscCall(MatGetSize(right, NULL, &columns));
  for (PetscInt c = 0; c < columns; c++) {
    PetscCall(MatDenseGetColumnVecRead(right, c, &b));
    PetscCall(MatDenseGetColumnVec(solution, c, &x));
    PetscCall(KSPSolve(ksp, b, x));
    PetscCall(MatDenseRestoreColumnVec(solution, c, &x));
    PetscCall(MatDenseRestoreColumnVecRead(right, c, &b));
    Report(ksp, ksp->reason, &overall);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Leaves twogrid->batch NULL, or gives a NULL twogrid, unless this is plain CG on a matrix that the
   two-grid takes as it is. */
static PetscErrorCode Prepare(KSP ksp, Mat right, Solver *s)
{
  PetscInt columns;
  MatNullSpace null;
  PetscBool aij;
  Vec single;

  PetscFunctionBegin;
  PetscCall(TwoGridOf(ksp->pc, &s->twogrid));
  PetscCall(KSPGetOperators(ksp, &s->matrix, NULL));
  PetscCall(PetscObjectTypeCompareAny((PetscObject)s->matrix, &aij, MATSEQAIJ, MATMPIAIJ, ""));
  PetscCall(MatGetNullSpace(s->matrix, &null));
  PetscCall(MatGetSize(right, NULL, &columns));
  TwoGrid *twogrid = s->twogrid;
  if (!twogrid || twogrid->failure || twogrid->doubtful || RepairHasVectors(&twogrid->repair) ||
      !aij || null || columns < 4 || !ksp->guess_zero || ksp->dscale || ksp->numbermonitors ||
      ksp->converged != KSPConvergedDefault || ksp->normtype == KSP_NORM_NONE) {
    s->twogrid = NULL;
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  if (!twogrid->batch) PetscCall(BatchCreate(&twogrid->fine, &twogrid->batch));
  if (!twogrid->batch || twogrid->batch_vectors[0]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(MatCreateVecs(s->matrix, &single, NULL));
  for (int v = 0; v < VECTORS; v++)
    PetscCall(BatchCreateVector(single, &twogrid->batch_vectors[v]));
  PetscCall(VecDestroy(&single));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SolveColumns(KSP ksp, Mat right, Mat solution)
{
  Solver s = {.ksp = ksp};
  Rows rows;

  PetscFunctionBegin;
  PetscCall(Prepare(ksp, right, &s));
  if (!s.twogrid || !s.twogrid->batch) PetscFunctionReturn(SolveInTurn(ksp, right, solution));
  PetscCall(RowsOpen(s.matrix, &rows));
  PetscCall(RowsCreateHalo(&rows, &s.halo));
  s.rows = (size_t)rows.count;
  PetscCall(RowsClose(&rows));
  /* These are plain vectors of our own, whose arrays stay where they are. */
  for (int v = 0; v < VECTORS; v++) {
    double *array;
    PetscCall(VecGetArray(s.twogrid->batch_vectors[v], &array));
    s.array[v] = array;
    PetscCall(VecRestoreArray(s.twogrid->batch_vectors[v], &array));
  }
  PetscCall(SolveBatches(&s, right, solution));
  PetscCall(PetscSFDestroy(&s.halo));
  PetscCheck(ksp->reason >= 0 || !ksp->errorifnotconverged, PetscObjectComm((PetscObject)ksp),
             PETSC_ERR_NOT_CONVERGED, "KSPMatSolve has not converged: %s",
             KSPConvergedReasons[ksp->reason]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BatchCgCreate(KSP ksp)
{
  PetscErrorCode (*create)(KSP);

  PetscFunctionBegin;
  PetscCall(PetscFunctionListFind(KSPList, KSPCG, &create));
  PetscCall(create(ksp));
  ksp->ops->matsolve = SolveColumns;
  PetscFunctionReturn(PETSC_SUCCESS);
}
