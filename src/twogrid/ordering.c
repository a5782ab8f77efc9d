#include "cholesky.h"

PetscErrorCode OrderUnknowns(const Pattern *pattern, PetscInt position[])
{
  const PetscInt n = pattern->size - pattern->kept;
  PetscInt *start, *column;
  const PetscInt *order;
  Mat graph;
  IS rows, columns;

  PetscFunctionBegin;
  for (PetscInt i = 0; i < pattern->size; i++) position[i] = i;
  if (n < 3) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscCalloc2(n + 2, &start, 2 * pattern->entries, &column));
  for (int pass = 0; pass < 2; pass++) {
    for (PetscInt e = 0; e < pattern->entries; e++) {
      const PetscInt i = pattern->row[e], j = pattern->column[e];
      if (i >= n || j >= n) continue;
      if (pass) column[start[i + 1]++] = j;
      else start[i + 2]++;
      if (i == j) continue;
      if (pass) column[start[j + 1]++] = i;
      else start[j + 2]++;
    }
    if (!pass) Accumulate(n, start + 1);
  }
  for (PetscInt i = 0; i < n; i++)
    PetscCall(PetscSortInt(start[i + 1] - start[i], column + start[i]));
  PetscCall(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, n, n, start, column, NULL, &graph));
  PetscCall(MatSetOption(graph, MAT_SYMMETRIC, PETSC_TRUE));
  PetscCall(MatGetOrdering(graph, getenv("ORD") ? getenv("ORD") : "nd", &rows, &columns));
  PetscCall(ISGetIndices(rows, &order));
  for (PetscInt i = 0; i < n; i++) position[order[i]] = i;
  PetscCall(ISRestoreIndices(rows, &order));
  PetscCall(ISDestroy(&rows));
  PetscCall(ISDestroy(&columns));
  PetscCall(MatDestroy(&graph));
  PetscCall(PetscFree2(start, column));
  PetscFunctionReturn(PETSC_SUCCESS);
}
