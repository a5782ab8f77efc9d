#include "mesh/moved.h"
#include "base/error.h"
#include "mesh/serial/curve.h"

typedef struct {
  double point[3];
  size_t vertex;
} Vertex;

static int Compare(const void *a, const void *b)
{
  return ShalePointsCompare(3, ((const Vertex *)a)->point, ((const Vertex *)b)->point);
}

/* The vertices of cells, which have distinct places, sorted by those. */
static PetscErrorCode SortVertices(const ShaleMeshArrays *arrays, size_t *count, Vertex **sorted)
{
  const size_t dim = (size_t)arrays->dim;
  bool *listed;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(arrays->vertex_count, sorted));
  PetscCall(PetscCalloc1(arrays->vertex_count, &listed));
  for (size_t i = 0; i < arrays->cell_count * (dim + 1); i++) {
    const size_t vertex = (size_t)arrays->cells[i];

    if (listed[vertex]) continue;
    listed[vertex] = true;
    (*sorted)[*count].vertex = vertex;
    memcpy((*sorted)[(*count)++].point, arrays->coordinates + vertex * dim, dim * sizeof(double));
  }
  qsort(*sorted, *count, sizeof **sorted, Compare);
  PetscCall(PetscFree(listed));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleMovedMeshInit(const ShaleMesh *mesh, const ShaleMeshArrays *from,
                                  const ShaleMeshArrays *to, ShaleMesh *moved)
{
  const size_t dim = (size_t)mesh->dim;
  ShaleMessage message = {""};
  Vertex *sorted;
  size_t count = 0;

  PetscFunctionBeginUser;
  *moved = *mesh;
  PetscCall(PetscMalloc1(mesh->local * dim, &moved->coordinates));
  PetscCall(SortVertices(from, &count, &sorted));
  for (size_t i = 0; i < (size_t)mesh->local; i++) {
    Vertex key = {{0}, 0};
    const Vertex *found;

    memcpy(key.point, mesh->coordinates + i * dim, dim * sizeof(double));
    found = bsearch(&key, sorted, count, sizeof key, Compare);
    if (found)
      memcpy(moved->coordinates + i * dim, to->coordinates + found->vertex * dim,
             dim * sizeof(double));
    else ShaleFail(&message, "the vertices of a mesh that was refined or scaled cannot be moved");
  }
  for (size_t k = 0; k < count; k++)
    for (size_t d = 0; d < dim; d++) {
      const double place = to->coordinates[sorted[k].vertex * dim + d];

      moved->lower[d] = k ? fmin(moved->lower[d], place) : place;
      moved->upper[d] = k ? fmax(moved->upper[d], place) : place;
    }
  PetscCall(PetscFree(sorted));
  PetscCall(ShaleRaise(mesh->comm, &message));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleMovedMeshClear(ShaleMesh *moved)
{
  return PetscFree(moved->coordinates);
}
