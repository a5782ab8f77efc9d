#include "stepping/limiter.h"
#include "fem/ghosts.h"

/* The share of the range by which pressure may pass a bound untouched. */
#define SLACK 5e-4

/* The clipped gas is put back as p_i += s (high - p_i) (p_i - low) / (high - low), with one s
   between -1 and 1 for all matrix unknowns. This is the factor of s. It keeps p_i within the
   bounds. */
static PetscReal Room(const ShaleModel *model, PetscInt i, PetscReal pressure)
{
  const double *bounds = model->description->bounds;

  if (ShaleIsFracture(model->mesh, i) || ShaleBoundariesIsFixed(&model->boundaries, i)) return 0;
  return PetscMax(0, (bounds[1] - pressure) * (pressure - bounds[0]) / (bounds[1] - bounds[0]));
}

/* Newton's iteration for the s that restores the total of gas. */
static PetscErrorCode FindShare(const ShaleModel *model, const PetscReal *pressure,
                                const PetscReal *gas, PetscReal *share)
{
  PetscReal change = 1;

  PetscFunctionBeginUser;
  *share = 0;
  for (int iteration = 0; iteration < 10 && PetscAbsReal(change) > 1e-7; iteration++) {
    PetscReal sums[2] = {0}, slope;

    for (PetscInt i = 0; i < model->mesh->owned; i++) {
      const PetscReal room = Room(model, i, pressure[i]);

      sums[0] += gas[i] - ShaleModelGasAt(model, i, pressure[i] + *share * room, &slope);
      sums[1] += slope * room;
    }
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPIU_REAL, MPI_SUM, model->mesh->comm));
    change = sums[1] > 0 ? sums[0] / sums[1] : 0;
    *share = PetscClipInterval(*share + change, -1, 1);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal Overshoot(const ShaleCase *description, const ShaleTotals *totals)
{
  return PetscMax(description->bounded_below ? PetscMax(0, description->bounds[0] - totals->lowest)
                                             : 0,
                  description->bounded_above ? totals->highest - description->bounds[1] : 0);
}

bool ShaleLimiterActs(const ShaleCase *description, const ShaleTotals *totals)
{
  const PetscReal slack = SLACK * (description->bounds[1] - description->bounds[0]);

  return description->time.limiter && slack > 0 && Overshoot(description, totals) > slack;
}

PetscErrorCode ShaleLimit(const ShaleModel *model, Vec vector, ShaleTotals *totals,
                          PetscReal *overshoot)
{
  const ShaleCase *description = model->description;
  const PetscReal slack = SLACK * (description->bounds[1] - description->bounds[0]);
  const PetscReal low = description->bounded_below ? description->bounds[0] : -PETSC_MAX_REAL;
  const PetscReal high = description->bounded_above ? description->bounds[1] : PETSC_MAX_REAL;
  PetscReal share, slope, *gas;
  ShaleView view;

  PetscFunctionBeginUser;
  *overshoot = Overshoot(description, totals);
  if (!ShaleLimiterActs(description, totals)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc1(model->mesh->owned, &gas));
  PetscCall(ShaleViewOpen(vector, &view));
  for (PetscInt i = 0; i < model->mesh->owned; i++)
    gas[i] = ShaleModelGasAt(model, i, view.values[i], &slope);
  for (PetscInt i = 0; i < model->mesh->local; i++)
    view.values[i] = PetscClipInterval(view.values[i], low - slack, high + slack);
  PetscCall(FindShare(model, view.values, gas, &share));
  PetscCall(PetscFree(gas));
  for (PetscInt i = 0; i < model->mesh->local; i++)
    view.values[i] += share * Room(model, i, view.values[i]);
  PetscCall(ShaleModelTotals(model, view.values, totals));
  PetscCall(ShaleViewClose(&view));
  PetscFunctionReturn(PETSC_SUCCESS);
}
