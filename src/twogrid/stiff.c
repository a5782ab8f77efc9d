#include "stiff.h"
#include "coarse.h"

static PetscErrorCode Mark(const Problem *problem, PetscReal ratio, Stiff *stiff)
{
  const Rows *rows = &problem->rows;

  PetscFunctionBegin;
  stiff->total = 0;
  for (PetscInt i = 0; i < rows->count; i++) {
    const Row row = RowsAt(rows, i);
    const PetscReal soft = problem->diagonal[i] / ratio;
    stiff->flag[i] = 0;
    for (PetscInt k = 0; k < row.length; k++) {
      const PetscReal other = problem->diagonal[row.column[k]];
      stiff->flag[i] |= other < soft && other > 0 && row.value[k] != 0;
    }
    stiff->total += stiff->flag[i];
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &stiff->total, 1, MPIU_INT, MPI_SUM, rows->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* An exact solve pays only for a thin set, so the ratio rises until the set is one. */
static PetscErrorCode MarkFew(Mat operator, Mat stiffness, PetscReal ratio, Stiff *stiff)
{
  Problem problem;
  PetscInt size;

  PetscFunctionBegin;
  PetscCall(MatGetSize(operator, & size, NULL));
  PetscCall(ProblemOpen(operator, stiffness, &problem));
  do {
    PetscCall(Mark(&problem, ratio, stiff));
    ratio *= 10;
  } while (stiff->total > PetscMax(0.4 * (double)size, 1000));
  PetscCall(ProblemClose(&problem));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Extract(const Rows *rows, Stiff *stiff)
{
  PetscInt *list, count = 0, interface;

  PetscFunctionBegin;
  for (PetscInt i = 0; i < rows->count; i++) count += stiff->flag[i];
  PetscCall(PetscMalloc1(count, &list));
  PetscCall(PetscMalloc1(count + 1, &stiff->x));
  for (PetscInt i = 0, k = 0; i < rows->count; i++)
    if (stiff->flag[i]) list[k++] = rows->first_row + i;
  PetscCall(ISCreateGeneral(rows->comm, count, list, PETSC_OWN_POINTER, &stiff->rows));
  PetscCall(MatCreateSubMatrix(rows->matrix, stiff->rows, stiff->rows, MAT_INITIAL_MATRIX,
                               &stiff->matrix));
  PetscCall(DirectInterfaceSize(stiff->matrix, &interface));
  if (interface <= LARGEST_INTERFACE)
    PetscCall(DirectAnalyse(stiff->matrix, (Pivoting){.least = 4e-16}, &stiff->direct));
  else {
    stiff->total = 0;
    PetscCall(PetscArrayzero(stiff->flag, rows->count));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode StiffCreate(Mat operator, Mat stiffness, PetscReal ratio, Stiff *stiff)
{
  Rows rows;

  PetscFunctionBegin;
  *stiff = (Stiff){0};
  PetscCall(RowsOpen(operator, & rows));
  PetscCall(PetscCalloc1(rows.count + rows.ghosts + 1, &stiff->flag));
  if (ratio > 0) PetscCall(MarkFew(operator, stiffness, ratio, stiff));
  if (stiff->total) PetscCall(Extract(&rows, stiff));
  PetscCall(RowsShare(&rows, MPI_INT, stiff->flag));
  PetscCall(RowsClose(&rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode StiffFactor(Stiff *stiff, Mat operator)
{
  PetscFunctionBegin;
  if (!stiff->total) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(
      MatCreateSubMatrix(operator, stiff->rows, stiff->rows, MAT_REUSE_MATRIX, &stiff->matrix));
  PetscCall(DirectFactor(&stiff->direct, stiff->matrix));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode StiffSolve(const Stiff *stiff)
{
  PetscFunctionBegin;
  if (!stiff->total) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(EventBegin(EVENT_BLOCK_SOLVE));
  PetscCall(DirectSolve(&stiff->direct, stiff->x, stiff->x));
  PetscCall(EventEnd(EVENT_BLOCK_SOLVE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode StiffDestroy(Stiff *stiff)
{
  PetscFunctionBegin;
  PetscCall(PetscFree(stiff->flag));
  PetscCall(PetscFree(stiff->x));
  PetscCall(ISDestroy(&stiff->rows));
  PetscCall(MatDestroy(&stiff->matrix));
  PetscCall(DirectDestroy(&stiff->direct));
  PetscFunctionReturn(PETSC_SUCCESS);
}
