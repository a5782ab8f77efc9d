#include "twogrid/cycle/stiff.h"
#include "twogrid/coarse/coarse.h"

/* Marks the rows that are stiff beside what their neighbours stand on, and lets them stand on that
   too. Returns how many are new. */
static PetscInt Spread(const Problem *problem, PetscReal ratio, const PetscReal ground[],
                       PetscReal next[], int flag[])
{
  PetscReal softest = PETSC_MAX_REAL;
  PetscInt added = 0;

  for (PetscInt j = 0; j < problem->rows.count + problem->rows.ghosts; j++)
    if (ground[j] > 0) softest = PetscMin(softest, ground[j]);
  for (PetscInt i = 0; i < problem->rows.count; i++) {
    if (flag[i] || !(problem->diagonal[i] / ratio > softest)) continue;
    const Row row = RowsAt(&problem->rows, i);
    PetscReal least = PETSC_MAX_REAL;
    for (PetscInt k = 0; k < row.length; k++)
      if (row.value[k] != 0 && ground[row.column[k]] > 0)
        least = PetscMin(least, ground[row.column[k]]);
    if (!(problem->diagonal[i] / ratio > least)) continue;
    next[i] = least;
    flag[i] = 1;
    added++;
  }
  return added;
}

/* A fracture row may meet the rock only through its twin, which a large transfer makes as stiff.
   One such row left to the sweeps would cut the fracture in two. */
static PetscErrorCode Mark(const Problem *problem, PetscReal ratio, Stiff *stiff)
{
  const Rows *rows = &problem->rows;
  PetscReal *ground, *next, tie;
  PetscInt added = 1;

  PetscFunctionBegin;
  PetscCall(PetscMalloc2(rows->count + rows->ghosts + 1, &ground, rows->count, &next));
  PetscCall(PetscArraycpy(next, problem->diagonal, rows->count));
  PetscCall(PetscArrayzero(stiff->flag, rows->count));
  for (int round = 0; round < 4 && added; round++) {
    PetscCall(PetscArraycpy(ground, next, rows->count));
    PetscCall(RowsShare(rows, MPIU_REAL, ground));
    added = Spread(problem, ratio, ground, next, stiff->flag);
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &added, 1, MPIU_INT, MPI_SUM, rows->comm));
  }
  stiff->total = 0;
  for (PetscInt i = 0; i < rows->count; stiff->total += stiff->flag[i++])
    stiff->flag[i] |= ProblemTiedNeighbour(problem, i, &tie) >= 0;
  PetscCall(PetscFree2(ground, next));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* An exact solve pays only for a thin set, so the ratio rises until the set is one. */
static PetscErrorCode MarkFew(Mat matrix, Mat stiffness, PetscReal ratio, Stiff *stiff)
{
  const PetscReal factors[] = {1, 10, 1e3, 1e6, INFINITY};
  PetscBool thin = PETSC_FALSE;
  Problem problem;

  PetscFunctionBegin;
  PetscCall(ProblemOpen(matrix, stiffness, &problem));
  for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(factors) && !thin; k++) {
    PetscCall(Mark(&problem, ratio * factors[k], stiff));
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

PetscErrorCode StiffCreate(Mat matrix, Mat stiffness, PetscReal ratio, Stiff *stiff)
{
  Rows rows;

  PetscFunctionBegin;
  *stiff = (Stiff){0};
  PetscCall(RowsOpen(matrix, &rows));
  PetscCall(PetscCalloc1(rows.count + rows.ghosts + 1, &stiff->flag));
  if (ratio > 0) PetscCall(MarkFew(matrix, stiffness, ratio, stiff));
  if (stiff->total) PetscCall(Extract(&rows, stiff));
  if (!stiff->total) PetscCall(PetscArrayzero(stiff->flag, rows.count));
  PetscCall(RowsShare(&rows, MPI_INT, stiff->flag));
  PetscCall(RowsClose(&rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode StiffFactor(Stiff *stiff, Mat matrix)
{
  PetscFunctionBegin;
  if (!stiff->total) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(MatCreateSubMatrix(matrix, stiff->rows, stiff->rows, MAT_REUSE_MATRIX, &stiff->matrix));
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
