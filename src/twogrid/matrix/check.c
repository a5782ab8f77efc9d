#include "twogrid/matrix/check.h"

PetscErrorCode CheckFormat(Mat matrix, const char name[], PetscBool *aij)
{
  MPI_Comm comm = PetscObjectComm((PetscObject)matrix);
  PetscBool blocked, assembled;
  PetscInt rows, columns;
  MatType type;

  PetscFunctionBegin;
  PetscCall(MatGetType(matrix, &type));
  PetscCall(PetscObjectBaseTypeCompareAny((PetscObject)matrix, aij, MATSEQAIJ, MATMPIAIJ, ""));
  PetscCall(PetscObjectBaseTypeCompareAny((PetscObject)matrix, &blocked, MATSEQBAIJ, MATMPIBAIJ,
                                          MATSEQSBAIJ, MATMPISBAIJ, ""));
  PetscCheck(*aij || blocked, comm, PETSC_ERR_USER_INPUT,
             "the two-grid needs the entries of a sparse matrix, but the %s has type %s; assemble "
             "it as aij, baij or sbaij",
             name, type ? type : "none");
  PetscCall(MatAssembled(matrix, &assembled));
  PetscCheck(assembled, comm, PETSC_ERR_USER_INPUT, "the two-grid's %s is not assembled", name);
  PetscCall(MatGetLocalSize(matrix, &rows, &columns));
  RequireAll(comm, rows == columns,
             "the two-grid's %s must be square, with the same layout of rows and columns", name);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What is summed over the rows. */
enum {
  ROWS,
  ENTRIES,
  FOREIGN,        /* entries in other ranks' columns */
  COUPLED,        /* rows with more than one entry */
  LONELY,         /* those of them without a neighbour within NEARBY rows */
  LEADING,        /* and those that come before all their neighbours */
  POSITIVE,       /* rows with couplings and a positive diagonal */
  NOT_POSITIVE,   /* rows with any other diagonal */
  ZERO,           /* rows with couplings and a zero diagonal */
  CONTRARY,       /* rows whose diagonal and couplings are both negative */
  EMPTY,          /* rows of zeros */
  TOO_LARGE,      /* rows with an entry above sqrt(a_ii a_jj), which a definite matrix has not */
  SKEW,           /* a_ij (u_i v_j - v_i u_j) for random u, v: zero only for a symmetric matrix */
  SQUARES,        /* the size of those terms */
  DEFICIENT,      /* rows with a negative sum */
  DEFICIT,        /* their (sum / a_ii)^2 */
  MIXED,          /* rows with a positive coupling */
  BETWEEN_FIELDS, /* |the sum of a row's couplings to the other fields of a block| / a_ii */
  SUMS
};
enum { NEARBY = 64 };

typedef struct {
  double scale; /* |a_jj|^(-1/2), or zero */
  float u, v;
} Column;

static double InspectDiagonal(Row row, PetscInt i, double sums[])
{
  const double diagonal = RowDiagonal(row, i);
  double couplings = 0;
  int coupled = 0;

  for (PetscInt k = 0; k < row.length && !(diagonal > 0); k++) {
    couplings += row.column[k] == i ? 0 : row.value[k];
    coupled |= row.column[k] != i && row.value[k] != 0;
  }
  sums[NOT_POSITIVE] += !(diagonal > 0);
  sums[ZERO] += diagonal == 0 && coupled;
  sums[EMPTY] += diagonal == 0 && !coupled;
  sums[CONTRARY] += diagonal < 0 && couplings < 0;
  return diagonal != 0 ? 1 / sqrt(fabs(diagonal)) : 0;
}

static void InspectRow(const Rows *rows, PetscInt i, const Column column[], double sums[])
{
  const Row row = RowsAt(rows, i);
  const double scale = column[i].scale;
  double u = 0, v = 0, largest = 0, sum = 0;
  int nearby = 0, positive = 0, negative = 0;

  for (PetscInt k = 0; k < row.length; k++) {
    const PetscInt j = row.column[k];
    const double entry = row.value[k] * scale * column[j].scale;
    u += entry * column[j].u;
    v += entry * column[j].v;
    largest = PetscMax(largest, fabs(entry));
    sum += row.value[k];
    positive += entry > 1e-12;
    negative += entry < -1e-12;
    nearby += PetscAbsInt(j - i) <= NEARBY;
  }
  sum = PetscMin(sum * scale * scale, 0);
  sums[SKEW] += column[i].u * v - column[i].v * u;
  sums[SQUARES] += u * u + v * v;
  sums[TOO_LARGE] += largest > 1 + 1e-10;
  sums[COUPLED] += row.length > 1;
  sums[LONELY] += row.length > 1 && nearby < 2;
  sums[LEADING] += row.length > 1 && row.column[0] == i;
  sums[POSITIVE] += negative && positive == 1 && RowDiagonal(row, i) > 0;
  sums[DEFICIENT] += sum < -1e-3;
  sums[DEFICIT] += PetscMin(sum * sum, 1);
  sums[MIXED] += positive > 1;
}

/* In a system each field's constant has low energy by itself, so these couplings cancel. In a
   scalar matrix that is merely stored in blocks they do not. */
static double BetweenFields(const Rows *rows, const Column column[], PetscInt block_size)
{
  double total = 0;

  for (PetscInt i = 0; i < rows->count; i++) {
    const Row row = RowsAt(rows, i);
    double sum = 0;
    for (PetscInt k = 0; k < row.length; k++)
      if ((RowsGlobalColumn(rows, row.column[k]) - i) % block_size) sum += row.value[k];
    total += fabs(sum) * column[i].scale * column[i].scale;
  }
  return total;
}

static const char *FindFailure(const double sums[], PetscBool symmetric)
{
  if (!isfinite(sums[SQUARES])) return "the matrix has entries that are not finite";
  if (sums[ZERO] > 0 || (sums[EMPTY] > 0 && sums[EMPTY] == sums[ROWS]) ||
      (sums[CONTRARY] > 0 && sums[POSITIVE] > 0))
    return "a diagonal entry is not a positive number";
  return symmetric && sums[TOO_LARGE] > 0 ? "the matrix is indefinite" : NULL;
}

PetscErrorCode SurveyMatrix(Mat matrix, Survey *survey)
{
  double sums[SUMS] = {0}, *scale;
  PetscInt block_size;
  Column *column;
  Rows rows;

  PetscFunctionBegin;
  PetscCall(MatGetBlockSize(matrix, &block_size));
  PetscCall(RowsOpen(matrix, &rows));
  const PetscInt columns = rows.count + rows.ghosts;
  PetscCall(PetscMalloc2(columns + 1, &scale, columns + 1, &column));
  for (PetscInt i = 0; i < rows.count; i++) scale[i] = InspectDiagonal(RowsAt(&rows, i), i, sums);
  PetscCall(RowsShare(&rows, MPI_DOUBLE, scale));
  for (PetscInt j = 0; j < columns; j++) {
    const uint64_t bits = ShaleHashMix(RowsGlobalColumn(&rows, j));
    column[j] = (Column){scale[j], (float)(int32_t)bits * 0x1p-31F,
                         (float)(int32_t)(bits >> 32) * 0x1p-31F};
  }
  for (PetscInt i = 0; i < rows.count; i++) InspectRow(&rows, i, column, sums);
  if (block_size > 1) sums[BETWEEN_FIELDS] = BetweenFields(&rows, column, block_size);
  sums[ROWS] = (double)rows.count;
  sums[ENTRIES] = (double)RowsEntries(&rows);
  sums[FOREIGN] = sums[ENTRIES] - (double)rows.start[0][rows.count];
  PetscCall(PetscFree2(scale, column));
  PetscCall(RowsClose(&rows));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, SUMS, MPI_DOUBLE, MPI_SUM, rows.comm));
  survey->symmetric = (PetscBool)(fabs(sums[SKEW]) <= 1e-9 * sqrt(sums[SQUARES]));
  survey->positive = (PetscBool)(sums[NOT_POSITIVE] == 0);
  /* Positive couplings, as of high order or obtuse cells, leave negative sums too, but only beside
     a Dirichlet boundary. */
  survey->scaled = (PetscBool)(sums[MIXED] > 0.01 * sums[ROWS] ? sums[DEFICIENT] > 0.3 * sums[ROWS]
                                                               : sums[DEFICIT] > 1e-5 * sums[ROWS]);
  survey->scattered =
      (PetscBool)(sums[LONELY] > 0.25 * sums[COUPLED] || sums[LEADING] > 0.1 * sums[COUPLED]);
  survey->mingled = (PetscBool)(survey->scattered && sums[FOREIGN] > 0.1 * sums[ENTRIES]);
  survey->system = (PetscBool)(block_size > 1 && sums[BETWEEN_FIELDS] < 0.05 * sums[ROWS]);
  survey->failure = FindFailure(sums, survey->symmetric);
  PetscFunctionReturn(PETSC_SUCCESS);
}
