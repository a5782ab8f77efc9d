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

/* Newton's iteration for the s that gives back the gas that was clipped on this rank. Mostly its
   first step will do, and that needs only the slopes. */
static PetscErrorCode FindShare(const ShaleModel *model, const PetscReal *pressure,
                                const PetscReal *room, PetscReal clipped, PetscReal *share)
{
  const PetscInt owned = model->mesh->owned, local = model->mesh->local;
  PetscReal change = 1, *moved, *before, *after;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc3(local, &moved, local, &before, local, &after));
  *share = 0;
  for (int iteration = 0; iteration < 10 && PetscAbsReal(change) > 1e-7; iteration++) {
    PetscReal missing = clipped, slope = 0, sums[2];

    for (PetscInt i = 0; i < local; i++) moved[i] = pressure[i] + *share * room[i];
    for (const ShaleTerm *term = model->storage; term < model->storage + SHALE_STORAGE_TERMS;
         term++) {
      if (!term->present) continue;
      ShaleModelSlopes(model, term, moved, after);
#pragma omp simd reduction(+ : slope)
      for (PetscInt i = 0; i < owned; i++) slope += term->capacity[i] * after[i] * room[i];
      if (!iteration) continue;
      ShaleModelValues(model, term, pressure, before);
      ShaleModelValues(model, term, moved, after);
#pragma omp simd reduction(+ : missing)
      for (PetscInt i = 0; i < owned; i++) missing += term->capacity[i] * (before[i] - after[i]);
    }
    PetscCallMPI(MPI_Allreduce(((PetscReal[]){missing, slope}), sums, 2, MPIU_REAL, MPI_SUM,
                               model->mesh->comm));
    change = sums[1] > 0 ? sums[0] / sums[1] : 0;
    *share = PetscClipInterval(*share + change, -1, 1);
  }
  PetscCall(PetscFree3(moved, before, after));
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
  PetscReal share = 0, slope, clipped = 0, *room;
  ShaleView view;

  PetscFunctionBeginUser;
  *overshoot = Overshoot(description, totals);
  if (!ShaleLimiterActs(description, totals)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc1(model->mesh->local, &room));
  PetscCall(ShaleViewOpen(vector, &view));
  for (PetscInt i = 0; i < model->mesh->local; i++) {
    const PetscReal before = view.values[i];

    view.values[i] = PetscClipInterval(before, low - slack, high + slack);
    room[i] = Room(model, i, view.values[i]);
    if (view.values[i] != before && i < model->mesh->owned)
      clipped += ShaleModelGasAt(model, i, before, &slope) -
                 ShaleModelGasAt(model, i, view.values[i], &slope);
  }
  PetscCall(FindShare(model, view.values, room, clipped, &share));
  for (PetscInt i = 0; i < model->mesh->local; i++) view.values[i] += share * room[i];
  PetscCall(PetscFree(room));
  PetscCall(ShaleModelTotals(model, view.values, totals));
  PetscCall(ShaleViewClose(&view));
  PetscFunctionReturn(PETSC_SUCCESS);
}
