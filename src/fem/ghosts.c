#include "fem/ghosts.h"

PetscErrorCode ShaleViewOpen(Vec vector, ShaleView *view)
{
  PetscFunctionBeginUser;
  view->vector = vector;
  PetscCall(VecGhostGetLocalForm(vector, &view->local));
  PetscCall(VecGetArray(view->local, &view->values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleViewClose(ShaleView *view)
{
  PetscFunctionBeginUser;
  PetscCall(VecRestoreArray(view->local, &view->values));
  PetscCall(VecGhostRestoreLocalForm(view->vector, &view->local));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleGhostsUpdate(Vec vector)
{
  PetscFunctionBeginUser;
  PetscCall(VecGhostUpdateBegin(vector, INSERT_VALUES, SCATTER_FORWARD));
  PetscCall(VecGhostUpdateEnd(vector, INSERT_VALUES, SCATTER_FORWARD));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleGhostsCombine(const ShaleMesh *mesh, InsertMode mode, PetscReal values[])
{
  MPI_Op operation = mode == MAX_VALUES ? MPIU_MAX : MPIU_SUM;

  PetscFunctionBeginUser;
  PetscCall(PetscSFReduceBegin(mesh->halo, MPIU_REAL, values, values, operation));
  PetscCall(PetscSFReduceEnd(mesh->halo, MPIU_REAL, values, values, operation));
  PetscCall(PetscSFBcastBegin(mesh->halo, MPIU_REAL, values, values, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(mesh->halo, MPIU_REAL, values, values, MPI_REPLACE));
  PetscFunctionReturn(PETSC_SUCCESS);
}
