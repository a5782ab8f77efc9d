#include "twogrid/basis/problem.h"

static const PetscReal dominant_share = 2.0 / 3;

/* Positive entries, from a consistent mass or an obtuse cell, count as lumped. */
static PetscReal SumCouplings(Row row, PetscInt i)
{
  PetscReal sum = 0;

  for (PetscInt k = 0; k < row.length; k++)
    if (row.column[k] != i && row.value[k] < 0) sum -= row.value[k];
  return sum;
}

static PetscBool IsDecoupled(Row row, PetscInt i)
{
  for (PetscInt k = 0; k < row.length; k++)
    if (row.column[k] != i && row.value[k] != 0) return PETSC_FALSE;
  return PETSC_TRUE;
}

PetscErrorCode ProblemOpen(Mat matrix, Mat stiffness, Problem *problem)
{
  /* One sweep all but solves a row whose couplings are a smaller share of its diagonal. */
  const PetscReal least_share = stiffness ? 0 : 0.3;
  Rows *rows = &problem->rows, full;

  PetscFunctionBegin;
  *problem = (Problem){0};
  PetscCall(RowsOpen(stiffness ? stiffness : matrix, rows));
  PetscCall(RowsOpen(matrix, &full));
  PetscCall(PetscMalloc1(rows->count + rows->ghosts + 1, &problem->diagonal));
  for (PetscInt i = 0; i < rows->count; i++) {
    const Row row = RowsAt(rows, i);
    const PetscReal sum = SumCouplings(row, i), diagonal = RowDiagonal(row, i);
    const int alone = sum < least_share * diagonal || IsDecoupled(RowsAt(&full, i), i);
    problem->diagonal[i] = alone ? 0 : sum;
  }
  PetscCall(RowsClose(&full));
  PetscCall(RowsShare(rows, MPIU_REAL, problem->diagonal));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ProblemClose(Problem *problem)
{
  PetscFunctionBegin;
  PetscCall(RowsClose(&problem->rows));
  PetscCall(PetscFree(problem->diagonal));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscInt ProblemDominantNeighbour(const Problem *problem, PetscInt i, PetscReal *coupling)
{
  const Row row = RowsAt(&problem->rows, i);
  const PetscReal bound = -dominant_share * problem->diagonal[i];

  for (PetscInt k = 0; k < row.length && bound < 0; k++)
    if (row.value[k] < bound && problem->diagonal[row.column[k]] > 0) {
      *coupling = -row.value[k];
      return row.column[k];
    }
  return -1;
}

PetscInt ProblemTiedNeighbour(const Problem *problem, PetscInt i, PetscReal *coupling)
{
  const PetscInt j = ProblemDominantNeighbour(problem, i, coupling);

  return j >= 0 && *coupling > dominant_share * problem->diagonal[j] ? j : -1;
}

PetscErrorCode ProblemDiscountTies(Problem *problem)
{
  const PetscReal *old = problem->diagonal;
  PetscReal *diagonal, tie;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(problem->rows.count + problem->rows.ghosts + 1, &diagonal));
  for (PetscInt i = 0; i < problem->rows.count; i++) {
    const PetscInt j = ProblemTiedNeighbour(problem, i, &tie);
    /* The floor keeps round-off in the scaled patches far below any threshold. */
    diagonal[i] = j < 0 ? old[i] : PetscMax((old[i] + old[j]) / 2 - tie, 1e-10 * tie);
  }
  PetscCall(PetscFree(problem->diagonal));
  problem->diagonal = diagonal;
  PetscCall(RowsShare(&problem->rows, MPIU_REAL, diagonal));
  PetscFunctionReturn(PETSC_SUCCESS);
}
