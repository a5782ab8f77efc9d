#include "stepping/stepper.h"
#include "fem/ghosts.h"
#include "fem/opening.h"
#include "stepping/limiter.h"
#include "stepping/rules.h"
#include "stepping/schemes.h"
#include "stepping/tangent.h"

#define MAX_FAILURES 8
#define MAX_ATTEMPTS 40

static PetscErrorCode FindTotals(ShaleStepper *stepper, Vec pressure)
{
  ShaleView view;

  PetscFunctionBeginUser;
  PetscCall(ShaleViewOpen(pressure, &view));
  PetscCall(ShaleModelTotals(stepper->model, view.values, &stepper->last.totals));
  PetscCall(ShaleViewClose(&view));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void ShaleStepperRestoreWells(ShaleStepper *stepper)
{
  for (int w = 0; w < stepper->model->wells.count; w++) {
    const ShaleSource *source = &stepper->state->sources[w];
    ShaleWell *well = &stepper->model->wells.wells[w];

    well->mode = (ShaleWellMode)source->mode;
    well->rate = source->rate;
    ShaleWellRestoreControl(well, stepper->state->time,
                            (ShaleControl){.kind = (ShaleControlKind)source->control_kind,
                                           .pressure = source->control_pressure,
                                           .rate = source->control_rate});
  }
}

PetscErrorCode ShaleStepperCreateAfter(const ShaleStepper *earlier, ShaleModel *model,
                                       ShaleState *state, ShaleStepper **created)
{
  const ShaleMesh *mesh = model->mesh;
  ShaleStepper *stepper;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&stepper));
  *created = stepper;
  stepper->model = model;
  stepper->time = &model->description->time;
  stepper->state = state;
  PetscCall(ShaleLinearInit(model, &state->statistics, earlier ? &earlier->linear : NULL,
                            &stepper->linear));
  PetscCall(ShalePlanInitOnMesh(mesh, model->description, &stepper->plan));
  PetscCall(ShaleRowsInit(model->description, &stepper->rows));
  stepper->rule = ShaleStepRuleOf(stepper);
  PetscCall(VecDuplicate(state->pressure[0], &stepper->trial));
  PetscCall(VecDuplicate(state->pressure[0], &stepper->residual));
  PetscCall(VecDuplicate(state->pressure[0], &stepper->correction));
  for (int t = 0; t < SHALE_STORAGE_TERMS; t++) {
    PetscCall(PetscMalloc1(mesh->local, &stepper->change[t]));
    if (stepper->time->scheme->conservative)
      PetscCall(PetscMalloc1(mesh->local, &stepper->known[t]));
  }
  PetscCall(PetscLogEventRegister("ShaleExplicit", VEC_CLASSID, &stepper->explicit_event));
  if (state->step) ShaleStepperRestoreWells(stepper);
  /* A run of equal steps that goes on under error control has no next step of its own yet. */
  if (!stepper->rule->next_end && state->step)
    state->next_step = PetscMin(state->next_step, 2 * state->past_steps[0]);
  PetscCall(FindTotals(stepper, state->pressure[0]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleStepperCreate(ShaleModel *model, ShaleState *state, ShaleStepper **stepper)
{
  return ShaleStepperCreateAfter(NULL, model, state, stepper);
}

PetscErrorCode ShaleStepperDestroy(ShaleStepper **destroyed)
{
  ShaleStepper *stepper = *destroyed;

  PetscFunctionBeginUser;
  if (!stepper) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleTangentsDestroy(&stepper->tangents));
  PetscCall(ShaleLinearClear(&stepper->linear));
  PetscCall(ShaleMultiscaleClear(&stepper->multiscale));
  PetscCall(ShalePlanClear(&stepper->plan));
  PetscCall(ShaleRowsClear(&stepper->rows));
  PetscCall(ShaleAndersonClear(&stepper->anderson));
  PetscCall(VecDestroy(&stepper->trial));
  PetscCall(VecDestroy(&stepper->residual));
  PetscCall(VecDestroy(&stepper->correction));
  for (int t = 0; t < SHALE_STORAGE_TERMS; t++) {
    PetscCall(PetscFree(stepper->change[t]));
    PetscCall(PetscFree(stepper->known[t]));
  }
  PetscCall(PetscFree(*destroyed));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleStepperAddTangent(ShaleStepper *stepper, ShaleModel *nearby, PetscReal distance)
{
  return ShaleTangentsAdd(stepper, nearby, distance);
}

const ShaleLastStep *ShaleStepperLast(const ShaleStepper *stepper)
{
  return &stepper->last;
}

const ShalePlan *ShaleStepperPlan(const ShaleStepper *stepper)
{
  return &stepper->plan;
}

ShaleLinear *ShaleStepperLinear(ShaleStepper *stepper)
{
  return &stepper->linear;
}

bool ShaleStepperReached(const ShaleStepper *stepper, PetscReal time)
{
  if (stepper->time->scheme->steady) return stepper->state->step > 0;
  return stepper->state->time >= time * (1 - 1e-12);
}

bool ShaleStepperFinished(const ShaleStepper *stepper)
{
  return ShaleStepperReached(stepper, stepper->time->end);
}

/* Pressure boundaries take their pressure at time zero; the gas that this frees has left there. */
static PetscErrorCode HoldBoundaries(ShaleStepper *stepper)
{
  const ShaleModel *model = stepper->model;
  const int count = model->boundaries.count;
  PetscReal *released;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(count, &released));
  PetscCall(ShaleModelImposeBoundaries(model, stepper->state->pressure[0], released));
  for (int b = 0; !stepper->time->scheme->steady && b < count; b++)
    stepper->state->sources[model->wells.count + b].cumulative += released[b];
  PetscCall(PetscFree(released));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A flux boundary can drive pressure out of the range that the laws are tabulated for. */
static void CheckPressure(const ShaleStepper *stepper, ShaleMessage *failure)
{
  const ShaleCase *description = stepper->model->description;
  const ShalePhysics *physics = &description->physics;
  const ShaleTotals *totals = &stepper->last.totals;
  const ShaleLaws *laws = &stepper->model->laws;
  const bool linear = physics->fluid.kind == SHALE_FLUID_CONSTANT &&
                      physics->matrix_modulus + physics->fracture_modulus == 0 &&
                      stepper->time->scheme->steady;

  if (!isfinite(totals->gas + totals->mean_pressure))
    ShaleFail(
        failure,
        "the pressure is not a finite number (NaN); check the sizes and units of the parameters");
  if (!linear && ((!description->bounded_below && totals->lowest < laws->first) ||
                  (!description->bounded_above && totals->highest > laws->last)))
    ShaleFail(failure,
              "a flux boundary drives pressure over %g to %g Pa, outside the expected range; give "
              "-pressure_bounds low,high",
              totals->lowest, totals->highest);
}

static PetscErrorCode FindStep(ShaleStepper *stepper, ShaleStep *step)
{
  const ShaleTimeCase *time = stepper->time;
  const bool may_retry = time->scheme->conservative || (!time->steps && !time->scheme->steady);
  const MPI_Comm comm = stepper->model->mesh->comm;
  ShaleState *state = stepper->state;
  bool accepted = false;

  PetscFunctionBeginUser;
  for (int attempt = 0, failures = 0; !accepted; attempt++) {
    ShaleMessage failure = {""};

    *step = ShaleControlPlan(stepper);
    ShaleRequire(attempt < MAX_ATTEMPTS, comm,
                 "at t = %g s no step meets -time_tolerance; raise it", state->time);
    PetscCall(ShaleSchemeSolve(stepper, step, &failure));
    if (!failure.text[0]) PetscCall(FindTotals(stepper, stepper->trial));
    if (!failure.text[0]) CheckPressure(stepper, &failure);
    if (failure.text[0]) {
      /* The least size ends a run whose steps shrink towards a time that none can pass. */
      ShaleRequire(may_retry && ++failures < MAX_FAILURES && step->size > 1e-9 * state->time, comm,
                   "step %" PetscInt_FMT ": %s", state->step + 1, failure.text);
      state->next_step = step->size / 4;
      stepper->wells_changed = true;
    } else PetscCall(ShaleControlJudge(stepper, step, &accepted));
    state->statistics.rejected_steps += !accepted;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A source's gas Q follows the same formula in time as the stored gas, so the two agree exactly:
   Q - Q_n = rate / per_step + carry (Q_n - Q_{n-1}) + older_carry (Q_{n-1} - Q_{n-2}). */
static void AddToSources(ShaleStepper *stepper, const ShaleStep *step)
{
  const ShaleWells *wells = &stepper->model->wells;

  for (int k = 0; k < stepper->state->source_count; k++) {
    ShaleSource *source = &stepper->state->sources[k];
    const ShaleWell *well = k < wells->count ? &wells->wells[k] : NULL;

    source->rate = well ? well->rate : stepper->model->boundaries.rates[k - wells->count];
    source->increment =
        step->per_step > 0 ? source->rate / step->per_step + step->carry * source->increment : 0;
    if (step->older_carry != 0) {
      const double *row = ShaleStateRow(stepper->state, stepper->state->step - 3);
      const size_t gas = SHALE_ROW_SOURCES + k * SHALE_ROW_PER_SOURCE + SHALE_ROW_CUMULATIVE;

      source->increment += step->older_carry * (row[stepper->state->row_width + gas] - row[gas]);
    }
    source->cumulative += source->increment;
    if (!well) continue;
    source->pressure = ShaleWellPressure(wells, well);
    source->mode = well->mode;
    source->control_kind = well->control.kind;
    source->control_pressure = well->control.pressure;
    source->control_rate = well->control.rate;
  }
}

/* Gas produced less gas lost, over the gas moved. In a steady state, the same for the rates. */
static PetscErrorCode AddToHistory(ShaleStepper *stepper)
{
  const bool steady = stepper->time->scheme->steady;
  ShaleState *state = stepper->state;
  double *row, net = steady ? 0 : -stepper->last.totals.gas_lost, moved = 0;

  PetscFunctionBeginUser;
  PetscCall(ShaleStateGrowHistory(state));
  row = ShaleStateRow(state, state->step);
  for (int k = 0; k < state->source_count; k++) {
    const ShaleSource *source = &state->sources[k];
    double *own = &row[SHALE_ROW_SOURCES + k * SHALE_ROW_PER_SOURCE];

    own[SHALE_ROW_RATE] = source->rate;
    own[SHALE_ROW_CUMULATIVE] = source->cumulative;
    own[SHALE_ROW_PRESSURE] = source->pressure;
    net += steady ? source->rate : source->cumulative;
    moved += fabs(steady ? source->rate : source->cumulative);
  }
  /* Gas may enter and leave through the same boundary, if its pressure varies. */
  if (steady) {
    PetscReal gross = stepper->model->boundaries.gross;

    PetscCallMPI(
        MPI_Allreduce(MPI_IN_PLACE, &gross, 1, MPIU_REAL, MPI_SUM, stepper->model->mesh->comm));
    moved = fmax(moved, gross);
  }
  row[SHALE_ROW_TIME] = state->time;
  row[SHALE_ROW_BALANCE] =
      net == 0 ? 0 : fabs(net) / fmax(moved, steady ? fabs(net) : 1e-9 * stepper->last.totals.gas);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Accept(ShaleStepper *stepper, const ShaleStep *step)
{
  ShaleState *state = stepper->state;
  ShaleStatistics *statistics = &state->statistics;
  Vec oldest = state->pressure[SHALE_LEVELS - 1];
  PetscReal overshoot = 0;

  PetscFunctionBeginUser;
  if (step->per_step > 0)
    PetscCall(ShaleLimit(stepper->model, stepper->trial, &stepper->last.totals, &overshoot));
  for (int level = SHALE_LEVELS - 1; level > 0; level--)
    state->pressure[level] = state->pressure[level - 1];
  state->pressure[0] = stepper->trial;
  stepper->trial = oldest;
  state->past_steps[1] = state->past_steps[0];
  state->past_steps[0] = step->size;
  state->time = step->end;
  state->step++;
  state->smooth_steps++;
  stepper->last.at_report = step->at_report;
  statistics->overshoot = PetscMax(statistics->overshoot, overshoot);
  statistics->lowest_pressure = PetscMin(statistics->lowest_pressure, stepper->last.totals.lowest);
  statistics->highest_pressure =
      PetscMax(statistics->highest_pressure, stepper->last.totals.highest);
  if (stepper->time->scheme->iteration != SHALE_ITERATION_NONE)
    statistics->nonlinear_iterations += (double)stepper->last.nonlinear_iterations;
  AddToSources(stepper, step);
  PetscCall(AddToHistory(stepper));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleStepperAdvanceTowards(ShaleStepper *stepper, PetscReal until)
{
  ShaleWells *wells = &stepper->model->wells;
  ShaleStep step;
  bool changed, opened;

  PetscFunctionBeginUser;
  stepper->until = until;
  if (!stepper->state->step) PetscCall(HoldBoundaries(stepper));
  PetscCall(ShaleModelSetTime(stepper->model, stepper->state->time, &opened));
  if (opened) PetscCall(ShaleLinearForget(&stepper->linear));
  if (opened) stepper->wells_changed = true;
  changed = ShaleWellsSetTime(wells, stepper->state->time) || !stepper->state->step ||
            ShaleOpensAt(&stepper->model->description->rock, stepper->state->time);
  ShaleControlBegin(stepper, changed);
  /* A gentle change is not worth a new set-up of the preconditioner. */
  if (changed && !stepper->row.gentle) stepper->wells_changed = true;
  if (ShaleWellsReopen(wells)) stepper->wells_changed = true;
  stepper->last.nonlinear_iterations = 0;
  PetscCall(FindStep(stepper, &step));
  if (stepper->tangents) PetscCall(ShaleTangentsAdvance(stepper, &step));
  PetscCall(Accept(stepper, &step));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleStepperAdvance(ShaleStepper *stepper)
{
  return ShaleStepperAdvanceTowards(stepper, stepper->time->end);
}
