#include "stepping/band.h"
#include "twogrid/eigen/band.h"

#define NAME "banded Cholesky"
enum { MOST_ROWS = 5000, WIDEST = 64 };

typedef struct {
  Patch lower;     /* the reordered matrix; only its size, entries and diagonal are set */
  PetscInt *order; /* [size], the matrix's row for each of those */
  PetscInt *entries, *diagonals; /* where the matrix holds their values */
  Lanes *work;
  Band band;
} Factor;

static PetscErrorCode SetUp(PC pc)
{
  const PetscScalar *values;
  PetscInt negative;
  Factor *factor;
  Mat matrix;

  PetscFunctionBeginUser;
  PetscCall(PCShellGetContext(pc, &factor));
  PetscCall(PCGetOperators(pc, NULL, &matrix));
  PetscCall(MatSeqAIJGetArrayRead(matrix, &values));
  for (PetscInt i = 0; i < factor->lower.size; i++)
    factor->lower.diagonal[i] = values[factor->diagonals[i]];
  for (PetscInt k = 0; k < factor->lower.start[factor->lower.size]; k++)
    factor->lower.value[k] = values[factor->entries[k]];
  PetscCall(MatSeqAIJRestoreArrayRead(matrix, &values));
  PetscCall(BandFactor(&factor->band, &factor->lower, 0, &negative));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Apply(PC pc, Vec right, Vec solution)
{
  const PetscScalar *from;
  PetscScalar *to;
  Factor *factor;

  PetscFunctionBeginUser;
  PetscCall(PCShellGetContext(pc, &factor));
  PetscCall(VecGetArrayRead(right, &from));
  PetscCall(VecGetArrayWrite(solution, &to));
  for (PetscInt i = 0; i < factor->lower.size; i++) factor->work[i][0] = from[factor->order[i]];
  BandSolve(&factor->band, factor->work);
  for (PetscInt i = 0; i < factor->lower.size; i++) to[factor->order[i]] = factor->work[i][0];
  PetscCall(VecRestoreArrayWrite(solution, &to));
  PetscCall(VecRestoreArrayRead(right, &from));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Free(Factor *factor)
{
  Patch *lower = &factor->lower;

  PetscFunctionBeginUser;
  PetscCall(BandDestroy(&factor->band));
  PetscCall(PetscFree4(lower->start, lower->column, lower->value, lower->diagonal));
  PetscCall(PetscFree4(factor->order, factor->entries, factor->diagonals, factor->work));
  PetscCall(PetscFree(factor));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Destroy(PC pc)
{
  Factor *factor;

  PetscFunctionBeginUser;
  PetscCall(PCShellGetContext(pc, &factor));
  PetscCall(Free(factor));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Order(Mat matrix, PetscInt size, PetscInt order[], PetscInt place[])
{
  const PetscInt *rows;
  IS row_order, column_order;

  PetscFunctionBeginUser;
  PetscCall(MatGetOrdering(matrix, MATORDERINGRCM, &row_order, &column_order));
  PetscCall(ISGetIndices(row_order, &rows));
  for (PetscInt i = 0; i < size; i++) place[order[i] = rows[i]] = i;
  PetscCall(ISRestoreIndices(row_order, &rows));
  PetscCall(ISDestroy(&row_order));
  PetscCall(ISDestroy(&column_order));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Analyse(Mat matrix, Factor *factor, PetscInt *width)
{
  const PetscInt *start, *columns;
  Patch *lower = &factor->lower;
  PetscInt size, count = 0, *place;
  PetscBool done;

  PetscFunctionBeginUser;
  PetscCall(MatGetRowIJ(matrix, 0, PETSC_FALSE, PETSC_FALSE, &size, &start, &columns, &done));
  lower->size = size;
  PetscCall(PetscCalloc4(size + 1, &lower->start, start[size], &lower->column, start[size],
                         &lower->value, size, &lower->diagonal));
  PetscCall(PetscCalloc4(size, &factor->order, start[size], &factor->entries, size,
                         &factor->diagonals, size, &factor->work));
  PetscCall(PetscMalloc1(size, &place));
  PetscCall(Order(matrix, size, factor->order, place));
  for (PetscInt i = 0; i < size; lower->start[++i] = count)
    for (PetscInt k = start[factor->order[i]]; k < start[factor->order[i] + 1]; k++) {
      const PetscInt j = place[columns[k]];

      if (j == i) factor->diagonals[i] = k;
      if (j >= i) continue;
      *width = PetscMax(*width, i - j);
      lower->column[count] = j;
      factor->entries[count++] = k;
    }
  PetscCall(PetscFree(place));
  PetscCall(MatRestoreRowIJ(matrix, 0, PETSC_FALSE, PETSC_FALSE, &size, &start, &columns, &done));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleBandTry(PC pc, Mat matrix)
{
  PetscInt size, width = 0;
  Factor *factor;

  PetscFunctionBeginUser;
  PetscCall(MatGetSize(matrix, &size, NULL));
  if (size > MOST_ROWS) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscNew(&factor));
  PetscCall(Analyse(matrix, factor, &width));
  if (width > WIDEST) PetscFunctionReturn(Free(factor));
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PCShellSetName(pc, NAME));
  PetscCall(PCShellSetContext(pc, factor));
  PetscCall(PCShellSetSetUp(pc, SetUp));
  PetscCall(PCShellSetApply(pc, Apply));
  PetscCall(PCShellSetDestroy(pc, Destroy));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleBandIsAttached(PC pc, bool *attached)
{
  const char *name = NULL;
  PetscBool shell;

  PetscFunctionBeginUser;
  PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCSHELL, &shell));
  if (shell) PetscCall(PCShellGetName(pc, &name));
  *attached = name && !strcmp(name, NAME);
  PetscFunctionReturn(PETSC_SUCCESS);
}
