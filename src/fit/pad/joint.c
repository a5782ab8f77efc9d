/* The prior is hierarchical. With z the pad's standardised parameters, which have a single well's
   prior, well w has

     z_wi = sqrt(1 - s_i^2) z_i + s_i e_wi

   with independent standard normal e. So each well alone keeps its prior, and s_i is the spread
   between wells: small for the rock, and larger for the fractures. */
#include "fit/pad/joint.h"
#include "fit/match/dense.h"

#define ROCK_SPREAD 0.12
#define FRACTURE_SPREAD 0.35
#define SLICE_DIFFERENCE 0.05 /* of a standardised parameter */
#define STALE 0.4             /* the same; see FindChanges */
#define FIRST_REACH 0.6       /* of the spacing, for the longest fractures; see Lengthen */
/* Tolerances of f for each well. */
#define ROUGH 1.0
#define FINE 0.1
enum { COLOURS = 3 };

/* Besides the half-lengths, these decide how far the drawdown gets. */
static const char *const reaching[] = {"-matrix_permeability", "-unstimulated_ratio",
                                       "-stimulated_share", "-length_spread"};
enum { REACHING = sizeof reaching / sizeof *reaching, DIRECTIONS = COLOURS + REACHING };

static FitMatch *MatchOf(const FitJoint *joint, int well)
{
  return &joint->pad.wells[well].fit->match;
}

static int Find(const FitJoint *joint, const char *name)
{
  return FitParametersFind(&joint->pad.wells[0].fit->model.parameters, name);
}

static FitRunSpec SeenPeriods(const FitMatch *match)
{
  return (FitRunSpec){&match->periods->schedule, match->periods->seen, true};
}

static double SpreadOf(const char *name)
{
  return strstr("-half_length -fracture_conductivity -height_ratio", name) ? FRACTURE_SPREAD
                                                                           : ROCK_SPREAD;
}

static PetscErrorCode SetPrior(FitJoint *joint)
{
  const FitPadWells *pad = &joint->pad;
  const FitSearch *single = &MatchOf(joint, pad->first)->search;
  const FitParameter *items = pad->wells[0].fit->model.parameters.items;
  const int size = pad->size, n = FitPadScoreCount(pad);
  double *mean = FitAllocate(pad->job, (size_t)n, sizeof *mean);
  double *covariance = FitAllocate(pad->job, (size_t)n * (size_t)n, sizeof *covariance);

  PetscFunctionBeginUser;
  for (int a = 0; a + 1 < n; a++) {
    mean[a] = single->mean[a % size];
    for (int b = 0; b + 1 < n; b++) {
      const int i = a % size, j = b % size;
      const double first = SpreadOf(items[i].name), second = SpreadOf(items[j].name);
      double shared = 0;

      for (int k = 0; k <= PetscMin(i, j); k++)
        shared += single->prior_factor[k * size + i] * single->prior_factor[k * size + j];
      covariance[a * n + b] =
          shared * sqrt((1 - first * first) * (1 - second * second)) + (a == b) * first * first;
    }
  }
  covariance[n * n - 1] = 1;
  PetscCall(FitFactor(n, covariance));
  joint->search.mean = mean;
  joint->search.prior_factor = covariance;
  PetscFunctionReturn(PETSC_SUCCESS);
}

void FitJointResiduals(const FitJoint *joint, int well, const double logs[], double error,
                       int count, double gas[], double residuals[])
{
  const FitMatch *match = MatchOf(joint, well);

  FitInterferenceApply(&joint->pad, well, logs, error, &match->periods->schedule, count, gas);
  FitMatchResiduals(match, count, gas, residuals + joint->pad.wells[well].first_observation);
}

static PetscErrorCode Evaluate(void *context, int count, const double standardised[],
                               double residuals[])
{
  FitJoint *joint = context;
  const FitPadWells *pad = &joint->pad;
  const int n = joint->search.size;

  PetscFunctionBeginUser;
  for (int k = 0; k < count; k++, standardised += n, residuals += joint->search.length) {
    PetscCall(PetscArraycpy(joint->tried, standardised, n));
    if (joint->interferes)
      PetscCall(
          FitInterferenceFind(pad, 1, standardised, pad->seen, joint->tried_logs, &joint->slices));
    for (int w = 0; w < pad->count; w++) {
      FitMatch *match = MatchOf(joint, w);
      const FitRunSpec spec = SeenPeriods(match);

      PetscCall(FitRunsDo(match->runs, spec, 1, standardised + w * pad->size, joint->gas[w]));
      PetscCall(PetscArraycpy(match->work, joint->gas[w], spec.count));
      FitJointResiduals(joint, w, joint->tried_logs, standardised[n - 1], spec.count, match->work,
                        residuals);
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static int ParameterOf(const FitJoint *joint, int direction)
{
  return Find(joint, direction < COLOURS ? "-half_length" : reaching[direction - COLOURS]);
}

/* Direction c < COLOURS lengthens every third well's fractures, which no well feels twice. Each of
   the others changes one parameter of all wells. These runs are most of the search's cost, so their
   changes are kept until one of those parameters has moved far. */
static PetscErrorCode FindChanges(FitJoint *joint)
{
  const FitPadWells *pad = &joint->pad;
  const int n = joint->search.size, size = pad->count * pad->steps.count;
  int count = 0, directions[DIRECTIONS];
  bool stale = false;
  double *points, *logs;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(DIRECTIONS * n, &points, DIRECTIONS * size, &logs));
  for (int d = 0; d < DIRECTIONS; d++) {
    const int i = ParameterOf(joint, d);

    if (i < 0 || (d < COLOURS && d >= pad->count)) continue;
    PetscCall(PetscArraycpy(points + count * n, joint->tried, n));
    for (int w = 0; w < pad->count; w++) {
      const int j = w * pad->size + i;

      if (d >= COLOURS || w % COLOURS == d) points[count * n + j] += SLICE_DIFFERENCE;
      stale = stale || fabs(joint->tried[j] - joint->changes_at[j]) > STALE;
    }
    directions[count++] = d;
  }
  if (stale) {
    PetscCall(FitInterferenceFind(pad, count, points, pad->seen, logs, &joint->slices));
    PetscCall(PetscArraycpy(joint->changes_at, joint->tried, n));
    for (int k = 0; k < count * size; k++)
      joint->changes[directions[k / size] * size + k % size] =
          logs[k] - joint->tried_logs[k % size];
  }
  PetscCall(PetscFree2(points, logs));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The direction in which a parameter of well a changes the I of well b, or -1 if it is taken not
   to. All wells' rock moves together, so what that does to a well counts for its own parameter. */
static int DirectionOf(const FitJoint *joint, int a, int parameter, int b)
{
  if (parameter == Find(joint, "-half_length")) return abs(a - b) <= 1 ? a % COLOURS : -1;
  for (int k = 0; k < REACHING; k++)
    if (a == b && parameter == Find(joint, reaching[k])) return COLOURS + k;
  return -1;
}

/* A well's rows of the Jacobian, by small steps along the slopes of its element's gas and of ln I.
 */
static PetscErrorCode FillRows(FitJoint *joint, int well, double jacobian[])
{
  const double step = 1e-4;
  const FitPadWells *pad = &joint->pad;
  const FitMatch *match = MatchOf(joint, well);
  const FitRunSpec spec = SeenPeriods(match);
  const int n = joint->search.size, size = pad->count * pad->steps.count;
  const int first = pad->wells[well].first_observation;
  double *slopes, *gas, *logs, *residuals = joint->search.work;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc3(pad->size * spec.count, &slopes, spec.count, &gas, size, &logs));
  PetscCall(FitRunsDifferentiate(match->runs, spec, joint->tried + well * pad->size,
                                 joint->gas[well], slopes));
  PetscCall(PetscArraycpy(gas, joint->gas[well], spec.count));
  FitJointResiduals(joint, well, joint->tried_logs, joint->tried[n - 1], spec.count, gas,
                    residuals);
  for (int j = 0; j < n; j++) {
    const int owner = j / pad->size, i = j % pad->size;
    const int direction = j + 1 < n ? DirectionOf(joint, owner, i, well) : -1;
    double *column = jacobian + j * joint->search.length;

    if (owner != well && direction < 0 && j + 1 < n) continue;
    for (int p = 0; p < spec.count; p++)
      gas[p] = joint->gas[well][p] + (owner == well ? step * slopes[i * spec.count + p] : 0);
    for (int k = 0; k < size; k++)
      logs[k] =
          joint->tried_logs[k] +
          (direction < 0 ? 0 : step / SLICE_DIFFERENCE * joint->changes[direction * size + k]);
    FitJointResiduals(joint, well, logs, joint->tried[n - 1] + (j + 1 == n) * step, spec.count, gas,
                      column);
    for (int r = first; r < first + match->periods->observation_count; r++)
      column[r] = (column[r] - residuals[r]) / step;
  }
  PetscCall(PetscFree3(slopes, gas, logs));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Differentiate(void *context, const double standardised[], double jacobian[])
{
  FitJoint *joint = context;
  const FitPadWells *pad = &joint->pad;
  const int n = joint->search.size;
  PetscBool tried;

  PetscFunctionBeginUser;
  PetscCall(PetscArraycmp(standardised, joint->tried, n, &tried));
  if (!tried) PetscCall(Evaluate(joint, 1, standardised, jacobian));
  PetscCall(PetscArrayzero(jacobian, n * joint->search.length));
  if (joint->interferes) PetscCall(FindChanges(joint));
  for (int w = 0; w < pad->count; w++) PetscCall(FillRows(joint, w, jacobian));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Gives each well's own search its part of the pad's, for the functions of a single match. */
static void HandOut(FitJoint *joint)
{
  const FitSearch *all = &joint->search;
  const int size = joint->pad.size;

  for (int w = 0; w < joint->pad.count; w++) {
    FitSearch *own = &MatchOf(joint, w)->search;
    const int first = joint->pad.wells[w].first_observation;
    const size_t bytes = (size_t)own->length * sizeof(double);

    memcpy(own->standardised, all->standardised + w * size, (size_t)size * sizeof(double));
    memcpy(own->residuals, all->residuals + first, bytes);
    for (int i = 0; i < size; i++)
      memcpy(own->jacobian + i * own->length, all->jacobian + (w * size + i) * all->length + first,
             bytes);
    own->converged = all->converged;
    own->iterations = all->iterations;
  }
}

/* Takes back their residuals, and their noise. */
static void Gather(FitJoint *joint)
{
  const int m = joint->search.length;

  for (int w = 0; w < joint->pad.count; w++) {
    const FitMatch *match = MatchOf(joint, w);
    const int first = joint->pad.wells[w].first_observation, count = match->search.length;
    const size_t bytes = (size_t)count * sizeof(double);

    if (joint->search.residuals)
      memcpy(joint->search.residuals + first, match->search.residuals, bytes);
    for (int j = 0; j < count; j++)
      memcpy(joint->factor + (first + j) * m + first, match->noise.factor + j * count, bytes);
  }
}

static PetscErrorCode UpdateNoise(FitJoint *joint)
{
  PetscFunctionBeginUser;
  for (int w = 0; w < joint->pad.count; w++)
    PetscCall(FitNoiseUpdate(&MatchOf(joint, w)->noise, &MatchOf(joint, w)->search));
  Gather(joint);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Search(FitJoint *joint, int iterations, double tolerance)
{
  PetscFunctionBeginUser;
  PetscCall(FitSearchRun(&joint->search, joint->search.iterations + iterations,
                         tolerance * joint->pad.count));
  HandOut(joint);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Fractures that are far from meeting feel nothing of each other, so from there the search would
   not find out that they meet. It goes on from a point at which they just do, if that is within two
   standard deviations. With u the wells' mean standardised half-length, that point lies along
   H^-1 grad u, in which the other parameters keep up the match. */
static PetscErrorCode Lengthen(FitJoint *joint)
{
  const FitPadWells *pad = &joint->pad;
  FitSearch *search = &joint->search;
  const int n = search->size, length = Find(joint, "-half_length");
  double *direction = FitAllocate(pad->job, (size_t)n, sizeof *direction), wanted = 0, variance = 0;

  PetscFunctionBeginUser;
  if (length < 0) PetscFunctionReturn(PETSC_SUCCESS);
  for (int w = 0; w < pad->count; w++) {
    FitResult *fit = pad->wells[w].fit;
    const double reach = FIRST_REACH * FitNumber(&fit->job, "-well_spacing") /
                         (1 + FitNumber(&fit->job, "-length_spread"));

    direction[w * pad->size + length] = 1.0 / pad->count;
    wanted += (FitParameterStandardise(&fit->model.parameters.items[length], reach) -
               search->standardised[w * pad->size + length]) /
              pad->count;
  }
  PetscCall(PetscArraycpy(search->points, search->hessian, n * n));
  PetscCall(FitFactor(n, search->points));
  PetscCall(FitSolve(n, search->points, 1, direction));
  for (int w = 0; w < pad->count; w++) variance += direction[w * pad->size + length] / pad->count;
  for (int j = 0; j < n && wanted > 0 && wanted < 2 * sqrt(variance); j++)
    search->standardised[j] += wanted / variance * direction[j];
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Require(const FitJoint *joint, const double values[], int count)
{
  const char *reason = joint->slices.failure.text;
  bool sound = true;

  PetscFunctionBeginUser;
  for (int i = 0; i < count; i++) sound = sound && !isnan(values[i]);
  for (int w = 0; w < joint->pad.count && !reason[0]; w++)
    reason = MatchOf(joint, w)->runs->failure.text;
  ShaleRequire(sound, joint->pad.job->comm, "%s", reason);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode StartInterference(FitJoint *joint)
{
  FitSearch *search = &joint->search;

  PetscFunctionBeginUser;
  PetscCall(Lengthen(joint));
  joint->interferes = true;
  PetscCall(Evaluate(joint, 1, search->standardised, search->residuals));
  PetscCall(Require(joint, search->residuals, search->length));
  search->has_jacobian = false;
  search->radius = 1.5;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Gives each well's full runs the I of the best fit. */
static PetscErrorCode Scale(FitJoint *joint)
{
  const FitPadWells *pad = &joint->pad;
  const double *standardised = joint->search.standardised;

  PetscFunctionBeginUser;
  PetscCall(
      FitInterferenceFind(pad, 1, standardised, pad->steps.count, joint->logs, &joint->slices));
  PetscCall(Require(joint, joint->logs, pad->count * pad->steps.count));
  for (int w = 0; w < pad->count; w++) {
    const FitSchedule *rows = &MatchOf(joint, w)->history->rows;
    double *scaling = FitAllocate(pad->job, (size_t)rows->count, sizeof *scaling);

    for (int row = 0; row < rows->count; row++) scaling[row] = 1;
    FitInterferenceApply(pad, w, joint->logs, standardised[joint->search.size - 1], rows,
                         rows->count, scaling);
    MatchOf(joint, w)->scaling = scaling;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Init(FitJoint *joint)
{
  const FitPadWells *pad = &joint->pad;
  const size_t size = (size_t)pad->count * (size_t)pad->steps.count;
  FitJob *job = pad->job;
  int m = 0;

  PetscFunctionBeginUser;
  for (int w = 0; w < pad->count; w++) {
    PetscCall(FitMatchInit(MatchOf(joint, w)));
    joint->gas[w] = FitAllocate(job, (size_t)MatchOf(joint, w)->periods->seen, sizeof(double));
    m += MatchOf(joint, w)->search.length;
  }
  joint->logs = FitAllocate(job, size, sizeof(double));
  joint->tried_logs = FitAllocate(job, size, sizeof(double));
  joint->tried = FitAllocate(job, (size_t)FitPadScoreCount(pad), sizeof(double));
  joint->changes = FitAllocate(job, DIRECTIONS * size, sizeof(double));
  joint->changes_at = FitAllocate(job, (size_t)FitPadScoreCount(pad), sizeof(double));
  for (int j = 0; j < FitPadScoreCount(pad); j++) joint->changes_at[j] = INFINITY;
  joint->factor = FitAllocate(job, (size_t)m * (size_t)m, sizeof(double));
  joint->search = (FitSearch){.size = FitPadScoreCount(pad),
                              .length = m,
                              .evaluate = Evaluate,
                              .differentiate = Differentiate,
                              .context = joint,
                              .factor = joint->factor};
  Gather(joint);
  PetscCall(SetPrior(joint));
  PetscCall(FitSearchInit(job, &joint->search));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Correct(FitJoint *joint)
{
  PetscFunctionBeginUser;
  for (int w = 0; w < joint->pad.count; w++) PetscCall(FitMatchCorrect(MatchOf(joint, w)));
  Gather(joint);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The elements alone bring the search near, since they cost a fraction of the slices. The noise
   keeps its large first size until I is matched too: a small one would let the other parameters
   stand in for I, and leave the search in a narrow valley. */
PetscErrorCode FitJointFind(FitJoint *joint)
{
  const int budget = 4 + joint->pad.size / 3; /* of iterations in each pass */

  PetscFunctionBeginUser;
  PetscCall(Init(joint));
  PetscCall(Search(joint, budget, ROUGH));
  PetscCall(Correct(joint));
  PetscCall(Search(joint, budget, ROUGH));
  PetscCall(StartInterference(joint));
  PetscCall(Search(joint, budget, ROUGH));
  PetscCall(Scale(joint));
  PetscCall(Correct(joint));
  PetscCall(UpdateNoise(joint));
  PetscCall(Search(joint, 2 * budget, FINE));
  PetscCall(Scale(joint));
  for (int w = 0; w < joint->pad.count; w++) PetscCall(FitMatchFinish(MatchOf(joint, w)));
  Gather(joint);
  PetscFunctionReturn(PETSC_SUCCESS);
}
