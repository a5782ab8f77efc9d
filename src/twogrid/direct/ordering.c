#include "twogrid/direct/cholesky.h"

/* The graph of the first n unknowns. The matrix uses the arrays, which the caller frees. */
static PetscErrorCode CreateGraph(const Pattern *pattern, PetscInt n, PetscInt **start,
                                  PetscInt **column, Mat *graph)
{
  PetscFunctionBegin;
  PetscCall(PetscCalloc2(n + 2, start, 2 * pattern->entries, column));
  PetscInt *next = *start + 1;
  for (int filling = 0; filling < 2; filling++) {
    for (PetscInt e = 0; e < pattern->entries; e++) {
      const PetscInt end[2] = {pattern->row[e], pattern->column[e]};
      for (int k = 0; k <= (end[0] != end[1]) && end[0] < n && end[1] < n; k++) {
        if (filling) (*column)[next[end[k]]++] = end[1 - k];
        else next[end[k] + 1]++;
      }
    }
    if (!filling) Accumulate(n, next);
  }
  /* The entries came by rows of the lower triangle, which leaves each row sorted. */
  PetscCall(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, n, n, *start, *column, NULL, graph));
  PetscCall(MatSetOption(*graph, MAT_SYMMETRIC, PETSC_TRUE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OrderUnknowns(const Pattern *pattern, PetscInt position[])
{
  /* On these matrices minimum degree fills less than the nested dissection built into PETSc. */
  const char *method = PetscDefined(HAVE_SUITESPARSE) ? "amd" : "nd";
  const PetscInt n = pattern->size - pattern->kept, *order;
  PetscInt *start, *column;
  IS rows, columns;
  Mat graph;

  PetscFunctionBegin;
  for (PetscInt i = 0; i < pattern->size; i++) position[i] = i;
  if (n < 3) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(CreateGraph(pattern, n, &start, &column, &graph));
  PetscCall(MatGetOrdering(graph, method, &rows, &columns));
  PetscCall(ISGetIndices(rows, &order));
  for (PetscInt i = 0; i < n; i++) position[order[i]] = i;
  PetscCall(ISRestoreIndices(rows, &order));
  PetscCall(ISDestroy(&rows));
  PetscCall(ISDestroy(&columns));
  PetscCall(MatDestroy(&graph));
  PetscCall(PetscFree2(start, column));
  PetscFunctionReturn(PETSC_SUCCESS);
}
