#include "twogrid/matrix/sparse.h"

PetscErrorCode SparseCreate(PetscInt rows, PetscInt entries, Sparse *sparse)
{
  PetscFunctionBegin;
  sparse->rows = rows;
  PetscCall(PetscMalloc1(rows + 1, &sparse->start));
  PetscCall(PetscMalloc1(entries + 1, &sparse->column));
  PetscCall(PetscMalloc1(entries + 1, &sparse->value));
  sparse->start[0] = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SparseDestroy(Sparse *sparse)
{
  PetscFunctionBegin;
  PetscCall(PetscFree(sparse->start));
  PetscCall(PetscFree(sparse->column));
  PetscCall(PetscFree(sparse->value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each entry's place is the number of smaller columns, which takes no branch to find. */
CLONED static void SortShort(PetscInt length, PetscInt column[], PetscScalar value[])
{
  enum { SHORT_ROW = 64 };
  PetscInt old_column[SHORT_ROW];
  PetscScalar old_value[SHORT_ROW];

  for (PetscInt k = 0; k < length; k++) {
    old_column[k] = column[k];
    old_value[k] = value[k];
  }
  for (PetscInt k = 0; k < length; k++) {
    PetscInt place = 0;
    for (PetscInt m = 0; m < length; m++) place += old_column[m] < old_column[k];
    column[place] = old_column[k];
    value[place] = old_value[k];
  }
}

PetscErrorCode SparseSortRows(Sparse *sparse)
{
  PetscInt *column = sparse->column;
  PetscScalar *value = sparse->value;

  PetscFunctionBegin;
  for (PetscInt i = 0; i < sparse->rows; i++) {
    const PetscInt first = sparse->start[i], end = sparse->start[i + 1];
    PetscInt sorted = 1;
    for (PetscInt k = first + 1; k < end; k++) sorted &= column[k - 1] < column[k];
    if (sorted) continue;
    if (end - first <= 64) SortShort(end - first, column + first, value + first);
    else PetscCall(PetscSortIntWithScalarArray(end - first, column + first, value + first));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Moves the entries outside the range of columns to `outside`, and counts the others from it. */
static PetscErrorCode Divide(PetscInt first, PetscInt owned, Sparse *inside, Sparse *outside)
{
  PetscInt far = 0, near = 0;

  PetscFunctionBegin;
  for (PetscInt k = 0; k < inside->start[inside->rows]; k++)
    far += inside->column[k] < first || inside->column[k] >= first + owned;
  PetscCall(SparseCreate(inside->rows, far, outside));
  far = 0;
  for (PetscInt i = 0, k = 0; i < inside->rows; i++) {
    for (; k < inside->start[i + 1]; k++) {
      const PetscInt column = inside->column[k] - first;
      if (column >= 0 && column < owned) {
        inside->column[near] = column;
        inside->value[near++] = inside->value[k];
      } else {
        outside->column[far] = column + first;
        outside->value[far++] = inside->value[k];
      }
    }
    inside->start[i + 1] = near;
    outside->start[i + 1] = far;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The matrix frees the arrays when it goes. */
static PetscErrorCode HandOver(Sparse *sparse, const char part[], Mat matrix)
{
  void *arrays[] = {sparse->start, sparse->column, sparse->value};

  PetscFunctionBegin;
  for (int k = 0; k < 3; k++) {
    PetscContainer container;
    char name[32];

    PetscCall(PetscSNPrintf(name, sizeof name, "TwoGrid%s%d", part, k));
    PetscCall(PetscContainerCreate(PETSC_COMM_SELF, &container));
    PetscCall(PetscContainerSetPointer(container, arrays[k]));
    PetscCall(CompatContainerFreesPointer(container));
    PetscCall(PetscObjectCompose((PetscObject)matrix, name, (PetscObject)container));
    PetscCall(PetscContainerDestroy(&container));
  }
  *sparse = (Sparse){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SparseToMatrix(MPI_Comm comm, PetscInt owned_columns, Sparse *sparse, Mat *matrix)
{
  PetscMPIInt ranks;
  PetscInt end;
  Sparse far;

  PetscFunctionBegin;
  PetscCall(SparseSortRows(sparse));
  PetscCallMPI(MPI_Comm_size(comm, &ranks));
  if (ranks == 1)
    PetscCall(MatCreateSeqAIJWithArrays(comm, sparse->rows, owned_columns, sparse->start,
                                        sparse->column, sparse->value, matrix));
  else {
    PetscCallMPI(MPI_Scan(&owned_columns, &end, 1, MPIU_INT, MPI_SUM, comm));
    PetscCall(Divide(end - owned_columns, owned_columns, sparse, &far));
    PetscCall(MatCreateMPIAIJWithSplitArrays(
        comm, sparse->rows, owned_columns, PETSC_DETERMINE, PETSC_DETERMINE, sparse->start,
        sparse->column, sparse->value, far.start, far.column, far.value, matrix));
    PetscCall(HandOver(&far, "Far", *matrix));
  }
  PetscCall(HandOver(sparse, "Near", *matrix));
  PetscFunctionReturn(PETSC_SUCCESS);
}
