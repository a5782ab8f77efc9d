#include "fem/kernels/links.h"
#include "fem/ghosts.h"

PetscErrorCode ShaleLinksInit(const ShaleMesh *mesh, ShaleLinks *links)
{
  const PetscInt *first = mesh->first_unknown;

  PetscFunctionBeginUser;
  *links = (ShaleLinks){0};
  for (PetscInt v = 0; v < mesh->vertex_count; v++) {
    const PetscInt unknowns = first[v + 1] - first[v];

    links->count += unknowns * (unknowns - 1) / 2;
    links->widest = PetscMax(links->widest, unknowns);
  }
  PetscCall(PetscMalloc1(links->count, &links->ends));
  for (PetscInt v = 0, k = 0; v < mesh->vertex_count; v++)
    for (PetscInt high = first[v] + 1; high < first[v + 1]; high++)
      for (PetscInt low = first[v]; low < high; low++, k++) {
        links->ends[k][0] = low;
        links->ends[k][1] = high;
      }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleLinksClear(ShaleLinks *links)
{
  return PetscFree(links->ends);
}

PetscInt ShaleLinksFind(const ShaleLinks *links, PetscInt a, PetscInt b)
{
  const PetscInt low = PetscMin(a, b), high = PetscMax(a, b);
  PetscInt first = 0, end = links->count;

  while (first < end) {
    const PetscInt middle = first + (end - first) / 2;

    if (links->ends[middle][1] < high) first = middle + 1;
    else end = middle;
  }
  return first + low - links->ends[first][0];
}

/* The links whose ends lie equally far apart travel together, each as a value at its higher end. */
PetscErrorCode ShaleLinksSum(const ShaleMesh *mesh, const ShaleLinks *links, PetscReal weights[])
{
  PetscReal *values;
  PetscInt widest;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Allreduce(&links->widest, &widest, 1, MPIU_INT, MPI_MAX, mesh->comm));
  PetscCall(PetscCalloc1(mesh->local, &values));
  for (PetscInt apart = 1; apart < widest; apart++) {
    for (PetscInt k = 0; k < links->count; k++) values[links->ends[k][1]] = 0;
    for (PetscInt k = 0; k < links->count; k++)
      if (links->ends[k][1] - links->ends[k][0] == apart) values[links->ends[k][1]] = weights[k];
    PetscCall(ShaleGhostsCombine(mesh, ADD_VALUES, values));
    for (PetscInt k = 0; k < links->count; k++)
      if (links->ends[k][1] - links->ends[k][0] == apart) weights[k] = values[links->ends[k][1]];
  }
  PetscCall(PetscFree(values));
  PetscFunctionReturn(PETSC_SUCCESS);
}
