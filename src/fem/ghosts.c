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
  ShaleView view;
  Vec vector;

  PetscFunctionBeginUser;
  PetscCall(ShaleMeshCreateVector(mesh, &vector));
  PetscCall(ShaleViewOpen(vector, &view));
  PetscCall(PetscArraycpy(view.values, values, mesh->local));
  PetscCall(ShaleViewClose(&view));
  PetscCall(VecGhostUpdateBegin(vector, mode, SCATTER_REVERSE));
  PetscCall(VecGhostUpdateEnd(vector, mode, SCATTER_REVERSE));
  PetscCall(ShaleGhostsUpdate(vector));
  PetscCall(ShaleViewOpen(vector, &view));
  PetscCall(PetscArraycpy(values, view.values, mesh->local));
  PetscCall(ShaleViewClose(&view));
  PetscCall(VecDestroy(&vector));
  PetscFunctionReturn(PETSC_SUCCESS);
}
