#include "fem/wells/wells.h"
#include "fem/wells/index.h"

/* The paper's sink is linear in pressure, with the mobility at the well's own. */
static bool IsSink(const ShaleWell *well)
{
  return well->description->model == SHALE_WELL_SINK;
}

static PetscReal Slope(const ShaleWells *wells, const ShaleWell *well, PetscReal pressure)
{
  return ShaleLawsSlope(wells->laws, SHALE_LAW_FRACTURE_FLOW,
                        IsSink(well) ? well->control.pressure : pressure);
}

/* With p_c the control's pressure,

     u(p) = Phi(p) - Phi(p_c)            for a radial well
     u(p) = (c / mu)(p_c) (p - p_c)      for a sink */
static PetscReal Potential(const ShaleWells *wells, const ShaleWell *well, PetscReal pressure)
{
  if (IsSink(well)) return Slope(wells, well, pressure) * (pressure - well->control.pressure);
  return ShaleLawsValue(wells->laws, SHALE_LAW_FRACTURE_FLOW, pressure) -
         ShaleLawsValue(wells->laws, SHALE_LAW_FRACTURE_FLOW, well->control.pressure);
}

PetscReal ShaleWellPressure(const ShaleWells *wells, const ShaleWell *well)
{
  const PetscReal own = well->control.pressure;

  if (IsSink(well)) return own + well->potential / Slope(wells, well, own);
  return ShaleLawsMove(wells->laws, SHALE_LAW_FRACTURE_FLOW, own, well->potential);
}

static PetscErrorCode Perforate(const ShaleMesh *mesh, const PetscReal *index, ShaleWell *well)
{
  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < mesh->owned; i++) well->count += index[i] > 0;
  PetscCall(PetscCalloc1(well->count, &well->perforations));
  for (PetscInt i = 0, k = 0; i < mesh->owned; i++) {
    if (index[i] <= 0) continue;
    well->perforations[k++] = (ShalePerforation){.unknown = i, .index = index[i]};
    well->total_index += index[i];
  }
  PetscCallMPI(MPI_Allreduce(&well->count, &well->total_count, 1, MPIU_INT, MPI_SUM, mesh->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &well->total_index, 1, MPIU_REAL, MPI_SUM, mesh->comm));
  ShaleRequire(well->total_count, mesh->comm, "well %s lies wholly on a pressure boundary",
               well->description->place.name);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleWellsInit(const ShaleRock *rock, const ShaleCase *description,
                              const ShaleLaws *laws, const int *fixed_by, ShaleWells *wells)
{
  const ShaleMesh *mesh = rock->mesh;
  PetscErrorCode failure = PETSC_SUCCESS;
  PetscReal *index;

  PetscFunctionBeginUser;
  *wells = (ShaleWells){.comm = mesh->comm,
                        .laws = laws,
                        .bounds = description->bounds,
                        .count = description->well_count};
  PetscCall(PetscCalloc2(wells->count, &wells->wells, wells->count, &wells->sums));
  PetscCall(PetscMalloc1(mesh->local, &index));
  for (int w = 0; !failure && w < wells->count; w++) {
    wells->wells[w].description = &description->wells[w];
    wells->wells[w].control.pressure = NAN;
    failure = ShaleWellFindIndex(rock, &description->wells[w], index);
    if (failure) break;
    for (PetscInt i = 0; fixed_by && i < mesh->owned; i++)
      if (fixed_by[i] >= 0) index[i] = 0;
    failure = Perforate(mesh, index, &wells->wells[w]);
  }
  PetscCall(PetscFree(index));
  PetscCall(failure);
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
  size_t count = 1;

  while (count < schedule->count && schedule->controls[count].time <= time * (1 + 1e-12)) count++;
  return count;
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
        PetscIsCloseAtTol(control.rate, well->control.rate, 1e-12, 0))
      continue;
    well->control = control;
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

/* Perforation i takes q_i = WI_i (u(p_i) - u_w). A well that holds its pressure has u_w = 0. One
   that holds the rate Q = sum_i q_i has

     u_w = (sum_i WI_i u(p_i) - Q) / sum_i WI_i. */
PetscErrorCode ShaleWellsAddOutflow(ShaleWells *wells, const PetscReal *pressure,
                                    PetscReal *outflow)
{
  PetscFunctionBeginUser;
  for (int w = 0; w < wells->count; w++) {
    const ShaleWell *well = &wells->wells[w];

    wells->sums[w] = 0;
    for (const ShalePerforation *p = well->perforations; p < well->perforations + well->count; p++)
      wells->sums[w] += p->index * Potential(wells, well, pressure[p->unknown]);
  }
  PetscCall(Sum(wells));
  for (int w = 0; w < wells->count; w++) {
    ShaleWell *well = &wells->wells[w];

    if (well->mode == SHALE_WELL_AT_PRESSURE) well->rate = wells->sums[w];
    else well->rate = well->mode == SHALE_WELL_AT_RATE ? well->control.rate : 0;
    well->potential = (wells->sums[w] - well->rate) / well->total_index;
    if (well->mode == SHALE_WELL_CLOSED) continue;
    for (const ShalePerforation *p = well->perforations; p < well->perforations + well->count; p++)
      outflow[p->unknown] +=
          p->index * (Potential(wells, well, pressure[p->unknown]) - well->potential);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The steepest chord from the well's pressure brings a stiff well there in one step, where the
   steepest tangent would take many. */
static PetscReal SlopeBound(const ShaleWells *wells, const ShaleWell *well)
{
  PetscReal bound = Slope(wells, well, well->control.pressure);

  for (int k = 0; k < 2; k++) {
    const PetscReal end = wells->bounds[k], rise = end - well->control.pressure;
    const bool chord = well->mode == SHALE_WELL_AT_PRESSURE && rise != 0;

    bound = PetscMax(bound, chord ? Potential(wells, well, end) / rise : Slope(wells, well, end));
  }
  return bound;
}

/* The conductance is e_i = WI_i du/dp, or WI_i du/dpsi where pseudo-pressure psi is the unknown. */
PetscErrorCode ShaleWellsLinearize(ShaleWells *wells, ShaleSlope slope, const PetscReal *pressure)
{
  PetscFunctionBeginUser;
  for (int w = 0; w < wells->count; w++) {
    const ShaleWell *well = &wells->wells[w];
    const PetscReal bound = SlopeBound(wells, well);

    wells->sums[w] = 0;
    for (ShalePerforation *p = well->perforations; p < well->perforations + well->count; p++) {
      p->conductance =
          p->index *
          (slope == SHALE_SLOPE_BOUND ? bound : Slope(wells, well, pressure[p->unknown]));
      if (slope == SHALE_SLOPE_PSEUDO)
        p->conductance /=
            ShaleLawsSlope(wells->laws, SHALE_LAW_PSEUDO_PRESSURE, pressure[p->unknown]);
      wells->sums[w] += p->conductance;
    }
  }
  PetscCall(Sum(wells));
  for (int w = 0; w < wells->count; w++) wells->wells[w].total_conductance = wells->sums[w];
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

PetscErrorCode ShaleWellsCorrect(ShaleWells *wells, const PetscReal *correction)
{
  PetscFunctionBeginUser;
  PetscCall(SumFlows(wells, correction));
  for (int w = 0; w < wells->count; w++) {
    ShaleWell *well = &wells->wells[w];

    if (well->mode == SHALE_WELL_AT_PRESSURE) well->rate += wells->sums[w];
    else well->potential += wells->sums[w] / well->total_index;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Eliminating u_w of a well that holds a rate turns A x into  A x - e (e . x) / sum_i e_i. */
PetscErrorCode ShaleWellsReturnFlow(ShaleWells *wells, const PetscReal *x, PetscReal *product)
{
  PetscFunctionBeginUser;
  PetscCall(SumFlows(wells, x));
  for (int w = 0; w < wells->count; w++) {
    const ShaleWell *well = &wells->wells[w];

    if (well->mode != SHALE_WELL_AT_RATE) continue;
    for (const ShalePerforation *p = well->perforations; p < well->perforations + well->count; p++)
      product[p->unknown] -= p->conductance * (wells->sums[w] / well->total_conductance);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

bool ShaleWellsMeetLimits(ShaleWells *wells)
{
  bool changed = false;

  for (ShaleWell *well = wells->wells; well < wells->wells + wells->count; well++) {
    if (well->mode != SHALE_WELL_AT_RATE || well->potential * well->control.rate >= 0) continue;
    well->mode = SHALE_WELL_AT_PRESSURE;
    changed = true;
  }
  return changed;
}

bool ShaleWellsLeaveLimits(ShaleWells *wells)
{
  bool changed = false;

  for (ShaleWell *well = wells->wells; well < wells->wells + wells->count; well++) {
    if (well->control.kind == SHALE_CONTROL_PRESSURE && well->description->never_injects) {
      const bool closed = well->mode == SHALE_WELL_CLOSED;

      if (closed ? well->potential <= 0 : well->rate >= 0) continue;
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
