#include "twogrid/cycle/stiff.h"

/* ground_j is the diagonal D_j for an ordinary row, and for a stiff one that of the soft row beside
   it. Marks row i as stiff if D_i > ratio min_j ground_j over its neighbours, and gives it that
   minimum in `next`. Returns how many rows are newly marked. */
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
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &stiff->total, 1, MPIU_INT, MPI_SUM, rows->comm));
  PetscCall(PetscFree2(ground, next));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Prepares the factorisation, unless its cost on some rank is out of proportion to the matrix. */
static PetscErrorCode Analyse(const Rows *rows, Stiff *stiff, int *affordable)
{
  PetscInt *list, count = 0, interface;
  double entries = (double)RowsEntries(rows);

  PetscFunctionBegin;
  for (PetscInt i = 0; i < rows->count; i++) count += stiff->flag[i];
  PetscCall(PetscMalloc1(count, &list));
  PetscCall(PetscMalloc1(count + 1, &stiff->x));
  for (PetscInt i = 0, k = 0; i < rows->count; i++)
    if (stiff->flag[i]) list[k++] = rows->first_row + i;
  PetscCall(ISCreateGeneral(rows->comm, count, list, PETSC_OWN_POINTER, &stiff->rows));
  PetscCall(MatCreateSubMatrix(rows->matrix, stiff->rows, stiff->rows, MAT_INITIAL_MATRIX,
                               &stiff->matrix));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &entries, 1, MPI_DOUBLE, MPI_MAX, rows->comm));
  const double most = 0.75 * entries + 2e4;
  PetscCall(DirectInterfaceSize(stiff->matrix, &interface));
  *affordable = (double)interface * (double)interface / 2 <= most;
  if (!*affordable) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(DirectAnalyse(stiff->matrix, (Pivoting){.least = 4e-16}, &stiff->direct));
  *affordable = DirectEntries(&stiff->direct) <= most;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, affordable, 1, MPI_INT, MPI_MIN, rows->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode DropSolver(Stiff *stiff)
{
  PetscFunctionBegin;
  PetscCall(PetscFree(stiff->x));
  PetscCall(ISDestroy(&stiff->rows));
  PetscCall(MatDestroy(&stiff->matrix));
  PetscCall(DirectDestroy(&stiff->direct));
  stiff->total = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode StiffCreate(Mat matrix, const Problem *problem, PetscReal ratio, Stiff *stiff)
{
  /* An exact solve pays only for a thin set, so the ratio rises until the set is one. */
  const PetscReal factors[] = {1, 1e3};
  int affordable = 0;
  PetscInt size;
  Rows rows;

  PetscFunctionBegin;
  *stiff = (Stiff){0};
  PetscCall(RowsOpen(matrix, &rows));
  PetscCall(MatGetSize(matrix, &size, NULL));
  PetscCall(PetscCalloc1(rows.count + rows.ghosts + 1, &stiff->flag));
  for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(factors) && ratio > 0 && !affordable; k++) {
    PetscCall(Mark(problem, ratio * factors[k], stiff));
    if (!stiff->total) break;
    if (stiff->total <= PetscMax(size / 2, 20000)) PetscCall(Analyse(&rows, stiff, &affordable));
    if (!affordable) PetscCall(DropSolver(stiff));
  }
  if (!stiff->total) PetscCall(PetscArrayzero(stiff->flag, rows.count));
  else PetscCall(RowsShare(&rows, MPI_INT, stiff->flag));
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

PetscErrorCode StiffSolve(const Stiff *stiff, size_t rows, size_t width)
{
  PetscFunctionBegin;
  if (!stiff->total) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(EventBegin(EVENT_BLOCK_SOLVE));
  if (width == 1) PetscCall(DirectSolve(&stiff->direct, stiff->x, stiff->x));
  for (size_t l = 0; l < width && width > 1; l++) {
    double *one = stiff->x + rows * width;
    for (size_t k = 0; k < rows; k++) one[k] = stiff->x[k * width + l];
    PetscCall(DirectSolve(&stiff->direct, one, one));
    for (size_t k = 0; k < rows; k++) stiff->x[k * width + l] = one[k];
  }
  PetscCall(EventEnd(EVENT_BLOCK_SOLVE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode StiffDestroy(Stiff *stiff)
{
  PetscFunctionBegin;
  PetscCall(PetscFree(stiff->flag));
  PetscCall(DropSolver(stiff));
  PetscFunctionReturn(PETSC_SUCCESS);
}
