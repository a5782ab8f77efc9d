#include "twogrid/matrix/check.h"

PetscErrorCode CheckFormat(Mat matrix, const char name[])
{
  MPI_Comm comm = PetscObjectComm((PetscObject)matrix);
  PetscBool aij, assembled;
  PetscInt rows, columns;
  MatType type;

  PetscFunctionBegin;
  PetscCall(MatGetType(matrix, &type));
  PetscCall(PetscObjectBaseTypeCompareAny((PetscObject)matrix, &aij, MATSEQAIJ, MATMPIAIJ, ""));
  PetscCheck(aij, comm, PETSC_ERR_USER_INPUT,
             "the two-grid needs the entries of an AIJ matrix, but the %s has type %s; assemble it "
             "as aij",
             name, type ? type : "none");
  PetscCall(MatAssembled(matrix, &assembled));
  PetscCheck(assembled, comm, PETSC_ERR_USER_INPUT, "the two-grid's %s is not assembled", name);
  PetscCall(MatGetLocalSize(matrix, &rows, &columns));
  RequireAll(comm, rows == columns,
             "the two-grid's %s must be square, with the same layout of rows and columns", name);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Sets scale to one over the root of the diagonal. */
static PetscErrorCode CheckDiagonal(const Rows *rows, double scale[])
{
  PetscInt bad = PETSC_MAX_INT;

  PetscFunctionBegin;
  for (PetscInt i = rows->count - 1; i >= 0; i--) {
    const double diagonal = RowDiagonal(RowsAt(rows, i), i);
    if (diagonal > 0 && isfinite(diagonal)) scale[i] = 1 / sqrt(diagonal);
    else bad = rows->first_row + i;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &bad, 1, MPIU_INT, MPI_MIN, rows->comm));
  PetscCheck(bad == PETSC_MAX_INT, rows->comm, PETSC_ERR_USER_INPUT,
             "the diagonal entry of row %" PetscInt_FMT " is not a positive number; the two-grid "
             "needs a symmetric positive definite matrix",
             bad);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* With a unit diagonal, no entry of a positive definite matrix exceeds one. For random u and v the
   sum of a_ij (u_i v_j - v_i u_j) vanishes only if the matrix is symmetric. */
PetscErrorCode CheckValues(Mat matrix)
{
  enum { SKEW, SQUARES, TOO_LARGE };
  double *scale, sums[3] = {0};
  Rows rows;
  struct {
    double u, v;
  } * probe;

  PetscFunctionBegin;
  PetscCall(RowsOpen(matrix, &rows));
  const PetscInt columns = rows.count + rows.ghosts;
  PetscCall(PetscMalloc2(columns + 1, &scale, columns, &probe));
  const PetscErrorCode code = CheckDiagonal(&rows, scale);
  if (!code) PetscCall(RowsShare(&rows, MPI_DOUBLE, scale));
  for (PetscInt j = 0; j < columns; j++) {
    const uint64_t bits = Hash(RowsGlobalColumn(&rows, j));
    probe[j].u = (int32_t)bits * 0x1p-31;
    probe[j].v = (int32_t)(bits >> 32) * 0x1p-31;
  }
  for (PetscInt i = 0; i < rows.count && !code; i++) {
    const Row row = RowsAt(&rows, i);
    double u = 0, v = 0, largest = 0;
    for (PetscInt k = 0; k < row.length; k++) {
      const PetscInt j = row.column[k];
      const double entry = row.value[k] * scale[i] * scale[j];
      u += entry * probe[j].u;
      v += entry * probe[j].v;
      largest = PetscMax(largest, fabs(entry));
    }
    sums[SKEW] += probe[i].u * v - probe[i].v * u;
    sums[SQUARES] += u * u + v * v;
    sums[TOO_LARGE] += largest > 1 + 1e-10;
  }
  PetscCall(PetscFree2(scale, probe));
  PetscCall(RowsClose(&rows));
  PetscCall(code);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 3, MPI_DOUBLE, MPI_SUM, rows.comm));
  PetscCheck(isfinite(sums[SQUARES]), rows.comm, PETSC_ERR_USER_INPUT,
             "the matrix given to the two-grid has entries that are not finite");
  PetscCheck(fabs(sums[SKEW]) <= 1e-9 * sqrt(sums[SQUARES]), rows.comm, PETSC_ERR_USER_INPUT,
             "the matrix is not symmetric; the two-grid needs a symmetric positive definite one "
             "(impose Dirichlet conditions with MatZeroRowsColumns)");
  PetscCheck(sums[TOO_LARGE] == 0, rows.comm, PETSC_ERR_USER_INPUT,
             "the matrix is indefinite; the two-grid needs a symmetric positive definite one");
  PetscFunctionReturn(PETSC_SUCCESS);
}
