/* Forward sensitivities, by the staggered direct method.

   A step solves R(p, p_n, p_{n-1}, a) = 0, where a is a parameter. With the step's size and the
   wells' modes held, s = dp/da solves the tangent-linear equation

     J s + R_{p_n} s_n + R_{p_{n-1}} s_{n-1} + R_a = 0,

   where J is the exact Jacobian. At a guess of s, the whole left side is a directional derivative
   of R. It is taken as the difference quotient

     r = (R(p + h s, p_n + h s_n, p_{n-1} + h s_{n-1}, a + h) - R(p, p_n, p_{n-1}, a)) / h,

   for which a nearby model holds a + h. So any change of the case can be a parameter, and no term
   of the model has a second formula. The guess is extrapolated from the past levels, and one solve
   J x = -r corrects it. The wells' rates and the limiter are differenced in the same way. */
#include "stepping/tangent.h"
#include "fem/ghosts.h"
#include "fem/opening.h"
#include "stepping/jacobian.h"
#include "stepping/limiter.h"
#include "stepping/schemes.h"

/* A solve may leave a residual of this share of the derivative of dG/dt, in the 2-norm. */
#define TOLERANCE 3e-4

typedef struct {
  ShaleModel *model;
  PetscReal distance; /* h */
} Nearby;

struct ShaleTangents {
  size_t count, capacity;
  Nearby *nearby;
  ShaleJacobian jacobian;
  Vec levels[1 + SHALE_LEVELS]; /* the nearby model's p, and its past levels */
  Vec residual, correction;
  Vec limited;               /* the run's own p after the limiter */
  ShaleWell *solved;         /* [wells], as the step left them */
  PetscReal *boundary_rates; /* [boundaries], the same */
  PetscReal *rates;          /* [wells], at p */
  PetscReal *storing;        /* [owned], dG/dt at p */
  PetscReal *slopes;         /* [local], of the solves' unknown by pressure */
};

static PetscErrorCode Create(ShaleStepper *stepper)
{
  const ShaleModel *model = stepper->model;
  ShaleTangents *tangents;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&tangents));
  stepper->tangents = tangents;
  for (int level = 0; level <= SHALE_LEVELS; level++)
    PetscCall(VecDuplicate(stepper->trial, &tangents->levels[level]));
  PetscCall(VecDuplicate(stepper->trial, &tangents->residual));
  PetscCall(VecDuplicate(stepper->trial, &tangents->correction));
  PetscCall(VecDuplicate(stepper->trial, &tangents->limited));
  PetscCall(PetscMalloc5(model->wells.count, &tangents->solved, model->boundaries.count,
                         &tangents->boundary_rates, model->wells.count, &tangents->rates,
                         model->mesh->owned, &tangents->storing, model->mesh->local,
                         &tangents->slopes));
  for (PetscInt i = 0; i < model->mesh->local; i++) tangents->slopes[i] = 1;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleTangentsDestroy(ShaleTangents **destroyed)
{
  ShaleTangents *tangents = *destroyed;

  PetscFunctionBeginUser;
  if (!tangents) PetscFunctionReturn(PETSC_SUCCESS);
  for (size_t k = 0; k < tangents->count; k++)
    PetscCall(ShaleModelDestroy(&tangents->nearby[k].model));
  free(tangents->nearby);
  PetscCall(ShaleJacobianClear(&tangents->jacobian));
  for (int level = 0; level <= SHALE_LEVELS; level++)
    PetscCall(VecDestroy(&tangents->levels[level]));
  PetscCall(VecDestroy(&tangents->residual));
  PetscCall(VecDestroy(&tangents->correction));
  PetscCall(VecDestroy(&tangents->limited));
  PetscCall(PetscFree5(tangents->solved, tangents->boundary_rates, tangents->rates,
                       tangents->storing, tangents->slopes));
  PetscCall(PetscFree(*destroyed));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The derivative of the initial pressure, and of that on boundaries. */
static PetscErrorCode Start(const ShaleModel *model, Nearby nearby, ShaleTangent *tangent)
{
  const PetscReal rise =
      nearby.model->description->initial_pressure - model->description->initial_pressure;
  ShaleView view;

  PetscFunctionBeginUser;
  PetscCall(ShaleViewOpen(tangent->pressure[0], &view));
  for (PetscInt i = 0; i < model->mesh->local; i++)
    view.values[i] = (ShaleBoundariesIsFixed(&model->boundaries, i)
                          ? nearby.model->boundaries.pressure[i] - model->boundaries.pressure[i]
                          : rise) /
                     nearby.distance;
  PetscCall(ShaleViewClose(&view));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleTangentsAdd(ShaleStepper *stepper, ShaleModel *nearby, PetscReal distance)
{
  ShaleTangents *tangents;
  size_t k;

  PetscFunctionBeginUser;
  if (!stepper->tangents) PetscCall(Create(stepper));
  tangents = stepper->tangents;
  PetscCheck(ShaleReserve(&tangents->nearby, &tangents->capacity, tangents->count, sizeof(Nearby)),
             PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
  k = tangents->count++;
  tangents->nearby[k] = (Nearby){nearby, distance};
  if (!stepper->state->step)
    PetscCall(Start(stepper->model, tangents->nearby[k], &stepper->state->tangents[k]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* sum = a x + b y, with the ghosts. sum may be x. */
static PetscErrorCode Combine(PetscInt local, PetscReal a, Vec x, PetscReal b, Vec y, Vec sum)
{
  ShaleView first, second, result;

  PetscFunctionBeginUser;
  PetscCall(ShaleViewOpen(x, &first));
  PetscCall(ShaleViewOpen(y, &second));
  result = first;
  if (sum != x) PetscCall(ShaleViewOpen(sum, &result));
  for (PetscInt i = 0; i < local; i++)
    result.values[i] = a * first.values[i] + b * second.values[i];
  if (sum != x) PetscCall(ShaleViewClose(&result));
  PetscCall(ShaleViewClose(&second));
  PetscCall(ShaleViewClose(&first));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The lumped dG/dt of the residual that was found last. */
static PetscReal Storing(const ShaleStepper *stepper, PetscInt unknown)
{
  PetscReal sum = 0;

  for (int t = 0; t < SHALE_STORAGE_TERMS; t++)
    if (stepper->model->storage[t].present)
      sum += stepper->model->storage[t].capacity[unknown] * stepper->change[t][unknown];
  return sum;
}

/* R, the rates and the Jacobian at p. The step's own iteration last found them before its final
   correction. */
static PetscErrorCode Linearize(ShaleStepper *stepper, const ShaleStep *step)
{
  ShaleTangents *tangents = stepper->tangents;
  const ShaleModel *model = stepper->model;
  ShaleView trial;

  PetscFunctionBeginUser;
  PetscCall(ShaleSchemeResidual(stepper, step));
  PetscCall(ShaleJacobianUpdate(stepper, step, &tangents->jacobian));
  for (int w = 0; w < model->wells.count; w++) tangents->rates[w] = model->wells.wells[w].rate;
  if (!stepper->time->scheme->conservative) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt i = 0; i < model->mesh->owned; i++) tangents->storing[i] = Storing(stepper, i);
  PetscCall(ShaleViewOpen(stepper->trial, &trial));
  ShaleLawsSlopes(&model->laws, SHALE_LAW_PSEUDO_PRESSURE, model->mesh->local, trial.values,
                  tangents->slopes);
  PetscCall(ShaleViewClose(&trial));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Leaves p + h s at the guess in levels[0], and -h r in the residual. enough is what the solve may
   leave of that. */
static PetscErrorCode Differ(ShaleStepper *stepper, const ShaleStep *step, Nearby nearby,
                             const ShaleTangent *tangent, PetscReal *enough)
{
  ShaleTangents *tangents = stepper->tangents;
  const ShaleMesh *mesh = stepper->model->mesh;
  ShaleState state = *stepper->state;
  ShaleStepper other = *stepper;
  PetscReal sum = 0, *residual;
  bool opened;

  PetscFunctionBeginUser;
  other.model = nearby.model;
  other.state = &state;
  other.trial = tangents->levels[0];
  other.residual = tangents->residual;
  memcpy(state.pressure, tangent->pressure, sizeof state.pressure);
  PetscCall(ShaleControlPredict(&other, step, other.trial));
  PetscCall(Combine(mesh->local, nearby.distance, other.trial, 1, stepper->trial, other.trial));
  for (int level = 0; level < (step->older_carry == 0 ? 2 : 3); level++) {
    state.pressure[level] = tangents->levels[level + 1];
    PetscCall(Combine(mesh->local, nearby.distance, tangent->pressure[level], 1,
                      stepper->state->pressure[level], state.pressure[level]));
  }
  PetscCall(ShaleModelSetTime(nearby.model, state.time, &opened));
  (void)ShaleWellsSetTime(&nearby.model->wells, state.time);
  for (int w = 0; w < nearby.model->wells.count; w++) {
    nearby.model->wells.wells[w].mode = tangents->solved[w].mode;
    nearby.model->wells.wells[w].rate = tangents->solved[w].rate;
  }
  PetscCall(ShaleSchemeResidual(&other, step));
  PetscCall(VecAYPX(other.residual, -1, stepper->residual));
  PetscCall(VecGetArray(other.residual, &residual));
  for (PetscInt i = 0; nearby.model->boundaries.fixed_by && i < mesh->owned; i++)
    if (ShaleBoundariesIsFixed(&nearby.model->boundaries, i)) residual[i] = 0;
  PetscCall(VecRestoreArray(other.residual, &residual));
  for (PetscInt i = 0; stepper->time->scheme->conservative && i < mesh->owned; i++) {
    const PetscReal difference = Storing(&other, i) - tangents->storing[i];

    sum += difference * difference;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPIU_REAL, MPI_SUM, mesh->comm));
  *enough = TOLERANCE * sqrt(sum);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Applies the correction h x to levels[0]. What it adds to the rates is left in the run's wells. */
static PetscErrorCode Correct(const ShaleStepper *stepper)
{
  const ShaleTangents *tangents = stepper->tangents;
  ShaleModel *model = stepper->model;
  ShaleView pressure, correction;

  PetscFunctionBeginUser;
  PetscCall(ShaleGhostsUpdate(tangents->correction));
  PetscCall(ShaleViewOpen(tangents->levels[0], &pressure));
  PetscCall(ShaleViewOpen(tangents->correction, &correction));
  for (PetscInt i = 0; i < model->mesh->local; i++)
    if (!ShaleBoundariesIsFixed(&model->boundaries, i))
      pressure.values[i] += correction.values[i] / tangents->slopes[i];
  for (int w = 0; w < model->wells.count; w++) model->wells.wells[w].rate = 0;
  PetscCall(ShaleWellsCorrect(&model->wells, correction.values));
  PetscCall(ShaleViewClose(&correction));
  PetscCall(ShaleViewClose(&pressure));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The stepper's formula for the cumulative gas is linear, and so holds for its derivative. */
static PetscErrorCode AddGas(const ShaleStepper *stepper, const ShaleStep *step, Nearby nearby,
                             ShaleTangent *tangent, bool *finite)
{
  const PetscInt n = stepper->state->step, width = tangent->well_count;

  PetscFunctionBeginUser;
  PetscCall(ShaleTangentGrow(tangent, n + 1));
  for (int w = 0; w < width; w++) {
    const PetscReal rate = (nearby.model->wells.wells[w].rate - stepper->tangents->rates[w] +
                            stepper->model->wells.wells[w].rate) /
                           nearby.distance;
    double *gas = &tangent->gas[n * width + w];

    gas[width] = *gas + rate / step->per_step + (n ? step->carry * (*gas - gas[-width]) : 0);
    if (step->older_carry != 0) gas[width] += step->older_carry * (gas[-width] - gas[-2 * width]);
    *finite = *finite && isfinite(rate);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Limit(const ShaleModel *model, Vec pressure)
{
  ShaleTotals totals;
  PetscReal overshoot;
  ShaleView view;

  PetscFunctionBeginUser;
  PetscCall(ShaleViewOpen(pressure, &view));
  PetscCall(ShaleModelTotals(model, view.values, &totals));
  PetscCall(ShaleViewClose(&view));
  PetscCall(ShaleLimit(model, pressure, &totals, &overshoot));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Advance(ShaleStepper *stepper, const ShaleStep *step, bool limited,
                              Nearby nearby, ShaleTangent *tangent)
{
  const ShaleTangents *tangents = stepper->tangents;
  const ShaleMesh *mesh = stepper->model->mesh;
  Vec oldest = tangent->pressure[SHALE_LEVELS - 1];
  PetscReal enough;
  bool solved;

  PetscFunctionBeginUser;
  PetscCall(Differ(stepper, step, nearby, tangent, &enough));
  PetscCall(ShaleJacobianSolve(&tangents->jacobian, tangents->residual, enough,
                               tangents->correction, &solved));
  PetscCall(Correct(stepper));
  PetscCall(AddGas(stepper, step, nearby, tangent, &solved));
  ShaleRequire(solved, mesh->comm,
               "step %" PetscInt_FMT
               ": the solve for the derivative by %s did not converge; choose "
               "another -pc_type",
               stepper->state->step + 1, tangent->name);
  if (limited) PetscCall(Limit(nearby.model, tangents->levels[0]));
  PetscCall(Combine(mesh->local, 1 / nearby.distance, tangents->levels[0], -1 / nearby.distance,
                    limited ? tangents->limited : stepper->trial, oldest));
  for (int level = SHALE_LEVELS - 1; level > 0; level--)
    tangent->pressure[level] = tangent->pressure[level - 1];
  tangent->pressure[0] = oldest;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleTangentsAdvance(ShaleStepper *stepper, const ShaleStep *step)
{
  ShaleTangents *tangents = stepper->tangents;
  ShaleModel *model = stepper->model;
  const bool limited = ShaleLimiterActs(model->description, &stepper->last.totals);

  PetscFunctionBeginUser;
  PetscCall(PetscArraycpy(tangents->solved, model->wells.wells, model->wells.count));
  PetscCall(
      PetscArraycpy(tangents->boundary_rates, model->boundaries.rates, model->boundaries.count));
  PetscCall(Linearize(stepper, step));
  if (limited) {
    PetscCall(VecCopy(stepper->trial, tangents->limited));
    PetscCall(ShaleGhostsUpdate(tangents->limited));
    PetscCall(Limit(model, tangents->limited));
  }
  for (size_t k = 0; k < tangents->count; k++)
    PetscCall(Advance(stepper, step, limited, tangents->nearby[k], &stepper->state->tangents[k]));
  PetscCall(PetscArraycpy(model->wells.wells, tangents->solved, model->wells.count));
  PetscCall(
      PetscArraycpy(model->boundaries.rates, tangents->boundary_rates, model->boundaries.count));
  PetscFunctionReturn(PETSC_SUCCESS);
}
