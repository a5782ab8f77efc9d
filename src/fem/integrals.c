#include "fem/integrals.h"
#include "fem/geometry/simplex.h"

PetscErrorCode ShaleIntegralsGet(const ShaleMesh *mesh, ShaleIntegrals *existing,
                                 ShaleIntegrals **integrals)
{
  PetscFunctionBeginUser;
  if (existing && existing->mesh != mesh) existing = NULL;
  *integrals = existing;
  if (!existing) PetscCall(PetscNew(integrals));
  ++(*integrals)->users;
  (*integrals)->mesh = mesh;
  if (!existing) PetscCall(ShaleGraphInit(mesh, &(*integrals)->graph));
  if (!existing) PetscCall(ShaleLinksInit(mesh, &(*integrals)->links));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleIntegralsRelease(ShaleIntegrals **released)
{
  ShaleIntegrals *integrals = *released;

  PetscFunctionBeginUser;
  *released = NULL;
  if (!integrals || --integrals->users) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleGraphClear(&integrals->graph));
  PetscCall(ShaleLinksClear(&integrals->links));
  PetscCall(PetscFree3(integrals->stiffness, integrals->mass, integrals->volume));
  PetscCall(PetscFree(integrals));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleIntegralsCompute(const ShaleMesh *mesh, ShaleIntegrals *integrals)
{
  const ShaleGraph *graph = &integrals->graph;
  const PetscInt corners = mesh->cells.corners;
  ShaleSimplex cell;

  PetscFunctionBeginUser;
  if (integrals->volume) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscCalloc3(graph->size, &integrals->stiffness, graph->size, &integrals->mass,
                         mesh->local, &integrals->volume));
  for (PetscInt c = 0; c < mesh->cells.count; c++) {
    ShaleSimplexOf(mesh, &mesh->cells, c, &cell);
    for (PetscInt a = 0; a < corners; a++) {
      integrals->volume[cell.unknowns[a]] += cell.measure / (PetscReal)corners;
      for (PetscInt b = 0; b < a; b++) {
        const size_t there = ShaleGraphFind(graph, cell.unknowns[a], cell.unknowns[b]);
        const size_t back = ShaleGraphFind(graph, cell.unknowns[b], cell.unknowns[a]);

        integrals->stiffness[back] = integrals->stiffness[there] -=
            cell.measure * ShaleDot(cell.gradients[a], cell.gradients[b]);
        integrals->mass[back] = integrals->mass[there] -=
            cell.measure / (PetscReal)(corners * (corners + 1));
      }
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
