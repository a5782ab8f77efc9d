#include "twogrid/repair/order.h"

static const double most_gathered_entries = 2e8;

/* Lists the rows of a sequential matrix, counted from `first`, one component after another. */
static PetscErrorCode SearchBreadthFirst(Mat block, PetscInt first, PetscInt list[])
{
  PetscInt tail = 0;
  char *listed;
  Rows rows;

  PetscFunctionBegin;
  PetscCall(RowsOpen(block, &rows));
  PetscCall(PetscCalloc1(rows.count + 1, &listed));
  for (PetscInt head = 0, seed = 0; head < rows.count; head++) {
    if (head == tail) {
      while (listed[seed]) seed++;
      listed[list[tail++] = seed] = 1;
    }
    if (head + 16 < tail) __builtin_prefetch(&rows.start[0][list[head + 16]]);
    if (head + 8 < tail) __builtin_prefetch(&rows.column[0][rows.start[0][list[head + 8]]]);
    const Row row = RowsAt(&rows, list[head]);
    for (PetscInt k = 0; k < row.length; k++)
      if (!listed[row.column[k]]) listed[list[tail++] = row.column[k]] = 1;
    list[head] += first;
  }
  PetscCall(PetscFree(listed));
  PetscCall(RowsClose(&rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SearchOnFirstRank(Mat matrix, PetscLayout layout, PetscInt list[])
{
  PetscInt *whole;
  PetscSFNode *source;
  PetscMPIInt rank;
  PetscSF spread;
  Mat *gathered;
  IS all;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(layout->comm, &rank));
  const PetscInt size = rank ? 0 : layout->N;
  PetscCall(ISCreateStride(PETSC_COMM_SELF, size, 0, 1, &all));
  PetscCall(MatCreateSubMatrices(matrix, 1, &all, &all, MAT_INITIAL_MATRIX, &gathered));
  PetscCall(PetscMalloc1(size + 1, &whole));
  PetscCall(SearchBreadthFirst(gathered[0], 0, whole));
  PetscCall(MatDestroySubMatrices(1, &gathered));
  PetscCall(ISDestroy(&all));
  PetscCall(PetscMalloc1(layout->n, &source));
  for (PetscInt i = 0; i < layout->n; i++) source[i] = (PetscSFNode){0, layout->rstart + i};
  PetscCall(PetscSFCreate(layout->comm, &spread));
  PetscCall(
      PetscSFSetGraph(spread, size, layout->n, NULL, PETSC_OWN_POINTER, source, PETSC_OWN_POINTER));
  PetscCall(HaloSend(spread, MPIU_INT, whole, list));
  PetscCall(PetscSFDestroy(&spread));
  PetscCall(PetscFree(whole));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OrderCreate(Mat matrix, PetscBool global, Order *order)
{
  PetscLayout layout;
  PetscInt *list;
  MatInfo info;
  Mat block;

  PetscFunctionBegin;
  PetscCall(MatGetLayouts(matrix, &layout, NULL));
  PetscCall(MatGetInfo(matrix, MAT_GLOBAL_SUM, &info));
  PetscCall(MatGetDiagonalBlock(matrix, &block));
  PetscCall(PetscMalloc1(layout->n + 1, &list));
  order->global = (PetscBool)(global && info.nz_used <= most_gathered_entries);
  if (order->global) PetscCall(SearchOnFirstRank(matrix, layout, list));
  else PetscCall(SearchBreadthFirst(block, layout->rstart, list));
  PetscCall(PetscSFCreate(layout->comm, &order->moves));
  PetscCall(PetscSFSetGraphLayout(order->moves, layout, layout->n, NULL, PETSC_COPY_VALUES, list));
  PetscCall(ISCreateGeneral(layout->comm, layout->n, list, PETSC_OWN_POINTER, &order->old));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OrderMove(const Order *order, MPI_Datatype type, PetscInt width, const void *items,
                         void *moved)
{
  MPI_Datatype row;
  PetscInt rows;
  int size;

  PetscFunctionBegin;
  PetscCall(ISGetLocalSize(order->old, &rows));
  PetscCallMPI(MPI_Type_contiguous((int)width, type, &row));
  PetscCallMPI(MPI_Type_commit(&row));
  PetscCallMPI(MPI_Type_size(row, &size));
  PetscCall(PetscMalloc((size_t)size * (rows + 1), moved));
  PetscCall(HaloSend(order->moves, row, items, *(void **)moved));
  PetscCallMPI(MPI_Type_free(&row));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OrderRestoreRows(const Order *order, Mat matrix, Mat *restored)
{
  PetscInt first, end, *own, *place;
  IS rows;

  PetscFunctionBegin;
  PetscCall(MatGetOwnershipRange(matrix, &first, &end));
  PetscCall(PetscMalloc1(end - first + 1, &own));
  PetscCall(PetscMalloc1(end - first + 1, &place));
  for (PetscInt i = first; i < end; i++) own[i - first] = i;
  PetscCall(PetscSFReduceBegin(order->moves, MPIU_INT, own, place, MPI_REPLACE));
  PetscCall(PetscSFReduceEnd(order->moves, MPIU_INT, own, place, MPI_REPLACE));
  PetscCall(PetscFree(own));
  PetscCall(ISCreateGeneral(PetscObjectComm((PetscObject)matrix), end - first, place,
                            PETSC_OWN_POINTER, &rows));
  PetscCall(MatCreateSubMatrix(matrix, rows, NULL, MAT_INITIAL_MATRIX, restored));
  PetscCall(ISDestroy(&rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OrderDestroy(Order *order)
{
  PetscFunctionBegin;
  PetscCall(ISDestroy(&order->old));
  PetscCall(PetscSFDestroy(&order->moves));
  PetscFunctionReturn(PETSC_SUCCESS);
}
