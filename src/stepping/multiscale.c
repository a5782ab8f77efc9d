/* A step solves A x = b in the span of the two-grid's prolongation P and of a few online functions
   w_k. These are A-orthonormal and A-orthogonal to P, so the Galerkin solution is

     x = P (P^T A P)^-1 P^T b + sum_k (w_k . b) w_k,

   and the coarse factor never changes. From time to time a step is checked, after the
   residual-driven online basis of Chung, Efendiev and Leung, to which the paper points. The
   residual b - A x is relaxed locally, which gives a function wherever the coarse space misses
   something. CG, deflated by the present space, combines such functions into the error e of the
   step, and e joins the basis.

   The equations are self-adjoint, so the wells' rate is off by about e . A e over the range of
   pressure. Its integral over time is the estimated error. Nothing here depends on the partition.
 */
#include "stepping/multiscale.h"

#include <twogrid.h>

/* The relative error of the rate that may build up between two checks. */
#define TOLERANCE 3e-3
#define RELAXATIONS 4
#define MOST_ITERATIONS 50
/* The estimate is linear, and the laws and the limiter are not. */
#define SAFETY 3

enum { RESIDUAL, ERROR, DIRECTION, PRODUCT, RELAXED, SPARE };

static PetscErrorCode Galerkin(const ShaleLinear *linear, PetscInt count, Vec function[], Vec right,
                               PetscReal coefficient[], Vec solution)
{
  PetscFunctionBeginUser;
  PetscCall(TwoGridSolveCoarse(linear->pc, right, solution));
  if (!count) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(VecMDot(right, count, function, coefficient));
  PetscCall(VecMAXPY(solution, count, coefficient, function));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Makes v A-orthogonal to P and to the first online functions. Uses PRODUCT and SPARE. */
static PetscErrorCode Deflate(ShaleMultiscale *multiscale, const ShaleLinear *linear,
                              PetscInt count, Vec function[], Vec v)
{
  PetscReal coefficient[SHALE_MOST_ONLINE];
  Vec *work = multiscale->work;

  PetscFunctionBeginUser;
  PetscCall(MatMult(linear->matrix, v, work[PRODUCT]));
  PetscCall(Galerkin(linear, count, function, work[PRODUCT], coefficient, work[SPARE]));
  PetscCall(VecAXPY(v, -1, work[SPARE]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FindScale(Mat matrix, Vec scale)
{
  PetscInt first, end, length;
  const PetscReal *entries;
  PetscReal *values;

  PetscFunctionBeginUser;
  PetscCall(MatGetOwnershipRange(matrix, &first, &end));
  PetscCall(VecGetArrayWrite(scale, &values));
  for (PetscInt i = first; i < end; i++) {
    PetscReal sum = 0;

    PetscCall(MatGetRow(matrix, i, &length, NULL, &entries));
    for (PetscInt k = 0; k < length; k++) sum += fabs(entries[k]);
    values[i - first] = 1 / sum;
    PetscCall(MatRestoreRow(matrix, i, &length, NULL, &entries));
  }
  PetscCall(VecRestoreArrayWrite(scale, &values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Gram-Schmidt for a new matrix. A function that the others now span is dropped. */
static PetscErrorCode FollowMatrix(ShaleMultiscale *multiscale, const ShaleLinear *linear,
                                   ShaleEnrichment *online)
{
  Vec *work = multiscale->work;
  const PetscInt count = online->count;
  PetscReal before, after;

  PetscFunctionBeginUser;
  if (multiscale->scale && multiscale->set_ups == linear->set_ups)
    PetscFunctionReturn(PETSC_SUCCESS);
  if (!multiscale->scale) {
    PetscCall(VecDuplicate(linear->work, &multiscale->scale));
    for (int k = 0; k <= SPARE; k++) PetscCall(VecDuplicate(linear->work, &work[k]));
  }
  multiscale->set_ups = linear->set_ups;
  PetscCall(FindScale(linear->matrix, multiscale->scale));
  online->count = 0;
  for (PetscInt k = 0; k < count; k++) {
    Vec w = online->function[k];

    online->function[k] = NULL;
    PetscCall(VecCopy(w, work[ERROR]));
    PetscCall(Deflate(multiscale, linear, online->count, online->function, w));
    PetscCall(VecDot(work[ERROR], work[PRODUCT], &before));
    PetscCall(MatMult(linear->matrix, w, work[PRODUCT]));
    PetscCall(VecDot(w, work[PRODUCT], &after));
    if (after > 1e-6 * before) {
      PetscCall(VecScale(w, 1 / sqrt(after)));
      online->function[online->count++] = w;
    } else PetscCall(VecDestroy(&w));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* RELAXED from RESIDUAL, by l1-Jacobi with Chebyshev's polynomial of the fourth kind (Lottes). */
static PetscErrorCode Relax(ShaleMultiscale *multiscale, Mat matrix, PetscInt rows)
{
  Vec *work = multiscale->work;
  const PetscReal *residual, *scale, *product;
  PetscReal *relaxed, *change;

  PetscFunctionBeginUser;
  PetscCall(VecPointwiseMult(work[SPARE], multiscale->scale, work[RESIDUAL]));
  PetscCall(VecScale(work[SPARE], 4.0 / 3));
  PetscCall(VecCopy(work[SPARE], work[RELAXED]));
  for (int k = 2; k <= RELAXATIONS; k++) {
    const PetscReal kept = (2.0 * k - 3) / (2 * k + 1), added = (8.0 * k - 4) / (2 * k + 1);

    PetscCall(MatMult(matrix, work[RELAXED], work[PRODUCT]));
    PetscCall(VecGetArrayRead(work[RESIDUAL], &residual));
    PetscCall(VecGetArrayRead(multiscale->scale, &scale));
    PetscCall(VecGetArrayRead(work[PRODUCT], &product));
    PetscCall(VecGetArray(work[SPARE], &change));
    PetscCall(VecGetArray(work[RELAXED], &relaxed));
    for (PetscInt i = 0; i < rows; i++)
      relaxed[i] += change[i] = kept * change[i] + added * scale[i] * (residual[i] - product[i]);
    PetscCall(VecRestoreArray(work[RELAXED], &relaxed));
    PetscCall(VecRestoreArray(work[SPARE], &change));
    PetscCall(VecRestoreArrayRead(work[PRODUCT], &product));
    PetscCall(VecRestoreArrayRead(multiscale->scale, &scale));
    PetscCall(VecRestoreArrayRead(work[RESIDUAL], &residual));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* ERROR from RESIDUAL. Each iteration gains a part of e . A e, and their sum is `found`. It stops
   when the gains to come, taken as a geometric series, are below `goal` or a thousandth of that. */
static PetscErrorCode FindError(ShaleMultiscale *multiscale, const ShaleLinear *linear,
                                ShaleEnrichment *online, double goal, double *found, double *left)
{
  PetscReal product, last_product = 0, energy, last_gain = 0;
  Vec *work = multiscale->work;

  PetscFunctionBeginUser;
  *found = *left = 0;
  PetscCall(VecZeroEntries(work[ERROR]));
  for (int k = 0; k < MOST_ITERATIONS; k++) {
    PetscCall(Relax(multiscale, linear->matrix, linear->model->mesh->owned));
    PetscCall(VecDot(work[RESIDUAL], work[RELAXED], &product));
    PetscCall(Deflate(multiscale, linear, online->count, online->function, work[RELAXED]));
    PetscCall(VecAYPX(work[DIRECTION], k ? product / last_product : 0, work[RELAXED]));
    PetscCall(MatMult(linear->matrix, work[DIRECTION], work[PRODUCT]));
    PetscCall(VecDot(work[DIRECTION], work[PRODUCT], &energy));
    if (!(energy > 1e-6 * product && product > 0)) break; /* only round-off is left */
    const PetscReal length = product / energy, gain = length * product;
    const PetscReal ratio = k ? PetscMin(gain / last_gain, 0.9) : 0.5;

    PetscCall(VecAXPY(work[ERROR], length, work[DIRECTION]));
    PetscCall(VecAXPY(work[RESIDUAL], -length, work[PRODUCT]));
    *found += gain;
    *left = gain * ratio / (1 - ratio);
    linear->statistics->linear_iterations++;
    if (*left <= PetscMax(goal, 1e-3 * *found)) break;
    last_product = product;
    last_gain = gain;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Makes room by replacing the two oldest functions with the mixture of them that is in use. */
static PetscErrorCode Merge(const ShaleMultiscale *multiscale, ShaleEnrichment *online)
{
  const PetscReal *used = multiscale->used, size = hypot(used[0], used[1]);

  PetscFunctionBeginUser;
  if (online->count > 1 && size > 0)
    PetscCall(VecAXPBY(online->function[1], used[0] / size, used[1] / size, online->function[0]));
  PetscCall(VecDestroy(&online->function[0]));
  PetscCall(PetscArraymove(online->function, online->function + 1, --online->count));
  online->function[online->count] = NULL;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static double PressureRange(const ShaleState *state)
{
  return state->statistics.highest_pressure - state->statistics.lowest_pressure;
}

static double GasMoved(const ShaleState *state)
{
  double gas = 0;

  for (int k = 0; k < state->source_count; k++) gas += fabs(state->sources[k].cumulative);
  return gas;
}

/* What e . A e is measured against; zero before the first step. A shut well keeps some weight. */
static double Power(const ShaleState *state)
{
  double rate = 0;

  for (int k = 0; k < state->source_count; k++) rate += fabs(state->sources[k].rate);
  return state->step ? fmax(rate, 0.1 * GasMoved(state) / state->time) * PressureRange(state) : 0;
}

static PetscErrorCode Check(ShaleMultiscale *multiscale, const ShaleLinear *linear,
                            ShaleState *state, double end, Vec right, Vec solution)
{
  const PetscInt most = linear->model->description->time.online_functions;
  const double allowed = TOLERANCE * Power(state);
  ShaleEnrichment *online = &state->enrichment;
  struct ShaleChecks *checks = &online->checks;
  Vec *work = multiscale->work;
  double found = 0, left = 0;

  PetscFunctionBeginUser;
  PetscCall(MatResidual(linear->matrix, right, solution, work[RESIDUAL]));
  PetscCall(FindError(multiscale, linear, online, allowed / 2, &found, &left));
  const double before = found + left, after = most ? left : before;
  /* The steps since the last check went from its error to this one's. After a change of control,
     that error stood. */
  const double unchecked = state->smooth_steps ? (checks->left + before) / 2 : checks->left;
  checks->integral += unchecked * fmax(state->time - checks->time, 0) +
                      after * fmax(end - fmax(state->time, checks->time), 0);
  const double gap = before < allowed       ? 2 * checks->gap
                     : before < 4 * allowed ? checks->gap
                                            : checks->gap / 2;
  *checks = (struct ShaleChecks){(double)state->step + 1, end,
                                 floor(PetscClipInterval(gap, 1, 1 + (double)state->smooth_steps)),
                                 after, checks->integral};
  if (!most || !(found > 1e-6 * allowed)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(VecAXPY(solution, 1, work[ERROR]));
  while (online->count >= most) PetscCall(Merge(multiscale, online));
  PetscCall(VecDuplicate(state->pressure[0], &online->function[online->count]));
  PetscCall(VecAXPBY(online->function[online->count++], 1 / sqrt(found), 0, work[ERROR]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleMultiscaleSolve(ShaleMultiscale *multiscale, ShaleLinear *linear,
                                    ShaleState *state, double end, Vec right, Vec solution,
                                    ShaleMessage *failure)
{
  ShaleEnrichment *online = &state->enrichment;
  ShaleStatistics *statistics = linear->statistics;
  const double iterations = statistics->linear_iterations;
  const ShaleTimeCase *time = &linear->model->description->time;
  /* Steps of changing size are all checked, or they would take a correction for a change in time.
   */
  const bool due = !time->steps || !state->smooth_steps || end >= time->end * (1 - 1e-12) ||
                   (double)state->step + 1 >= online->checks.step + online->checks.gap;
  double start = MPI_Wtime();
  PetscReal size, left;

  PetscFunctionBeginUser;
  PetscCall(ShaleLinearMeasure(right, &size, failure));
  if (!isfinite(size)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(FollowMatrix(multiscale, linear, online));
  statistics->seconds.setup += MPI_Wtime() - start;
  start = MPI_Wtime();
  PetscCall(Galerkin(linear, online->count, online->function, right, multiscale->used, solution));
  statistics->seconds.solve += MPI_Wtime() - start;
  statistics->linear_solves++;
  if (size == 0 || !due) PetscFunctionReturn(PETSC_SUCCESS);
  start = MPI_Wtime();
  PetscCall(Check(multiscale, linear, state, end, right, solution));
  PetscCall(VecNorm(multiscale->work[RESIDUAL], NORM_2, &left));
  statistics->true_residual_max = PetscMax(statistics->true_residual_max, left / size);
  statistics->linear_iterations_max =
      PetscMax(statistics->linear_iterations_max, statistics->linear_iterations - iterations);
  statistics->seconds.setup += MPI_Wtime() - start; /* as any work on the basis */
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleMultiscaleClear(ShaleMultiscale *multiscale)
{
  PetscFunctionBeginUser;
  PetscCall(VecDestroy(&multiscale->scale));
  for (int k = 0; k <= SPARE; k++) PetscCall(VecDestroy(&multiscale->work[k]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

double ShaleMultiscaleError(const ShaleState *state)
{
  const struct ShaleChecks *checks = &state->enrichment.checks;
  const double integral = checks->integral + checks->left * fmax(state->time - checks->time, 0);
  const double whole = GasMoved(state) * PressureRange(state);

  return whole > 0 ? fmin(SAFETY * integral / whole, 1) : 0;
}
