#include "twogrid/repair/pairs.h"
#include "twogrid/matrix/sparse.h"

/* Sorts columns as RowsAt lists them in any matrix: the owned ones, then the others. */
static inline int64_t Key(const Rows *rows, Row row, PetscInt k)
{
  if (k == row.length) return INT64_MAX;
  const PetscInt j = row.column[k];
  return j < rows->count ? j : (int64_t)rows->count + rows->ghost_column[j - rows->count];
}

/* Also lists the global columns, unless `column` is NULL. */
static void MergeRows(const Rows *a, const Rows *transpose, Pairs *pairs, PetscInt column[])
{
  PetscInt used = pairs->start[0] = 0;

  for (PetscInt i = 0; i < a->count; pairs->start[++i] = used) {
    const Row row = RowsAt(a, i), mirror = RowsAt(transpose, i);
    int64_t own = i; /* until the diagonal is listed */

    for (PetscInt k = 0, m = 0; k < row.length || m < mirror.length || own == i; used++) {
      const int64_t left = Key(a, row, k), right = Key(transpose, mirror, m);
      const int64_t key = PetscMin(PetscMin(left, right), own);
      const double forward = left == key ? row.value[k++] : 0;
      const double backward = right == key ? mirror.value[m++] : 0;

      pairs->pair[used] = key == i ? (struct Pair){0, 0} : (struct Pair){forward, backward};
      if (column) column[used] = (PetscInt)(key < a->count ? key + a->first_row : key - a->count);
      if (key == i) own = INT64_MAX;
    }
  }
}

PetscErrorCode PairsOpen(Mat matrix, Mat *pattern, Pairs *pairs)
{
  Sparse both = {0};
  Rows a, mirror;
  Mat transpose;

  PetscFunctionBegin;
  PetscCall(MatTranspose(matrix, MAT_INITIAL_MATRIX, &transpose));
  PetscCall(RowsOpen(matrix, &a));
  PetscCall(RowsOpen(transpose, &mirror));
  const PetscInt n = a.count, room = RowsEntries(&a) + RowsEntries(&mirror) + n;
  PetscCall(PetscMalloc2(n + 1, &pairs->start, room + 1, &pairs->pair));
  if (!*pattern) PetscCall(SparseCreate(n, room, &both));
  MergeRows(&a, &mirror, pairs, both.column);
  PetscCall(RowsClose(&mirror));
  PetscCall(MatDestroy(&transpose));
  if (!*pattern) {
    PetscCall(PetscArraycpy(both.start, pairs->start, n + 1));
    PetscCall(PetscArrayzero(both.value, both.start[n]));
    PetscCall(SparseToMatrix(a.comm, n, &both, pattern));
  }
  PetscCall(RowsOpen(*pattern, &pairs->rows));
  PetscCall(RowsCreateHalo(&pairs->rows, &pairs->halo));
  PetscCall(PetscMalloc1(n + pairs->rows.ghosts + 1, &pairs->diagonal));
  for (PetscInt i = 0; i < n; i++) pairs->diagonal[i] = RowDiagonal(RowsAt(&a, i), i);
  PetscCall(HaloSend(pairs->halo, MPI_DOUBLE, pairs->diagonal, pairs->diagonal + n));
  PetscCall(RowsClose(&a));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PairsClose(Pairs *pairs)
{
  PetscFunctionBegin;
  PetscCall(RowsClose(&pairs->rows));
  PetscCall(PetscSFDestroy(&pairs->halo));
  PetscCall(PetscFree2(pairs->start, pairs->pair));
  PetscCall(PetscFree(pairs->diagonal));
  PetscFunctionReturn(PETSC_SUCCESS);
}
