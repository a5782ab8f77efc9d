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

/* Sets scale to one over the root of the diagonal, and counts the rows where that fails. */
static double InvertDiagonal(const Rows *rows, double scale[])
{
  double bad = 0;

  for (PetscInt i = 0; i < rows->count; i++) {
    const double diagonal = RowDiagonal(RowsAt(rows, i), i);
    const int sound = diagonal > 0 && isfinite(diagonal);
    scale[i] = sound ? 1 / sqrt(diagonal) : 0;
    bad += !sound;
  }
  return bad;
}

/* With a unit diagonal, no entry of a positive definite matrix exceeds one. For random u and v the
   sum of a_ij (u_i v_j - v_i u_j) vanishes only if the matrix is symmetric. */
PetscErrorCode CheckValues(Mat matrix, const char **failure)
{
  enum { SKEW, SQUARES, TOO_LARGE, BAD_DIAGONAL, SUMS };
  double *scale, sums[SUMS] = {0};
  Rows rows;
  struct {
    double u, v;
  } * probe;

  PetscFunctionBegin;
  PetscCall(RowsOpen(matrix, &rows));
  const PetscInt columns = rows.count + rows.ghosts;
  PetscCall(PetscMalloc2(columns + 1, &scale, columns, &probe));
  sums[BAD_DIAGONAL] = InvertDiagonal(&rows, scale);
  PetscCall(RowsShare(&rows, MPI_DOUBLE, scale));
  for (PetscInt j = 0; j < columns; j++) {
    const uint64_t bits = ShaleHashMix(RowsGlobalColumn(&rows, j));
    probe[j].u = (int32_t)bits * 0x1p-31;
    probe[j].v = (int32_t)(bits >> 32) * 0x1p-31;
  }
  for (PetscInt i = 0; i < rows.count; i++) {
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
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, SUMS, MPI_DOUBLE, MPI_SUM, rows.comm));
  if (!isfinite(sums[SQUARES])) *failure = "the matrix has entries that are not finite";
  else if (sums[BAD_DIAGONAL] > 0) *failure = "a diagonal entry is not a positive number";
  if (*failure) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCheck(fabs(sums[SKEW]) <= 1e-9 * sqrt(sums[SQUARES]), rows.comm, PETSC_ERR_USER_INPUT,
             "the matrix is not symmetric; the two-grid needs a symmetric positive definite one "
             "(impose Dirichlet conditions with MatZeroRowsColumns)");
  if (sums[TOO_LARGE] > 0) *failure = "the matrix is indefinite";
  PetscFunctionReturn(PETSC_SUCCESS);
}
