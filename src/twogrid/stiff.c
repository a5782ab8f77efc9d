#include "stiff.h"
#include "coarse.h"

/* The least diagonal within two edges of each local row: one to the fracture's twin, which a large
   transfer makes stiff too, and one more to the rock. The caller frees *softest. */
static PetscErrorCode FindSoftest(const Problem *problem, PetscReal **softest)
{
  const Rows *rows = &problem->rows;
  PetscReal *near;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(rows->count + rows->ghosts + 1, &near));
  PetscCall(PetscMalloc1(rows->count, softest));
  for (int edges = 1; edges <= 2; edges++) {
    const PetscReal *from = edges == 1 ? problem->diagonal : near;
    for (PetscInt i = 0; i < rows->count; i++) {
      const Row row = RowsAt(rows, i);
      PetscReal least = PETSC_MAX_REAL;
      for (PetscInt k = 0; k < row.length; k++)
        if (row.value[k] != 0 && from[row.column[k]] > 0)
          least = PetscMin(least, from[row.column[k]]);
      (edges == 1 ? near : *softest)[i] = least;
    }
    if (edges == 1) PetscCall(RowsShare(rows, MPIU_REAL, near));
  }
  PetscCall(PetscFree(near));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* An exact solve pays only for a thin set, so the ratio rises until the set is one. */
static PetscErrorCode MarkFew(Mat operator, Mat stiffness, PetscReal ratio, Stiff *stiff)
{
  const PetscReal factors[] = {1, 10, 1e3, 1e6, INFINITY};
  PetscBool thin = PETSC_FALSE;
  PetscReal *softest, tie;
  Problem problem;

  PetscFunctionBegin;
  PetscCall(ProblemOpen(operator, stiffness, &problem));
  PetscCall(FindSoftest(&problem, &softest));
  for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(factors) && !thin; k++) {
    stiff->total = 0;
    for (PetscInt i = 0; i < problem.rows.count; stiff->total += stiff->flag[i++])
      stiff->flag[i] = problem.diagonal[i] / (ratio * factors[k]) > softest[i] ||
                       ProblemTiedNeighbour(&problem, i, &tie) >= 0;
    PetscCall(ProblemIsThin(&problem, &stiff->total, &thin));
  }
  if (!thin) stiff->total = 0;
  PetscCall(PetscFree(softest));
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
