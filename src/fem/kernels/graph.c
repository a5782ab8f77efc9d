#include "fem/kernels/graph.h"

/* Each row's neighbours, sorted, in room for the most that it can have. */
typedef struct {
  size_t *start;
  int32_t *count, *neighbours;
} Rows;

/* Drops a row's repeats, and sorts the rest. seen has 1 + the last row that had each column. */
static void Tidy(Rows *rows, int32_t row, int32_t seen[])
{
  int32_t *neighbours = &rows->neighbours[rows->start[row]], count = 0;

  for (int32_t k = 0; k < rows->count[row]; k++) {
    const int32_t column = neighbours[count] = neighbours[k];

    count += seen[column] != row + 1;
    seen[column] = row + 1;
  }
  for (int32_t k = 1; k < count; k++) {
    const int32_t column = neighbours[k];
    int32_t place = k;

    for (; place && neighbours[place - 1] > column; place--)
      neighbours[place] = neighbours[place - 1];
    neighbours[place] = column;
  }
  rows->count[row] = count;
}

static PetscErrorCode FindNeighbours(const ShaleMesh *mesh, Rows *rows)
{
  const ShaleSimplices *lists[2] = {&mesh->cells, &mesh->fractures};
  PetscInt unknowns[4];
  int32_t *seen;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc2(mesh->local + 1, &rows->start, mesh->local, &rows->count));
  for (int l = 0; l < 2; l++)
    for (PetscInt s = 0, corners = lists[l]->corners; s < lists[l]->count; s++) {
      ShaleMeshUnknownsOf(mesh, lists[l], s, unknowns);
      for (PetscInt a = 0; a < corners; a++) rows->start[unknowns[a] + 1] += corners - 1;
    }
  for (PetscInt i = 0; i < mesh->local; i++) rows->start[i + 1] += rows->start[i];
  PetscCall(PetscMalloc1(rows->start[mesh->local], &rows->neighbours));
  for (int l = 0; l < 2; l++)
    for (PetscInt s = 0, corners = lists[l]->corners; s < lists[l]->count; s++) {
      ShaleMeshUnknownsOf(mesh, lists[l], s, unknowns);
      for (PetscInt a = 0; a < corners; a++)
        for (PetscInt b = 0; b < corners; b++)
          if (a != b)
            rows->neighbours[rows->start[unknowns[a]] + rows->count[unknowns[a]]++] =
                (int32_t)unknowns[b];
    }
  PetscCall(PetscCalloc1(mesh->local, &seen));
  for (int32_t i = 0; i < mesh->local; i++) Tidy(rows, i, seen);
  PetscCall(PetscFree(seen));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleGraphInit(const ShaleMesh *mesh, ShaleGraph *graph)
{
  const PetscInt slices = (mesh->local + SHALE_SLICE - 1) / SHALE_SLICE;
  Rows rows;

  PetscFunctionBeginUser;
  PetscCheck((double)mesh->local < INT32_MAX, PETSC_COMM_SELF, PETSC_ERR_USER_INPUT,
             "one rank holds over two billion unknowns; use more ranks");
  *graph = (ShaleGraph){.rows = mesh->local, .simd = ShaleSimdDetect()};
  PetscCall(FindNeighbours(mesh, &rows));
  PetscCall(PetscCalloc1(slices + 1, &graph->start));
  for (PetscInt s = 0; s < slices; s++) {
    PetscInt width = 0;

    for (PetscInt i = s * SHALE_SLICE; i < PetscMin((s + 1) * SHALE_SLICE, mesh->local); i++)
      width = PetscMax(width, rows.count[i]);
    graph->start[s + 1] = graph->start[s] + (size_t)width * SHALE_SLICE;
    graph->widest = PetscMax(graph->widest, width);
  }
  graph->size = graph->start[slices];
  PetscCall(PetscCalloc1(graph->size, &graph->columns));
  for (PetscInt i = 0; i < mesh->local; i++) {
    int32_t k = 0;

    for (size_t entry = ShaleGraphFirst(graph, i); entry < ShaleGraphEnd(graph, i);
         entry += SHALE_SLICE, k++)
      graph->columns[entry] = k < rows.count[i] ? rows.neighbours[rows.start[i] + k] : (int32_t)i;
  }
  PetscCall(PetscFree(rows.neighbours));
  PetscCall(PetscFree2(rows.start, rows.count));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleGraphClear(ShaleGraph *graph)
{
  PetscFunctionBeginUser;
  PetscCall(PetscFree(graph->start));
  PetscCall(PetscFree(graph->columns));
  PetscFunctionReturn(PETSC_SUCCESS);
}
