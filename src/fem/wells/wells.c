#include "fem/wells/wells.h"
#include "fem/wells/index.h"
#include "fem/wells/perforate.h"

/* The paper's sink is linear in pressure, with the mobility at the well's own. */
static bool IsSink(const ShaleWell *well)
{
  return well->description->model == SHALE_WELL_SINK;
}

static PetscReal Slope(const ShaleWells *wells, const ShaleWell *well, ShaleLaw law,
                       PetscReal pressure)
{
  return ShaleLawsSlope(wells->laws, law, IsSink(well) ? well->control.pressure : pressure);
}

/* With p_c the control's pressure and L the law of a perforation's flux, such as Phi,

     u(p) = L(p) - L(p_c)                for a radial well
     u(p) = (c / mu)(p_c) (p - p_c)      for a sink */
static PetscReal Potential(const ShaleWells *wells, const ShaleWell *well, ShaleLaw law,
                           PetscReal pressure)
{
  if (IsSink(well)) return Slope(wells, well, law, pressure) * (pressure - well->control.pressure);
  return ShaleLawsValue(wells->laws, law, pressure) -
         ShaleLawsValue(wells->laws, law, well->control.pressure);
}

/* The mean of u_i(p) over the perforations, weighted by WI_i, and its slope. */
static PetscReal MeanPotential(const ShaleWells *wells, const ShaleWell *well, PetscReal pressure,
                               PetscReal *slope)
{
  PetscReal mean = 0;

  *slope = 0;
  for (ShaleLaw law = 0; law < SHALE_LAW_COUNT; law++) {
    const PetscReal weight = well->law_index[law] / well->total_index;

    if (weight == 0) continue;
    mean += weight * Potential(wells, well, law, pressure);
    *slope += weight * Slope(wells, well, law, pressure);
  }
  return mean;
}

/* Solves  sum_i WI_i u_i(p_w) = u_w sum_i WI_i  by Newton's iteration, kept within a bracket. */
PetscReal ShaleWellPressure(const ShaleWells *wells, const ShaleWell *well)
{
  PetscReal pressure = well->control.pressure, bracket[2] = {-INFINITY, INFINITY};

  for (int i = 0; i < 100 && well->potential != 0; i++) {
    PetscReal slope;
    const PetscReal excess = MeanPotential(wells, well, pressure, &slope) - well->potential;
    const PetscReal step = -excess / slope;

    if (!(fabs(step) * wells->laws->per_pressure > 1e-6)) return pressure + step;
    bracket[excess > 0] = pressure;
    pressure += step;
    if (pressure < bracket[0] || pressure > bracket[1]) pressure = (bracket[0] + bracket[1]) / 2;
  }
  return pressure;
}

PetscErrorCode ShaleWellsInit(const ShaleRock *rock, const ShaleCase *description,
                              const ShaleLaws *laws, const int *fixed_by, ShaleWells *wells)
{
  PetscFunctionBeginUser;
  *wells = (ShaleWells){.comm = rock->mesh->comm,
                        .laws = laws,
                        .bounds = description->bounds,
                        .count = description->well_count};
  PetscCall(PetscCalloc2(wells->count, &wells->wells, wells->count, &wells->sums));
  for (int w = 0; w < wells->count; w++) {
    wells->wells[w].description = &description->wells[w];
    wells->wells[w].control.pressure = NAN;
    PetscCall(ShaleWellPerforate(rock, fixed_by, &wells->wells[w]));
    PetscCall(ShaleWellWarnOfHeight(rock, description, laws, &description->wells[w]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleWellsClear(ShaleWells *wells)
{
  PetscFunctionBeginUser;
  for (int w = 0; w < wells->count; w++) PetscCall(PetscFree(wells->wells[w].perforations));
  PetscCall(PetscFree2(wells->wells, wells->sums));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* How many of the well's controls have started. */
static size_t Started(const ShaleWell *well, PetscReal time)
{
  const ShaleSchedule *schedule = &well->description->schedule;
  size_t count = 1, most = schedule->count;

  while (count < most) {
    const size_t middle = (count + most) / 2;

    if (schedule->controls[middle].time <= time * (1 + 1e-12)) count = middle + 1;
    else most = middle;
  }
  return count;
}

static void TakeControl(ShaleWell *well, ShaleControl control)
{
  well->control = control;
  well->lift = ShaleWellLift(&well->description->pipes, &control);
}

/* If a restart has changed the wellhead pressure, the control's own pressure tells. */
void ShaleWellRestoreControl(ShaleWell *well, PetscReal time, ShaleControl control)
{
  const ShaleControl *listed =
      &well->description->schedule.controls[Started(well, time * (1 - 1e-9)) - 1];

  control.head_pressure = listed->head_pressure;
  control.tubing_diameter = listed->tubing_diameter;
  TakeControl(well, control);
}

bool ShaleWellsSetTime(ShaleWells *wells, PetscReal time)
{
  bool changed = false;

  for (ShaleWell *well = wells->wells; well < wells->wells + wells->count; well++) {
    ShaleControl control = well->description->schedule.controls[Started(well, time) - 1];

    if (control.kind != SHALE_CONTROL_RATE) control.rate = 0;
    if (control.kind == SHALE_CONTROL_SHUT) control.pressure = wells->bounds[1];
    if (control.kind == well->control.kind &&
        PetscIsCloseAtTol(control.pressure, well->control.pressure, 1e-12, 0) &&
        PetscIsCloseAtTol(control.rate, well->control.rate, 1e-12, 0) &&
        ShaleControlsLiftAlike(&control, &well->control))
      continue;
    TakeControl(well, control);
    well->mode = control.kind == SHALE_CONTROL_PRESSURE ? SHALE_WELL_AT_PRESSURE
                 : control.rate != 0                    ? SHALE_WELL_AT_RATE
                                                        : SHALE_WELL_CLOSED;
    changed = true;
  }
  return changed;
}

PetscReal ShaleWellsNextChange(const ShaleWells *wells, PetscReal time)
{
  PetscReal next = INFINITY;

  for (const ShaleWell *well = wells->wells; well < wells->wells + wells->count; well++) {
    const ShaleSchedule *schedule = &well->description->schedule;
    const size_t started = Started(well, time);

    if (started < schedule->count) next = PetscMin(next, schedule->controls[started].time);
  }
  return next;
}

static PetscErrorCode Sum(ShaleWells *wells)
{
  PetscFunctionBeginUser;
  if (wells->count)
    PetscCallMPI(
        MPI_Allreduce(MPI_IN_PLACE, wells->sums, wells->count, MPIU_REAL, MPI_SUM, wells->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each law's u(p_w). With one law that is u_w; with several, their mean is u_w to round-off. */
static void FindWellborePotentials(const ShaleWells *wells, const ShaleWell *well,
                                   PetscReal potentials[SHALE_LAW_COUNT])
{
  const PetscReal pressure = ShaleWellPressure(wells, well);

  for (ShaleLaw law = 0; law < SHALE_LAW_COUNT; law++)
    potentials[law] = well->law_index[law] == well->total_index
                          ? well->potential
                          : Potential(wells, well, law, pressure);
}

static bool FollowsLift(const ShaleWell *well)
{
  return well->mode == SHALE_WELL_AT_PRESSURE && well->control.head_pressure > 0;
}

/* The pressure that the control asks for at the bottom of the well at this rate, and its slope. */
static PetscReal HeldPressure(ShaleWell *well, PetscReal rate, PetscReal *slope)
{
  const PetscReal lifted =
      well->control.head_pressure > 0 ? ShaleLiftPressure(&well->lift, rate, slope) : -INFINITY;

  if (!(lifted <= well->control.pressure)) return lifted;
  *slope = 0;
  return well->control.pressure;
}

static PetscReal HeldPotential(const ShaleWells *wells, ShaleWell *well, PetscReal rate)
{
  PetscReal slope;

  if (!(well->control.head_pressure > 0)) return 0;
  return MeanPotential(wells, well, HeldPressure(well, rate, &slope), &slope);
}

/* With the lift curve B, W = sum_i WI_i and H(Q) = W u(B(Q)), the rate solves Q + H(Q) = inflow,
   where inflow = sum_i WI_i u_i(p_i). This is one step of Newton's iteration from the last rate,
   so the rate converges together with the pressures. That rate may have ignored friction, and is
   first halved until the pressure that it asks for is within reach. */
static void FollowLift(const ShaleWells *wells, ShaleWell *well, PetscReal inflow)
{
  PetscReal rate = isfinite(well->rate) ? PetscMax(well->rate, 0) : 0, rise, slope, held;
  PetscReal pressure = HeldPressure(well, rate, &rise);

  for (int i = 0; i < 60 && rate > 0 && !(pressure <= 2 * wells->bounds[1]); i++)
    pressure = HeldPressure(well, rate /= 2, &rise);
  held = well->total_index * MeanPotential(wells, well, pressure, &slope);
  well->lift_slope = well->total_index * slope * rise;
  well->rate = rate + (inflow - rate - held) / (1 + well->lift_slope);
}

bool ShaleWellsAreOnLiftCurves(ShaleWells *wells)
{
  for (ShaleWell *well = wells->wells; well < wells->wells + wells->count; well++) {
    PetscReal slope, pressure, potential;

    if (!FollowsLift(well)) continue;
    pressure = HeldPressure(well, well->rate, &slope);
    potential = MeanPotential(wells, well, pressure, &slope);
    if (!(fabs(potential - well->potential) <= 1e-7 * slope * pressure)) return false;
  }
  return true;
}

/* Perforation i takes q_i = WI_i (u_i(p_i) - u_i(p_w)). A well that holds its bottom-hole pressure
   has u_i(p_w) = 0. In any other, with the rate Q = sum_i q_i, their weighted mean is

     u_w = (sum_i WI_i u_i(p_i) - Q) / sum_i WI_i. */
PetscErrorCode ShaleWellsAddOutflow(ShaleWells *wells, const PetscReal *pressure,
                                    PetscReal *outflow)
{
  PetscFunctionBeginUser;
  for (int w = 0; w < wells->count; w++) {
    const ShaleWell *well = &wells->wells[w];

    wells->sums[w] = 0;
    for (const ShalePerforation *p = well->perforations; p < well->perforations + well->count; p++)
      wells->sums[w] += p->index * Potential(wells, well, p->law, pressure[p->unknown]);
  }
  PetscCall(Sum(wells));
  for (int w = 0; w < wells->count; w++) {
    ShaleWell *well = &wells->wells[w];
    PetscReal inside[SHALE_LAW_COUNT];

    well->lift_slope = 0;
    if (FollowsLift(well)) FollowLift(wells, well, wells->sums[w]);
    else if (well->mode == SHALE_WELL_AT_PRESSURE) well->rate = wells->sums[w];
    else well->rate = well->mode == SHALE_WELL_AT_RATE ? well->control.rate : 0;
    well->potential = (wells->sums[w] - well->rate) / well->total_index;
    if (well->mode == SHALE_WELL_CLOSED) continue;
    FindWellborePotentials(wells, well, inside);
    for (const ShalePerforation *p = well->perforations; p < well->perforations + well->count; p++)
      outflow[p->unknown] +=
          p->index * (Potential(wells, well, p->law, pressure[p->unknown]) - inside[p->law]);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The steepest chord from the well's pressure brings a stiff well there in one step, where the
   steepest tangent would take many. */
static PetscReal SlopeBound(const ShaleWells *wells, const ShaleWell *well, ShaleLaw law)
{
  PetscReal bound = Slope(wells, well, law, well->control.pressure);

  for (int k = 0; k < 2; k++) {
    const PetscReal end = wells->bounds[k], rise = end - well->control.pressure;
    const bool chord = well->mode == SHALE_WELL_AT_PRESSURE && !FollowsLift(well) && rise != 0;

    bound = PetscMax(bound, chord ? Potential(wells, well, law, end) / rise
                                  : Slope(wells, well, law, end));
  }
  return bound;
}

/* The shares are in proportion to WI_i du_i/dp at the well's pressure; or to e_i, for symmetry. */
static void FindShares(const ShaleWells *wells, ShaleWell *well, bool exact, PetscReal conductance)
{
  const PetscReal pressure = exact ? ShaleWellPressure(wells, well) : 0;
  PetscReal mean = 0;

  if (exact) (void)MeanPotential(wells, well, pressure, &mean);
  for (ShalePerforation *p = well->perforations; p < well->perforations + well->count; p++)
    p->share = exact ? p->index * Slope(wells, well, p->law, pressure) / (well->total_index * mean)
                     : p->conductance / conductance;
}

/* The conductance is e_i = WI_i du/dp, or WI_i du/dpsi where pseudo-pressure psi is the unknown. */
PetscErrorCode ShaleWellsLinearize(ShaleWells *wells, ShaleSlope slope, bool exact,
                                   const PetscReal *pressure)
{
  PetscFunctionBeginUser;
  for (int w = 0; w < wells->count; w++) {
    const ShaleWell *well = &wells->wells[w];
    PetscReal bounds[SHALE_LAW_COUNT] = {0};

    for (ShaleLaw law = 0; slope == SHALE_SLOPE_BOUND && law < SHALE_LAW_COUNT; law++)
      bounds[law] = SlopeBound(wells, well, law);
    wells->sums[w] = 0;
    for (ShalePerforation *p = well->perforations; p < well->perforations + well->count; p++) {
      p->conductance = p->index * (slope == SHALE_SLOPE_BOUND
                                       ? bounds[p->law]
                                       : Slope(wells, well, p->law, pressure[p->unknown]));
      if (slope == SHALE_SLOPE_PSEUDO)
        p->conductance /=
            ShaleLawsSlope(wells->laws, SHALE_LAW_PSEUDO_PRESSURE, pressure[p->unknown]);
      wells->sums[w] += p->conductance;
    }
  }
  PetscCall(Sum(wells));
  for (int w = 0; w < wells->count; w++) FindShares(wells, &wells->wells[w], exact, wells->sums[w]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SumFlows(ShaleWells *wells, const PetscReal *x)
{
  for (int w = 0; w < wells->count; w++) {
    const ShaleWell *well = &wells->wells[w];

    wells->sums[w] = 0;
    for (const ShalePerforation *p = well->perforations; p < well->perforations + well->count; p++)
      wells->sums[w] += p->conductance * x[p->unknown];
  }
  return Sum(wells);
}

/* Of a change e . x in the inflow, the part that raises the well's pressure and not its rate. */
static PetscReal HeldBack(const ShaleWell *well)
{
  return well->mode == SHALE_WELL_AT_PRESSURE ? well->lift_slope / (1 + well->lift_slope) : 1;
}

PetscErrorCode ShaleWellsCorrect(ShaleWells *wells, const PetscReal *correction)
{
  PetscFunctionBeginUser;
  PetscCall(SumFlows(wells, correction));
  for (int w = 0; w < wells->count; w++) {
    ShaleWell *well = &wells->wells[w];

    if (well->mode == SHALE_WELL_AT_PRESSURE) well->rate += wells->sums[w] / (1 + well->lift_slope);
    well->potential += HeldBack(well) * wells->sums[w] / well->total_index;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

bool ShaleWellsHaveReturnFlow(const ShaleWells *wells)
{
  for (const ShaleWell *well = wells->wells; well < wells->wells + wells->count; well++)
    if (well->mode != SHALE_WELL_CLOSED && HeldBack(well) > 0) return true;
  return false;
}

/* Eliminating u_w turns A x into  A x - share (e . x), times the part that is held back. */
PetscErrorCode ShaleWellsReturnFlow(ShaleWells *wells, const PetscReal *x, PetscReal *product)
{
  PetscFunctionBeginUser;
  PetscCall(SumFlows(wells, x));
  for (int w = 0; w < wells->count; w++) {
    const ShaleWell *well = &wells->wells[w];

    if (well->mode == SHALE_WELL_CLOSED) continue;
    for (const ShalePerforation *p = well->perforations; p < well->perforations + well->count; p++)
      product[p->unknown] -= p->share * HeldBack(well) * wells->sums[w];
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

bool ShaleWellsMeetLimits(ShaleWells *wells)
{
  bool changed = false;

  for (ShaleWell *well = wells->wells; well < wells->wells + wells->count; well++) {
    const PetscReal rate = well->control.rate;

    if (well->mode != SHALE_WELL_AT_RATE ||
        (well->potential - HeldPotential(wells, well, rate)) * rate >= 0)
      continue;
    well->mode = SHALE_WELL_AT_PRESSURE;
    changed = true;
  }
  return changed;
}

bool ShaleWellsLeaveLimits(ShaleWells *wells)
{
  bool changed = false;

  for (ShaleWell *well = wells->wells; well < wells->wells + wells->count; well++) {
    if (well->control.kind == SHALE_CONTROL_PRESSURE &&
        (well->description->never_injects || well->control.head_pressure > 0)) {
      const bool closed = well->mode == SHALE_WELL_CLOSED;

      if (closed ? well->potential <= HeldPotential(wells, well, 0) : well->rate >= 0) continue;
      well->mode = closed ? SHALE_WELL_AT_PRESSURE : SHALE_WELL_CLOSED;
      changed = true;
      continue;
    }
    if (well->mode != SHALE_WELL_AT_PRESSURE || well->control.kind != SHALE_CONTROL_RATE) continue;
    if (well->rate / well->control.rate > 1) well->mode = SHALE_WELL_AT_RATE;
    if (well->rate / well->control.rate < 0) well->mode = SHALE_WELL_CLOSED;
    changed = changed || well->mode != SHALE_WELL_AT_PRESSURE;
  }
  return changed;
}

bool ShaleWellsReopen(ShaleWells *wells)
{
  bool changed = false;

  for (ShaleWell *well = wells->wells; well < wells->wells + wells->count; well++) {
    if (well->mode != SHALE_WELL_CLOSED || well->control.rate == 0) continue;
    well->mode = SHALE_WELL_AT_PRESSURE;
    changed = true;
  }
  return changed;
}
