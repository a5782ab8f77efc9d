#include "library/sensitivities.h"
#include "case/sensitivities.h"

#include <ctype.h>
#include <strings.h>

static bool IsName(const char *name)
{
  for (const char *c = name; *c; c++)
    if (!(isalnum((unsigned char)*c) || strchr("_-.", *c) || (unsigned char)*c >= 0x80))
      return false;
  return *name && strcmp(name, "time_s") != 0 && strcmp(name, "well") != 0;
}

/* The run's steps and the wells' modes are used for both, so only the sizes of things may differ.
 */
static bool RunAlike(const ShaleCase *a, const ShaleCase *b)
{
  bool alike = a->well_count == b->well_count && a->boundary_count == b->boundary_count &&
               a->time.scheme == b->time.scheme;

  for (int k = 0; alike && k < a->boundary_count; k++)
    alike = isnan(a->boundaries[k].flux) == isnan(b->boundaries[k].flux);
  for (int w = 0; alike && w < a->well_count; w++) {
    const ShaleSchedule *x = &a->wells[w].schedule, *y = &b->wells[w].schedule;

    alike = x->count == y->count && !strcasecmp(a->wells[w].place.name, b->wells[w].place.name);
    for (size_t i = 0; alike && i < x->count; i++)
      alike = x->controls[i].kind == y->controls[i].kind &&
              PetscIsCloseAtTol(x->controls[i].time, y->controls[i].time, 1e-13, 0);
  }
  return alike;
}

static void AddMove(double bound, double from, double to, double moves[2])
{
  if (from != bound) return;
  moves[0] = fmin(moves[0], to - from);
  moves[1] = fmax(moves[1], to - from);
}

/* imex's operator and the limiter depend on the range of pressure. Where several pressures share
   one of its ends, as two wells often do, that end has a kink. It then moves by the mean of its
   one-sided derivatives, as in a central difference. */
static void CentreBounds(const ShaleCase *base, ShaleCase *nearby)
{
  for (int end = 0; end < 2; end++) {
    const double bound = base->bounds[end];
    double moves[2] = {INFINITY, -INFINITY};

    AddMove(bound, base->initial_pressure, nearby->initial_pressure, moves);
    for (int w = 0; w < base->well_count; w++) {
      const ShaleSchedule *from = &base->wells[w].schedule, *to = &nearby->wells[w].schedule;

      for (size_t i = 0; i < from->count; i++)
        if (from->controls[i].kind != SHALE_CONTROL_SHUT)
          AddMove(bound, from->controls[i].pressure, to->controls[i].pressure, moves);
    }
    for (int b = 0; b < base->boundary_count; b++)
      if (!ShaleBoundaryPressureVaries(&base->boundaries[b].pressure))
        AddMove(bound, base->boundaries[b].pressure.constant,
                nearby->boundaries[b].pressure.constant, moves);
    if (moves[0] < moves[1]) nearby->bounds[end] = bound + (moves[0] + moves[1]) / 2;
  }
}

/* bounds are those that the nearby case has known before a restart, or NULL. */
static PetscErrorCode Build(const ShaleSetup *setup, const char *name,
                            const struct ShaleInput *input, const double bounds[2],
                            ShaleVariant *variant, ShaleModel **model)
{
  PetscFunctionBeginUser;
  PetscCall(ShaleVariantInit(setup, input, variant));
  ShaleRequire(RunAlike(setup->description, variant->description), setup->comm,
               "the nearby case for the derivative by %s must have the same scheme, wells and "
               "boundaries, and the same kinds of control at the same times",
               name);
  PetscCall(ShaleBoundariesSurvey(variant->mesh, variant->description));
  CentreBounds(setup->description, variant->description);
  if (bounds) ShaleCaseWidenBounds(variant->description, bounds[0], bounds[1]);
  PetscCall(ShaleModelCreateAfter(setup->run->model, variant->mesh, variant->description, model));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The state's next tangent is this one's, if it has been restored. */
static PetscErrorCode Add(ShaleSetup *setup, const char *name, const struct ShaleInput *input,
                          PetscReal distance, ShaleSensitivities *all)
{
  ShaleRun *run = setup->run;
  ShaleState *state = &run->state;
  struct ShaleInput nudged = setup->request.input;
  ShaleModel *model = NULL;
  ShaleVariant *variant;
  PetscErrorCode failure;

  PetscFunctionBeginUser;
  nudged.nudged = name;
  if (!input) distance = SHALE_NUDGE;
  PetscCheck(ShaleReserve(&all->items, &all->capacity, all->count, sizeof *all->items),
             PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
  PetscCall(PetscNew(&variant));
  failure = Build(setup, name, input ? input : &nudged,
                  state->step ? state->tangents[all->count].bounds : NULL, variant, &model);
  if (failure == PETSC_ERR_USER_INPUT) {
    PetscCall(ShaleModelDestroy(&model));
    PetscCall(ShaleVariantClear(variant));
    PetscCall(PetscFree(variant));
  }
  PetscCall(failure);
  if (!state->step) PetscCall(ShaleStateAddTangent(state, name, setup->description->well_count));
  memcpy(state->tangents[all->count].bounds, variant->description->bounds, sizeof state->bounds);
  all->items[all->count++] = (struct ShaleNearbyCase){variant, distance, !input};
  PetscCall(ShaleStepperAddTangent(run->stepper, model, distance));
  PetscCall(ShaleRecordingClear(&run->recording)); /* its steps have no tangents */
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Puts the checkpoint's tangents in the order of -sensitivities, and drops the others. */
static PetscErrorCode Restore(ShaleSetup *setup)
{
  const ShaleOutputCase *output = &setup->description->output;
  ShaleState *state = &setup->run->state;

  PetscFunctionBeginUser;
  for (int k = 0; k < output->sensitivity_count; k++) {
    ShaleTangent *found = ShaleStateFindTangent(state, output->sensitivities[k]), swapped;

    ShaleRequire(found, setup->comm,
                 "-sensitivities: the checkpoint has no derivative by %s, and one cannot begin in "
                 "the middle of a run; leave it out, or start from time 0",
                 output->sensitivities[k]);
    swapped = state->tangents[k];
    state->tangents[k] = *found;
    *found = swapped;
  }
  for (size_t k = (size_t)output->sensitivity_count; k < state->tangent_count; k++)
    ShaleWarn(setup->description->notices, "sensitivity_dropped",
              "The checkpoint's derivative by %s is dropped, since -sensitivities does not name it",
              state->tangents[k].name);
  PetscCall(ShaleStateKeepTangents(state, (size_t)output->sensitivity_count));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSensitivitiesInit(ShaleSetup *setup, ShaleSensitivities *sensitivities)
{
  const ShaleOutputCase *output = &setup->description->output;

  PetscFunctionBeginUser;
  if (setup->run->state.step) PetscCall(Restore(setup));
  for (int k = 0; k < output->sensitivity_count; k++)
    PetscCall(Add(setup, output->sensitivities[k], NULL, 0, sensitivities));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSensitivitiesAdd(ShaleSetup *setup, const char *name,
                                     const struct ShaleInput *nearby, PetscReal distance,
                                     ShaleSensitivities *sensitivities)
{
  ShaleMessage message = {""};

  PetscFunctionBeginUser;
  name += *name == '-';
  if (ShaleCaseCheckDifferentiable(setup->description, &message) && !nearby)
    ShaleCaseCheckSensitivity(setup->description, name, &message);
  PetscCall(ShaleRaise(setup->comm, &message));
  ShaleRequire(IsName(name) && !ShaleStateFindTangent(&setup->run->state, name), setup->comm,
               "a derivative needs a new name of letters, digits, '_', '-' and '.', not '%.100s'",
               name);
  ShaleRequire(!nearby || (isfinite(distance) && distance != 0), setup->comm,
               "the derivative by %s needs a finite distance other than 0", name);
  ShaleRequire(!setup->run->state.step, setup->comm,
               "the derivative by %s must be added before the first step", name);
  PetscCall(Add(setup, name, nearby, distance, sensitivities));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The difference that the nearby case makes to the gas must be small, and more than round-off. */
void ShaleSensitivitiesReview(const ShaleSensitivities *sensitivities, ShaleRun *run)
{
  const ShaleState *state = &run->state;

  for (size_t k = 0; state->step && k < sensitivities->count; k++) {
    const ShaleTangent *tangent = &state->tangents[k];
    double gas = 0, derivative = 0;

    for (PetscInt step = 1; step <= state->step; step++)
      for (int w = 0; w < tangent->well_count; w++) {
        const double *own =
            &ShaleStateRow(state, step)[SHALE_ROW_SOURCES + w * SHALE_ROW_PER_SOURCE];

        gas = fmax(gas, fabs(own[SHALE_ROW_CUMULATIVE]));
        derivative = fmax(derivative, fabs(tangent->gas[step * tangent->well_count + w]));
      }
    if (derivative * fabs(sensitivities->items[k].distance) > 2e-3 * gas)
      ShaleWarn(
          &run->findings, "sensitivity_unreliable",
          "The gas changes so fast with %s that its derivative cannot be trusted; the case may "
          "have a jump at this value",
          tangent->name);
    else if (sensitivities->items[k].of_option && derivative <= 1e-9 * gas)
      ShaleWarn(&run->findings, "sensitivity_zero",
                "The derivative by %s is 0: other options override it or leave it unused, or the "
                "wells have held their rates throughout",
                tangent->name);
  }
}

PetscErrorCode ShaleSensitivitiesClear(ShaleSensitivities *sensitivities)
{
  PetscFunctionBeginUser;
  for (size_t k = 0; k < sensitivities->count; k++) {
    PetscCall(ShaleVariantClear(sensitivities->items[k].variant));
    PetscCall(PetscFree(sensitivities->items[k].variant));
  }
  free(sensitivities->items);
  *sensitivities = (ShaleSensitivities){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
