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
  Unscale(modes, patch);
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
