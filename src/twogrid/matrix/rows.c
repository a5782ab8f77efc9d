#include "twogrid/matrix/rows.h"

PetscErrorCode RowsOpen(Mat matrix, Rows *rows)
{
  PetscBool parallel, done;
  PetscInt n;

  PetscFunctionBegin;
  *rows = (Rows){.matrix = matrix, .part = {matrix}};
  PetscCall(PetscObjectGetComm((PetscObject)matrix, &rows->comm));
  PetscCall(MatGetLocalSize(matrix, &rows->count, &rows->owned_columns));
  PetscCall(MatGetOwnershipRange(matrix, &rows->first_row, NULL));
  PetscCall(MatGetOwnershipRangeColumn(matrix, &rows->first_column, NULL));
  PetscCall(PetscObjectBaseTypeCompare((PetscObject)matrix, MATMPIAIJ, &parallel));
  if (parallel) {
    PetscCall(MatMPIAIJGetSeqAIJ(matrix, &rows->part[0], &rows->part[1], &rows->ghost_column));
    PetscCall(MatGetSize(rows->part[1], NULL, &rows->ghosts));
  }
  for (int p = 0; p < 2 && rows->part[p]; p++) {
    PetscCall(MatGetRowIJ(rows->part[p], 0, PETSC_FALSE, PETSC_FALSE, &n, &rows->start[p],
                          &rows->column[p], &done));
    PetscCall(MatSeqAIJGetArrayRead(rows->part[p], &rows->value[p]));
  }
  const PetscInt longest = parallel ? RowsLongest(rows) : 0;
  PetscCall(PetscMalloc2(longest, &rows->joined_column, longest, &rows->joined_value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RowsClose(Rows *rows)
{
  PetscBool done;
  PetscInt n;

  PetscFunctionBegin;
  for (int p = 0; p < 2 && rows->part[p]; p++) {
    PetscCall(MatRestoreRowIJ(rows->part[p], 0, PETSC_FALSE, PETSC_FALSE, &n, &rows->start[p],
                              &rows->column[p], &done));
    PetscCall(MatSeqAIJRestoreArrayRead(rows->part[p], &rows->value[p]));
  }
  PetscCall(PetscFree2(rows->joined_column, rows->joined_value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

Row RowsJoin(const Rows *rows, PetscInt i)
{
  PetscInt length = 0;

  for (int p = 0; p < 2; p++)
    for (PetscInt k = rows->start[p][i]; k < rows->start[p][i + 1]; k++) {
      rows->joined_column[length] = rows->column[p][k] + p * rows->owned_columns;
      rows->joined_value[length++] = rows->value[p][k];
    }
  return (Row){length, rows->joined_column, rows->joined_value};
}

PetscErrorCode RowsCreateHalo(const Rows *rows, PetscSF *halo)
{
  PetscLayout columns;

  PetscFunctionBegin;
  PetscCall(MatGetLayouts(rows->matrix, NULL, &columns));
  PetscCall(PetscSFCreate(rows->comm, halo));
  PetscCall(PetscSFSetGraphLayout(*halo, columns, rows->ghosts, NULL, PETSC_COPY_VALUES,
                                  rows->ghost_column));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode HaloSend(PetscSF halo, MPI_Datatype type, const void *owned, void *ghosts)
{
  PetscFunctionBegin;
  PetscCall(PetscSFBcastBegin(halo, type, owned, ghosts, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(halo, type, owned, ghosts, MPI_REPLACE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode HaloRenumber(PetscSF halo, PetscInt length, const PetscInt place[],
                            PetscSF *renumbered)
{
  const PetscSFNode *owner;
  PetscSFNode *remote;
  PetscInt ghosts, *there;

  PetscFunctionBegin;
  PetscCall(PetscSFGetGraph(halo, NULL, &ghosts, NULL, &owner));
  PetscCall(PetscMalloc1(ghosts, &remote));
  PetscCall(PetscMalloc1(ghosts, &there));
  PetscCall(HaloSend(halo, MPIU_INT, place, there));
  for (PetscInt g = 0; g < ghosts; g++) remote[g] = (PetscSFNode){owner[g].rank, there[g]};
  PetscCall(PetscSFCreate(PetscObjectComm((PetscObject)halo), renumbered));
  PetscCall(PetscSFSetGraph(*renumbered, length, ghosts, NULL, PETSC_OWN_POINTER, remote,
                            PETSC_OWN_POINTER));
  PetscCall(PetscFree(there));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RowsShare(const Rows *rows, MPI_Datatype type, void *items)
{
  PetscSF halo;
  int size;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Type_size(type, &size));
  PetscCall(RowsCreateHalo(rows, &halo));
  PetscCall(HaloSend(halo, type, items, (char *)items + (size_t)size * rows->owned_columns));
  PetscCall(PetscSFDestroy(&halo));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscInt RowsLongest(const Rows *rows)
{
  PetscInt longest = 0;

  for (PetscInt i = 0; i < rows->count; i++) longest = PetscMax(longest, RowsLength(rows, i));
  return longest;
}
