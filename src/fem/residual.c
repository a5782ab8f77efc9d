/* The model at a given pressure: laws, fluxes and totals. */
#include "fem/ghosts.h"
#include "fem/model.h"

void ShaleModelValues(const ShaleModel *model, const ShaleTerm *term, const PetscReal *pressure,
                      PetscReal *values)
{
  ShaleLawsValues(&model->laws, term->laws[0], model->mesh->local, pressure, values);
  for (PetscInt k = 0; term->laws[1] != term->laws[0] && k < model->fracture_count; k++)
    values[model->fracture_unknowns[k]] =
        ShaleLawsValue(&model->laws, term->laws[1], pressure[model->fracture_unknowns[k]]);
}

void ShaleModelSlopes(const ShaleModel *model, const ShaleTerm *term, const PetscReal *pressure,
                      PetscReal *slopes)
{
  ShaleLawsSlopes(&model->laws, term->laws[0], model->mesh->local, pressure, slopes);
  for (PetscInt k = 0; term->laws[1] != term->laws[0] && k < model->fracture_count; k++)
    slopes[model->fracture_unknowns[k]] =
        ShaleLawsSlope(&model->laws, term->laws[1], pressure[model->fracture_unknowns[k]]);
}

static void AddTransfer(const ShaleModel *model, const ShaleTerm *term, const PetscReal *pressure,
                        PetscReal *outflow)
{
  for (PetscInt k = 0; k < model->links.count; k++) {
    const PetscInt i = model->links.ends[k][0], j = model->links.ends[k][1];
    const PetscReal flux =
        term->transfer[k] * (ShaleLawsValue(&model->laws, term->laws[0], pressure[i]) -
                             ShaleLawsValue(&model->laws, term->laws[0], pressure[j]));

    outflow[i] += flux;
    outflow[j] -= flux;
  }
}

/* With g'_i the rate of change of a storage term's law, and u_i a flux's law at p_i,

     R_i = sum over storage terms of  M_i g'_i + sum_j m_ij (g'_i - g'_j)
         + sum over fluxes of         sum_j T_ij (u_i - u_j) + sum_j sigma_ij (u_i - u_j)
         + q_i - b_i - source_i.

   q_i is what wells take, and b_i what boundaries bring. On a pressure boundary b_i is whatever
   makes R_i zero. The transfer uses the matrix's law at both of its ends. */
PetscErrorCode ShaleModelResidual(ShaleModel *model, const PetscReal *pressure,
                                  PetscReal *const change[SHALE_STORAGE_TERMS], Vec residual)
{
  const ShaleMesh *mesh = model->mesh;
  ShaleFlux fluxes[SHALE_STORAGE_TERMS + SHALE_FLUXES];
  int count = 0;
  PetscReal *outflow;
  ShaleView view;

  PetscFunctionBeginUser;
  PetscCall(ShaleViewOpen(residual, &view));
  outflow = view.values;
  PetscCall(PetscArrayzero(outflow, mesh->local));
  for (int t = 0; t < SHALE_STORAGE_TERMS; t++) {
    const ShaleTerm *term = &model->storage[t];

    if (!change[t]) continue;
    for (PetscInt i = 0; i < mesh->owned; i++) outflow[i] += term->capacity[i] * change[t][i];
    if (term->edges) fluxes[count++] = (ShaleFlux){term->edges, change[t]};
  }
  for (const ShaleTerm *term = model->fluxes; term < model->fluxes + SHALE_FLUXES; term++) {
    if (!term->present) continue;
    ShaleModelValues(model, term, pressure, term->potential);
    fluxes[count++] = (ShaleFlux){term->edges, term->potential};
    AddTransfer(model, term, pressure, outflow);
  }
  ShaleGraphAddFluxes(&model->graph, count, fluxes, outflow);
  for (PetscInt i = 0; model->source && i < mesh->owned; i++) outflow[i] -= model->source[i];
  PetscCall(ShaleWellsAddOutflow(&model->wells, pressure, outflow));
  PetscCall(ShaleViewClose(&view));
  PetscCall(VecGhostUpdateBegin(residual, ADD_VALUES, SCATTER_REVERSE));
  PetscCall(VecGhostUpdateEnd(residual, ADD_VALUES, SCATTER_REVERSE));
  PetscCall(VecGetArray(residual, &outflow));
  PetscCall(ShaleBoundariesApply(&model->boundaries, outflow));
  PetscCall(VecRestoreArray(residual, &outflow));
  PetscFunctionReturn(PETSC_SUCCESS);
}

double ShaleModelResidualBytes(const ShaleModel *model)
{
  /* The columns and, for the pressure and the result, two vectors; then each term's own arrays. */
  const double edges = (double)model->graph.size, vector = 8.0 * (double)model->mesh->local;
  double bytes = 4 * edges + 2 * vector;

  for (int t = 0; t < SHALE_FLUXES; t++) bytes += model->fluxes[t].present ? 8 * edges : 0;
  if (model->storage[SHALE_ADSORBED_GAS].present) bytes += 2 * vector;
  return bytes + (model->storage[SHALE_ADSORBED_GAS].edges ? 8 * edges : 0);
}

/* The sum over storage terms of M_i g(p). */
PetscReal ShaleModelGasAt(const ShaleModel *model, PetscInt unknown, PetscReal pressure,
                          PetscReal *slope)
{
  const bool fracture = ShaleIsFracture(model->mesh, unknown);
  PetscReal gas = 0;

  *slope = 0;
  for (const ShaleTerm *term = model->storage; term < model->storage + SHALE_STORAGE_TERMS;
       term++) {
    if (!term->present) continue;
    gas += term->capacity[unknown] * ShaleLawsValue(&model->laws, term->laws[fracture], pressure);
    *slope +=
        term->capacity[unknown] * ShaleLawsSlope(&model->laws, term->laws[fracture], pressure);
  }
  return gas;
}

PetscErrorCode ShaleModelImposeBoundaries(const ShaleModel *model, Vec pressure,
                                          PetscReal released[])
{
  const ShaleBoundaries *boundaries = &model->boundaries;
  ShaleView view;
  PetscReal slope;

  PetscFunctionBeginUser;
  PetscCall(PetscArrayzero(released, boundaries->count));
  if (!boundaries->fixed_by) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleViewOpen(pressure, &view));
  for (PetscInt i = 0; i < model->mesh->local; i++) {
    const int b = boundaries->fixed_by[i];

    if (b < 0) continue;
    if (i < model->mesh->owned)
      released[b] += ShaleModelGasAt(model, i, view.values[i], &slope) -
                     ShaleModelGasAt(model, i, boundaries->pressure[i], &slope);
    view.values[i] = boundaries->pressure[i];
  }
  PetscCall(ShaleViewClose(&view));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, released, boundaries->count, MPIU_REAL, MPI_SUM,
                             model->mesh->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Adds a storage term's gas, sum_i M_i g(p_i), and what it has lost. The matrix's law goes over all
   unknowns, a block at a time so that its values stay in the cache; the few fracture unknowns are
   then put right. */
static void AddGas(const ShaleModel *model, const ShaleTerm *term, const PetscReal *pressure,
                   PetscReal *total_gas, PetscReal *total_lost)
{
  enum { BLOCK = 256 };
  const ShaleLaws *laws = &model->laws;
  const PetscInt owned = model->mesh->owned, *fracture = model->fracture_unknowns;
  const PetscReal initial = model->description->initial_pressure;
  const PetscReal at_first[2] = {ShaleLawsValue(laws, term->laws[0], initial),
                                 ShaleLawsValue(laws, term->laws[1], initial)};
  PetscReal values[BLOCK], gas = 0, lost = 0;

  for (PetscInt first = 0; first < owned; first += BLOCK) {
    const PetscInt count = PetscMin(BLOCK, owned - first);

    ShaleLawsValues(laws, term->laws[0], count, &pressure[first], values);
#pragma omp simd reduction(+ : gas, lost)
    for (PetscInt i = 0; i < count; i++) {
      gas += term->capacity[first + i] * values[i];
      lost += term->capacity[first + i] * (at_first[0] - values[i]);
    }
  }
  for (PetscInt k = 0; k < model->fracture_count && fracture[k] < owned; k++) {
    const PetscInt i = fracture[k];
    const PetscReal more = ShaleLawsValue(laws, term->laws[1], pressure[i]) -
                           ShaleLawsValue(laws, term->laws[0], pressure[i]);

    gas += term->capacity[i] * more;
    lost += term->capacity[i] * (at_first[1] - at_first[0] - more);
  }
  *total_gas += gas;
  *total_lost += lost;
}

PetscErrorCode ShaleModelTotals(const ShaleModel *model, const PetscReal *pressure,
                                ShaleTotals *totals)
{
  const ShaleMesh *mesh = model->mesh;
  const PetscReal initial = model->description->initial_pressure;
  PetscReal gas = 0, lost = 0, rise = 0, lowest = PETSC_MAX_REAL, highest = -PETSC_MAX_REAL,
            sums[3], ends[2];

  PetscFunctionBeginUser;
  for (const ShaleTerm *term = model->storage; term < model->storage + SHALE_STORAGE_TERMS; term++)
    if (term->present) AddGas(model, term, pressure, &gas, &lost);
#pragma omp simd reduction(+ : rise) reduction(min : lowest) reduction(max : highest)
  for (PetscInt i = 0; i < mesh->owned; i++) {
    rise += model->volume[i] * (pressure[i] - initial);
    lowest = PetscMin(lowest, pressure[i]);
    highest = PetscMax(highest, pressure[i]);
  }
  PetscCallMPI(
      MPI_Allreduce(((PetscReal[]){gas, lost, rise}), sums, 3, MPIU_REAL, MPI_SUM, mesh->comm));
  PetscCallMPI(
      MPI_Allreduce(((PetscReal[]){-lowest, highest}), ends, 2, MPIU_REAL, MPI_MAX, mesh->comm));
  *totals =
      (ShaleTotals){sums[0], sums[1], initial + sums[2] / model->total_volume, -ends[0], ends[1]};
  PetscFunctionReturn(PETSC_SUCCESS);
}
