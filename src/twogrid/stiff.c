#include "stiff.h"
#include "coarse.h"

/* Returns how many local rows are marked. */
static PetscInt Mark(const Problem *problem, PetscReal ratio, int flag[])
{
  PetscInt count = 0;

  for (PetscInt i = 0; i < problem->rows.count; count += flag[i++]) {
    PetscReal tie;
    flag[i] = ProblemTiedNeighbour(problem, i, &tie) >= 0;
    const Row row = RowsAt(&problem->rows, i);
    const PetscReal soft = problem->diagonal[i] / ratio;
    for (PetscInt k = 0; k < row.length; k++) {
      const PetscReal other = problem->diagonal[row.column[k]];
      flag[i] |= other < soft && other > 0 && row.value[k] != 0;
    }
  }
  return count;
}

/* An exact solve pays only for a thin set, so the ratio rises until the set is one. */
static PetscErrorCode MarkFew(Mat operator, Mat stiffness, PetscReal ratio, Stiff *stiff)
{
  const PetscReal factors[] = {1, 10, 1e3, 1e6, INFINITY};
  PetscBool thin = PETSC_FALSE;
  Problem problem;

  PetscFunctionBegin;
  PetscCall(ProblemOpen(operator, stiffness, &problem));
  for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(factors) && !thin; k++) {
    stiff->total = Mark(&problem, ratio * factors[k], stiff->flag);
    PetscCall(ProblemIsThin(&problem, &stiff->total, &thin));
  }
  if (!thin) stiff->total = 0;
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
  else stiff->total = 0;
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
  if (!stiff->total) PetscCall(PetscArrayzero(stiff->flag, rows.count));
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
