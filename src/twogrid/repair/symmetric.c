#include "twogrid/repair/symmetric.h"
#include "twogrid/matrix/sparse.h"
#include "twogrid/repair/pairs.h"

/* Flags the rows without couplings, for each local column. */
static PetscErrorCode FindHeld(const Pairs *pairs, int held[], Symmetric *symmetric)
{
  const PetscInt n = pairs->rows.count;
  PetscInt counts[3] = {0};

  PetscFunctionBegin;
  for (PetscInt i = 0; i < n; i++) {
    int read = 0;
    held[i] = 1;
    for (PetscInt k = pairs->start[i]; k < pairs->start[i + 1] && held[i]; k++) {
      held[i] &= pairs->pair[k].forward == 0;
      read |= pairs->pair[k].backward != 0;
    }
    counts[0] += held[i] && read && pairs->diagonal[i] != 0;
    counts[1] += pairs->diagonal[i] == 0;
    counts[2] += pairs->diagonal[i] < 0;
  }
  PetscCall(HaloSend(pairs->halo, MPI_INT, held, held + n));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, counts, 3, MPIU_INT, MPI_SUM, pairs->rows.comm));
  symmetric->held_rows = counts[0];
  symmetric->empty_rows = counts[1];
  symmetric->negative_rows = counts[2];
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* H_ij = -a_ij / a_jj for a held row j. */
static PetscErrorCode CreateHeld(const Pairs *pairs, const int held[], Mat *matrix)
{
  const Rows *rows = &pairs->rows;
  PetscInt used = 0;
  Sparse h;

  PetscFunctionBegin;
  PetscCall(SparseCreate(rows->count, pairs->start[rows->count], &h));
  for (PetscInt i = 0; i < rows->count; h.start[++i] = used) {
    const Row row = RowsAt(rows, i);
    for (PetscInt k = 0; k < row.length; k++) {
      const PetscInt j = row.column[k];
      if (!held[j] || pairs->diagonal[j] == 0 || pairs->pair[pairs->start[i] + k].forward == 0)
        continue;
      h.column[used] = RowsGlobalColumn(rows, j);
      h.value[used++] = -pairs->pair[pairs->start[i] + k].forward / pairs->diagonal[j];
    }
  }
  PetscCall(SparseToMatrix(rows->comm, rows->count, &h, matrix));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Drops the couplings to held rows, and makes the diagonal positive; `sign` gets each row's. An
   empty row takes the diagonal entry of least size, so that a right-hand side there shows in any
   norm. */
static PetscErrorCode Normalise(Pairs *pairs, const int held[], PetscBool needed, double sign[])
{
  const Rows *rows = &pairs->rows;
  double *diagonal = pairs->diagonal, least[2] = {PETSC_MAX_REAL, PETSC_MAX_REAL};

  PetscFunctionBegin;
  for (PetscInt i = 0; i < rows->count && needed; i++) {
    const Row row = RowsAt(rows, i);
    struct Pair *pair = pairs->pair + pairs->start[i];
    for (PetscInt k = 0; k < row.length; k++) {
      const double kept = !(held[i] | held[row.column[k]]);
      pair[k].forward *= copysign(kept, diagonal[i]);
      pair[k].backward *= copysign(kept, diagonal[row.column[k]]);
    }
    if (diagonal[i] != 0)
      least[diagonal[i] < 0] = PetscMin(least[diagonal[i] < 0], fabs(diagonal[i]));
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, least, 2, MPI_DOUBLE, MPI_MIN, rows->comm));
  for (PetscInt j = 0; j < rows->count + rows->ghosts; j++) {
    if (diagonal[j] == 0) diagonal[j] = least[0] <= least[1] ? least[0] : -least[1];
    if (j < rows->count) sign[j] = copysign(1, diagonal[j]);
    diagonal[j] = fabs(diagonal[j]);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Of the matrix with the entries a_ij / s_i. Infinite if s is out of all proportion. */
static PetscErrorCode MeasureAsymmetry(const Pairs *pairs, const double s[], double *asymmetry)
{
  const Rows *rows = &pairs->rows;
  double sums[2] = {0, (double)rows->count};

  PetscFunctionBegin;
  for (PetscInt i = 0; i < rows->count; i++) {
    const Row row = RowsAt(rows, i);
    const struct Pair *pair = pairs->pair + pairs->start[i];
    double sum = 0;
    for (PetscInt k = 0; k < row.length; k++) {
      const PetscInt j = row.column[k];
      const double skew = pair[k].forward * s[j] - pair[k].backward * s[i];
      sum += skew * skew / (pairs->diagonal[j] * s[j]);
    }
    sums[0] += s[i] > 1e-70 && s[i] < 1e70 ? sum / (pairs->diagonal[i] * s[i]) : INFINITY;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, rows->comm));
  *asymmetry = sqrt(sums[0] / sums[1]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Diffusion has no negative sums. If the rows have more of them than the columns, as in the
   Jacobian of a conservation law, it is the transpose for which the constant has low energy. */
static PetscErrorCode PreferColumns(const Pairs *pairs, PetscBool *columns)
{
  double deficit[2] = {0};

  PetscFunctionBegin;
  for (PetscInt i = 0; i < pairs->rows.count; i++) {
    double sum[2] = {0};
    for (PetscInt k = pairs->start[i]; k < pairs->start[i + 1]; k++) {
      sum[0] += pairs->pair[k].forward;
      sum[1] += pairs->pair[k].backward;
    }
    for (int side = 0; side < 2; side++)
      deficit[side] += PetscClipInterval(-1 - sum[side] / pairs->diagonal[i] - 1e-13, 0, 1);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, deficit, 2, MPI_DOUBLE, MPI_SUM, pairs->rows.comm));
  *columns = (PetscBool)(deficit[1] < 0.5 * deficit[0]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* With c_ij = w_i a_ij, or for `columns` w_i a_ji,

     b_ij = (c_ij + c_ji) / 2,   sum_j b_ij = sum_j c_ij.

   A negative sum is raised towards zero, but only as far as the row's asymmetry can explain it, so
   that a symmetric matrix stays as it is. */
static PetscErrorCode Average(const Pairs *pairs, const double w[], PetscBool columns,
                              PetscBool cautious)
{
  const Rows *rows = &pairs->rows;
  double *value[2] = {NULL, NULL};
  PetscInt used[2] = {0, 0};

  PetscFunctionBegin;
  for (int p = 0; p < 2 && rows->part[p]; p++)
    PetscCall(MatSeqAIJGetArray(rows->part[p], &value[p]));
  for (PetscInt i = 0; i < rows->count; i++) {
    const Row row = RowsAt(rows, i);
    const struct Pair *pair = pairs->pair + pairs->start[i];
    double sum = w[i] * pairs->diagonal[i], skew = 0, spread = 0;
    PetscInt own = 0;

    for (PetscInt k = 0; k < row.length; k++) {
      const PetscInt j = row.column[k], p = j >= rows->count;
      const double here = w[i] * (columns ? pair[k].backward : pair[k].forward);
      const double there = w[j] * (columns ? pair[k].forward : pair[k].backward);
      own = j == i ? used[0] : own;
      value[p][used[p]++] = (here + there) / 2; /* NOLINT(clang-analyzer-core.NullDereference) */
      sum += here;
      skew += (here - there) / 2;
      spread += fabs(here - there);
    }
    const double raised = PetscClipInterval(-sum, 0, cautious ? INFINITY : spread);
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): the first part always exists */
    value[0][own] =
        PetscMax(w[i] * pairs->diagonal[i] + skew + raised, w[i] * pairs->diagonal[i] / 4);
  }
  for (int p = 0; p < 2 && rows->part[p]; p++)
    PetscCall(MatSeqAIJRestoreArray(rows->part[p], &value[p]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Leaves symmetric->balance at one unless a scaling removes much of the asymmetry. The last scaling
   stays while it does nearly as well as it did at first. */
static PetscErrorCode Balance(const Pairs *pairs, PetscBool cautious, Symmetric *symmetric)
{
  const PetscInt columns = pairs->rows.count + pairs->rows.ghosts;
  double *asymmetry = symmetric->asymmetry, now = INFINITY;

  PetscFunctionBegin;
  if (!symmetric->balance) PetscCall(PetscMalloc1(columns + 1, &symmetric->balance));
  double *s = symmetric->balance;
  if (!cautious && asymmetry[1] < asymmetry[0]) PetscCall(MeasureAsymmetry(pairs, s, &now));
  if (now <= 1.5 * asymmetry[1]) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt j = 0; j < columns; j++) s[j] = 1;
  PetscCall(MeasureAsymmetry(pairs, s, &asymmetry[0]));
  asymmetry[1] = asymmetry[0];
  symmetric->by_columns = PETSC_FALSE;
  if (asymmetry[0] < ROUNDING_ASYMMETRY) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PreferColumns(pairs, &symmetric->by_columns));
  if (cautious) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PairsBalance(pairs, s));
  PetscCall(MeasureAsymmetry(pairs, s, &now));
  if (now < 0.7 * asymmetry[0]) asymmetry[1] = now;
  else
    for (PetscInt j = 0; j < columns; j++) s[j] = 1;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode MarkChanged(Mat matrix)
{
  PetscFunctionBegin;
  PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY)); /* PCSOR then forgets the diagonal */
  PetscCall(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SymmetricUpdate(Mat matrix, PetscBool cautious, Symmetric *symmetric)
{
  double *s, *left, *right;
  Pairs pairs;
  int *held;

  PetscFunctionBegin;
  PetscCall(PairsOpen(matrix, &symmetric->matrix, &pairs));
  const PetscInt n = pairs.rows.count, all = n + pairs.rows.ghosts;
  PetscCall(PetscMalloc2(all + 1, &s, all + 1, &held));
  if (!symmetric->left)
    PetscCall(MatCreateVecs(symmetric->matrix, &symmetric->right, &symmetric->left));
  PetscCall(VecGetArrayWrite(symmetric->left, &left));
  PetscCall(VecGetArrayWrite(symmetric->right, &right));
  PetscCall(FindHeld(&pairs, held, symmetric));
  PetscCall(MatDestroy(&symmetric->held));
  if (symmetric->held_rows) PetscCall(CreateHeld(&pairs, held, &symmetric->held));
  PetscCall(Normalise(
      &pairs, held,
      (PetscBool)(symmetric->held_rows || symmetric->empty_rows || symmetric->negative_rows),
      left));
  PetscCall(Balance(&pairs, cautious, symmetric));
  const PetscBool columns = symmetric->by_columns;
  for (PetscInt j = 0; j < all; j++)
    s[j] = columns ? symmetric->balance[j] : 1 / symmetric->balance[j];
  for (PetscInt i = 0; i < n; i++) {
    left[i] *= columns ? 1 : s[i];
    right[i] = columns ? s[i] : 1;
  }
  PetscCall(Average(&pairs, s, columns, cautious));
  PetscCall(VecRestoreArrayWrite(symmetric->left, &left));
  PetscCall(VecRestoreArrayWrite(symmetric->right, &right));
  PetscCall(PetscFree2(s, held));
  PetscCall(PairsClose(&pairs));
  PetscCall(MarkChanged(symmetric->matrix));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SymmetricRescale(Symmetric *symmetric, Vec v)
{
  PetscFunctionBegin;
  PetscCall(MatDiagonalScale(symmetric->matrix, v, v));
  PetscCall(MarkChanged(symmetric->matrix));
  PetscCall(VecPointwiseMult(symmetric->left, symmetric->left, v));
  PetscCall(VecPointwiseMult(symmetric->right, symmetric->right, v));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SymmetricDestroy(Symmetric *symmetric)
{
  PetscFunctionBegin;
  PetscCall(MatDestroy(&symmetric->matrix));
  PetscCall(MatDestroy(&symmetric->held));
  PetscCall(VecDestroy(&symmetric->left));
  PetscCall(VecDestroy(&symmetric->right));
  PetscCall(PetscFree(symmetric->balance));
  *symmetric = (Symmetric){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
