#include "twogrid/eigen/modes.h"

static PetscErrorCode Reserve(Modes *modes, const Patch *patch, PetscInt count)
{
  PetscFunctionBegin;
  modes->count = count = PetscMin(count, patch->size);
  PetscCall(BufferReserve(&modes->result, sizeof(double) * count * (patch->size + 1)));
  modes->values = modes->result.data;
  modes->vectors = modes->values + count;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void Unscale(Modes *modes, const Patch *patch)
{
  for (PetscInt m = 0; m < modes->count; m++) {
    double *psi = modes->vectors + (size_t)m * patch->size, largest = 0;
    for (PetscInt i = 0; i < patch->size; i++) {
      psi[i] /= patch->root[i];
      if (fabs(psi[i]) > fabs(largest)) largest = psi[i];
    }
    const double scale = largest != 0 ? 1 / largest : 0;
    for (PetscInt i = 0; i < patch->size; i++) psi[i] *= scale;
  }
}

/* Turns modes t and m so that the second vanishes at row `pivot`. */
static void Turn(size_t n, size_t pivot, double first[restrict], double second[restrict])
{
  const double length = hypot(first[pivot], second[pivot]);

  if (!(length > 0)) return;
  const double cosine = first[pivot] / length, sine = second[pivot] / length;
  for (size_t i = 0; i < n; i++) {
    const double turned = cosine * first[i] + sine * second[i];
    second[i] = cosine * second[i] - sine * first[i];
    first[i] = turned;
  }
}

/* A QR factorisation with pivoting picks a row for each mode, and the modes are combined to be one
   at their own row and zero at the others'. As their span holds the constant, they then sum to one.
 */
static void Localise(Modes *modes, const Patch *patch)
{
  const size_t n = patch->size, count = modes->count;
  double *u = modes->vectors, *scale = modes->values;

  for (size_t t = 0; t < count; t++) {
    double *own = u + t * n, largest = -1;
    size_t pivot = 0;
    for (size_t i = 0; i < n; i++) {
      double squares = 0;
      for (size_t m = t; m < count; m++) squares += u[m * n + i] * u[m * n + i];
      if (squares > largest) pivot = i;
      largest = PetscMax(largest, squares);
    }
    for (size_t m = t + 1; m < count; m++) Turn(n, pivot, own, u + m * n);
    for (size_t m = 0; m < t; m++) {
      const double factor = u[m * n + pivot] / own[pivot];
      for (size_t i = 0; i < n; i++) u[m * n + i] -= factor * own[i];
    }
    scale[t] = patch->root[pivot] / own[pivot];
  }
  for (size_t m = 0; m < count; m++)
    for (size_t i = 0; i < n; i++) u[m * n + i] *= scale[m] / patch->root[i];
}

PetscErrorCode ModesSelect(Modes *modes, const Patch *patch)
{
  const Settings *settings = modes->settings;
  const int slepc = settings->eigensolver == EIGENSOLVER_SLEPC;
  PetscInt below = -1, count = settings->modes;

  PetscFunctionBegin;
  if (!count) {
    PetscCall(BandFactor(&modes->band, patch, modes->threshold, &below));
    count = PetscMax(below, 1);
  }
  PetscCall(Reserve(modes, patch, count + settings->extra_modes));
  if (modes->count == 1) { /* the rows sum to zero, so the lowest mode is the constant */
    modes->values[0] = 0;
    for (PetscInt i = 0; i < patch->size; i++) modes->vectors[i] = 1;
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  /* More steps sharpen the modes, but save no iterations of the outer solver. */
  if (!slepc) PetscCall(ModesBySubspace(modes, patch, modes->count + 2, 3));
  else if (patch->size > 4 * modes->count + 32) PetscCall(ModesBySlepc(modes, patch, below));
  else PetscCall(ModesBySubspace(modes, patch, patch->size, 0));
  if (modes->localise) Localise(modes, patch);
  else Unscale(modes, patch);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ModesCompute(Modes *modes, const Patch *patch, PetscInt count)
{
  PetscFunctionBegin;
  PetscCall(Reserve(modes, patch, count));
  PetscCall(ModesBySubspace(modes, patch, 2 * modes->count + PANEL, 20));
  Unscale(modes, patch);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ModesDestroy(Modes *modes)
{
  PetscFunctionBegin;
  PetscCall(BandDestroy(&modes->band));
  PetscCall(EPSDestroy(&modes->eps));
  PetscCall(BufferFree(&modes->work));
  PetscCall(BufferFree(&modes->noise));
  PetscCall(BufferFree(&modes->result));
  PetscFunctionReturn(PETSC_SUCCESS);
}
