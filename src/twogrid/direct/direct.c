#include "twogrid/direct/direct.h"

/* A rank works on the entries of its rows in the lower triangle. */
static PetscBool IsLower(const Rows *rows, PetscInt i, PetscInt column)
{
  return (PetscBool)(RowsGlobalColumn(rows, column) <= rows->first_row + i);
}

/* The round of mergers that eliminates each local column's unknown: the first that unites all
   ranks that work on it. It is 0 in the interior. The caller frees *round. */
static PetscErrorCode FindRounds(const Rows *rows, PetscInt **round)
{
  const PetscSFNode *owner;
  PetscMPIInt rank;
  PetscSF halo;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(rows->comm, &rank));
  PetscCall(PetscCalloc1(rows->count + rows->ghosts + 1, round));
  PetscInt *ghost = *round + rows->count;
  PetscCall(RowsCreateHalo(rows, &halo));
  PetscCall(PetscSFGetGraph(halo, NULL, NULL, NULL, &owner));
  for (PetscInt g = 0; g < rows->ghosts; g++)
    while (owner[g].rank < rank && (owner[g].rank ^ rank) >> ghost[g]) ghost[g]++;
  PetscCall(PetscSFReduceBegin(halo, MPIU_INT, ghost, *round, MPI_MAX));
  PetscCall(PetscSFReduceEnd(halo, MPIU_INT, ghost, *round, MPI_MAX));
  PetscCall(HaloSend(halo, MPIU_INT, *round, ghost));
  PetscCall(PetscSFDestroy(&halo));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode DirectInterfaceSize(Mat matrix, PetscInt *size)
{
  PetscInt *round, count[33] = {0};
  PetscMPIInt ranks;
  Rows rows;

  PetscFunctionBegin;
  PetscCall(RowsOpen(matrix, &rows));
  PetscCallMPI(MPI_Comm_size(rows.comm, &ranks));
  PetscCall(FindRounds(&rows, &round));
  for (PetscInt i = 0; i < rows.count; i++) count[round[i]]++;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, count, 33, MPIU_INT, MPI_SUM, rows.comm));
  *size = 0;
  for (int r = 1; r < 31; r++) *size = PetscMax(*size, count[r] / PetscMax(ranks >> r, 1));
  PetscCall(PetscFree(round));
  PetscCall(RowsClose(&rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Interface unknowns are named by a key that sorts them by round, then by global number. */
enum { ROUND_SHIFT = 48 };

typedef struct {
  PetscInt count;
  int64_t *key;
} Interface;

static int ByKey(const void *a, const void *b)
{
  return (*(const int64_t *)a > *(const int64_t *)b) - (*(const int64_t *)a < *(const int64_t *)b);
}

static PetscInt Find(const Interface *interface, int64_t key)
{
  const int64_t *found = bsearch(&key, interface->key, interface->count, sizeof key, ByKey);

  return (PetscInt)(found - interface->key);
}

/* The interior comes first, then the interface in the order of its keys. */
static PetscErrorCode NumberUnknowns(const Rows *rows, Direct *direct, Interface *interface,
                                     PetscInt *size)
{
  const PetscInt columns = rows->count + rows->ghosts;
  PetscInt *round, interior = 0;
  int64_t *key;

  PetscFunctionBegin;
  PetscCall(FindRounds(rows, &round));
  PetscCall(PetscMalloc1(columns, &direct->unknown));
  PetscCall(PetscMalloc1(columns, &key));
  PetscCall(PetscMalloc1(columns + 1, &interface->key));
  for (PetscInt j = 0; j < columns; j++) {
    const int used = IsLower(rows, rows->count - 1, j);
    key[j] = used && round[j] ? ((int64_t)round[j] << ROUND_SHIFT) + RowsGlobalColumn(rows, j) : 0;
    direct->unknown[j] = used && !round[j] ? interior++ : -1;
    if (key[j]) interface->key[interface->count++] = key[j];
  }
  qsort(interface->key, interface->count, sizeof *key, ByKey);
  for (PetscInt j = 0; j < columns; j++)
    if (key[j]) direct->unknown[j] = interior + Find(interface, key[j]);
  *size = interior + interface->count;
  PetscCall(PetscFree(key));
  PetscCall(PetscFree(round));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AnalyseInterior(const Rows *rows, Direct *direct, Interface *interface)
{
  const PetscInt n = rows->count, room = RowsEntries(rows);
  Pattern pattern = {0};

  PetscFunctionBegin;
  PetscCall(NumberUnknowns(rows, direct, interface, &pattern.size));
  pattern.kept = interface->count;
  PetscCall(PetscMalloc2(room, &pattern.row, room, &pattern.column));
  for (PetscInt i = 0; i < n; i++) {
    const Row row = RowsAt(rows, i);
    for (PetscInt k = 0; k < row.length; k++) {
      if (!IsLower(rows, i, row.column[k])) continue;
      pattern.row[pattern.entries] = direct->unknown[i];
      pattern.column[pattern.entries++] = direct->unknown[row.column[k]];
    }
  }
  direct->entries = pattern.entries;
  PetscCall(CholeskyAnalyse(&pattern, direct->pivoting.single, &direct->interior));
  PetscCall(PetscFree2(pattern.row, pattern.column));
  for (PetscInt i = 0; i < n; i++)
    direct->unknown[i] = direct->interior.position[direct->unknown[i]];
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Unites the partner's interface with this one, and leaves in it what this round keeps. */
static PetscErrorCode AnalyseMerger(Direct *direct, int round, Merger *merger, Interface *interface)
{
  Interface part[2] = {*interface, {0}}, *all = interface;
  MPI_Status status;
  int count;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Probe(merger->partner, direct->tag, direct->comm, &status));
  PetscCallMPI(MPI_Get_count(&status, MPI_INT64_T, &count));
  part[1].count = count;
  PetscCall(PetscMalloc1(count + 1, &part[1].key));
  PetscCallMPI(MPI_Recv(part[1].key, count, MPI_INT64_T, merger->partner, direct->tag, direct->comm,
                        MPI_STATUS_IGNORE));
  PetscCall(PetscMalloc1(part[0].count + count + 1, &all->key));
  PetscCall(PetscMalloc2(part[0].count, &merger->place[0], count, &merger->place[1]));
  all->count = 0;
  for (PetscInt k[2] = {0, 0}; k[0] < part[0].count || k[1] < count; all->count++) {
    int64_t key = INT64_MAX;
    for (int p = 0; p < 2; p++)
      if (k[p] < part[p].count) key = PetscMin(key, part[p].key[k[p]]);
    for (int p = 0; p < 2; p++)
      if (k[p] < part[p].count && part[p].key[k[p]] == key) merger->place[p][k[p]++] = all->count;
    all->key[all->count] = key;
    merger->front.pivots += key >> ROUND_SHIFT == round;
  }
  merger->front.rest = all->count -= merger->front.pivots;
  memmove(all->key, all->key + merger->front.pivots, all->count * sizeof *all->key);
  for (int p = 0; p < 2; p++) {
    merger->count[p] = part[p].count;
    PetscCall(PetscFree(part[p].key));
  }
  PetscCall(PetscMalloc2(FrontBytes(merger->front, direct->pivoting.single) + 1, &merger->factor,
                         merger->front.pivots + merger->front.rest + 2 * QUAD, &merger->x));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode DirectAnalyse(Mat matrix, Pivoting pivoting, Direct *direct)
{
  Interface interface = {0};
  PetscMPIInt rank, ranks;
  PetscInt longest = 1;
  Rows rows;

  PetscFunctionBegin;
  PetscCall(RowsOpen(matrix, &rows));
  *direct = (Direct){.parent = -1, .rows = rows.count, .pivoting = pivoting};
  PetscCall(PetscCommDuplicate(rows.comm, &direct->comm, &direct->tag));
  PetscCallMPI(MPI_Comm_rank(rows.comm, &rank));
  PetscCallMPI(MPI_Comm_size(rows.comm, &ranks));
  PetscCall(AnalyseInterior(&rows, direct, &interface));
  for (int step = 1, round = 1; step < ranks && direct->parent < 0; step *= 2, round++) {
    if (rank & step) direct->parent = rank - step;
    else if (rank + step < ranks) {
      Merger *merger = &direct->merger[direct->mergers++];
      merger->partner = rank + step;
      PetscCall(AnalyseMerger(direct, round, merger, &interface));
      longest = PetscMax(longest, merger->count[1]);
    }
  }
  direct->left = interface.count;
  if (direct->parent >= 0)
    PetscCallMPI(MPI_Send(interface.key, (int)direct->left, MPI_INT64_T, direct->parent,
                          direct->tag, direct->comm));
  PetscCall(PetscFree(interface.key));
  PetscCall(PetscMalloc3(rows.count + rows.ghosts + 1, &direct->scale, direct->interior.size + 1,
                         &direct->x, longest, &direct->message));
  PetscCall(RowsClose(&rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The entries, scaled by powers of two, which round nothing, to a diagonal near one. */
static PetscErrorCode ListValues(Direct *direct, Mat matrix, double value[])
{
  Rows rows;

  PetscFunctionBegin;
  PetscCall(RowsOpen(matrix, &rows));
  for (PetscInt i = 0; i < rows.count; i++) {
    int exponent;
    (void)frexp(RowDiagonal(RowsAt(&rows, i), i), &exponent);
    direct->scale[i] = ldexp(1, -exponent / 2);
  }
  PetscCall(RowsShare(&rows, MPI_DOUBLE, direct->scale));
  for (PetscInt i = 0; i < rows.count; i++) {
    const Row row = RowsAt(&rows, i);
    for (PetscInt k = 0; k < row.length; k++)
      if (IsLower(&rows, i, row.column[k]))
        *value++ = row.value[k] * direct->scale[i] * direct->scale[row.column[k]];
  }
  PetscCall(RowsClose(&rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Replaces *schur by the Schur complement of the merger. */
static PetscErrorCode FactorMerger(Direct *direct, Merger *merger, double **schur)
{
  const PetscInt n = merger->front.pivots + merger->front.rest;
  double *front;

  PetscFunctionBegin;
  PetscCall(PetscCalloc1((size_t)n * n + 1, &front));
  FrontAdd(n, front, merger->count[0], merger->place[0], *schur);
  PetscCall(PetscFree(*schur));
  PetscCall(PetscMalloc1(Triangle(PetscMax(merger->count[1], merger->front.rest)) + 1, schur));
  PetscCallMPI(MPI_Recv(*schur, (int)Triangle(merger->count[1]), MPI_DOUBLE, merger->partner,
                        direct->tag, direct->comm, MPI_STATUS_IGNORE));
  FrontAdd(n, front, merger->count[1], merger->place[1], *schur);
  PetscCall(FrontEliminate(merger->front, front, &direct->pivoting, merger->factor, *schur));
  PetscCall(PetscFree(front));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode DirectFactor(Direct *direct, Mat matrix)
{
  Pivoting *pivoting = &direct->pivoting;
  double *value, *schur;

  PetscFunctionBegin;
  pivoting->lowest = 1;
  pivoting->replaced = 0;
  PetscCall(PetscMalloc1(direct->entries, &value));
  PetscCall(PetscMalloc1(Triangle(direct->interior.kept) + 1, &schur));
  PetscCall(ListValues(direct, matrix, value));
  PetscCall(CholeskyFactor(&direct->interior, value, pivoting, schur));
  PetscCall(PetscFree(value));
  for (int m = 0; m < direct->mergers; m++)
    PetscCall(FactorMerger(direct, &direct->merger[m], &schur));
  if (direct->parent >= 0)
    PetscCallMPI(MPI_Send(schur, (int)Triangle(direct->left), MPI_DOUBLE, direct->parent,
                          direct->tag, direct->comm));
  PetscCall(PetscFree(schur));
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, &pivoting->lowest, 1, MPI_DOUBLE, MPI_MIN, direct->comm));
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, &pivoting->replaced, 1, MPIU_INT, MPI_SUM, direct->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static double *Entry(const Merger *merger, int part, PetscInt k)
{
  const PetscInt place = merger->place[part][k], pivots = merger->front.pivots;

  return merger->x + (place < pivots ? place : place - pivots + Padded(pivots));
}

/* Solves in place for the unknowns that the interior keeps. */
static PetscErrorCode SolveInterface(const Direct *direct, double kept[])
{
  double *part[33][2] = {{kept}};

  PetscFunctionBegin;
  for (int m = 0; m < direct->mergers; m++) {
    const Merger *merger = &direct->merger[m];
    part[m][1] = direct->message;
    part[m + 1][0] = merger->x + Padded(merger->front.pivots);
    PetscCall(PetscArrayzero(merger->x, Padded(merger->front.pivots) + Padded(merger->front.rest)));
    PetscCallMPI(MPI_Recv(direct->message, (int)merger->count[1], MPI_DOUBLE, merger->partner,
                          direct->tag, direct->comm, MPI_STATUS_IGNORE));
    for (int p = 0; p < 2; p++)
      for (PetscInt k = 0; k < merger->count[p]; k++) *Entry(merger, p, k) += part[m][p][k];
    FrontForward(merger->front, merger->factor, direct->pivoting.single, merger->x);
  }
  if (direct->parent >= 0)
    PetscCallMPI(MPI_Sendrecv_replace(part[direct->mergers][0], (int)direct->left, MPI_DOUBLE,
                                      direct->parent, direct->tag, direct->parent, direct->tag,
                                      direct->comm, MPI_STATUS_IGNORE));
  for (int m = direct->mergers - 1; m >= 0; m--) {
    const Merger *merger = &direct->merger[m];
    FrontBackward(merger->front, merger->factor, direct->pivoting.single, merger->x);
    for (int p = 0; p < 2; p++)
      for (PetscInt k = 0; k < merger->count[p]; k++) part[m][p][k] = *Entry(merger, p, k);
    PetscCallMPI(MPI_Send(direct->message, (int)merger->count[1], MPI_DOUBLE, merger->partner,
                          direct->tag, direct->comm));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode DirectSolve(const Direct *direct, const double b[], double x[])
{
  const Cholesky *interior = &direct->interior;
  double *kept = direct->x + interior->size - interior->kept;

  PetscFunctionBegin;
  PetscCall(PetscArrayzero(kept, interior->kept));
  for (PetscInt i = 0; i < direct->rows; i++)
    direct->x[direct->unknown[i]] = b[i] * direct->scale[i];
  CholeskyForward(interior, direct->x);
  PetscCall(SolveInterface(direct, kept));
  CholeskyBackward(interior, direct->x);
  for (PetscInt i = 0; i < direct->rows; i++)
    x[i] = direct->x[direct->unknown[i]] * direct->scale[i];
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode DirectSolveVector(const Direct *direct, Vec b, Vec x)
{
  const PetscScalar *in;
  PetscScalar *out;

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(b, &in));
  PetscCall(VecGetArrayWrite(x, &out));
  PetscCall(DirectSolve(direct, in, out));
  PetscCall(VecRestoreArrayRead(b, &in));
  PetscCall(VecRestoreArrayWrite(x, &out));
  PetscFunctionReturn(PETSC_SUCCESS);
}

double DirectBytes(const Direct *direct)
{
  size_t bytes = direct->interior.bytes;

  for (int m = 0; m < direct->mergers; m++)
    bytes += FrontBytes(direct->merger[m].front, direct->pivoting.single);
  return (double)bytes;
}

PetscErrorCode DirectDestroy(Direct *direct)
{
  PetscFunctionBegin;
  if (!direct->x) PetscFunctionReturn(PETSC_SUCCESS);
  for (int m = 0; m < direct->mergers; m++) {
    PetscCall(PetscFree2(direct->merger[m].place[0], direct->merger[m].place[1]));
    PetscCall(PetscFree2(direct->merger[m].factor, direct->merger[m].x));
  }
  PetscCall(CholeskyDestroy(&direct->interior));
  PetscCall(PetscFree(direct->unknown));
  PetscCall(PetscFree3(direct->scale, direct->x, direct->message));
  PetscCall(PetscCommDestroy(&direct->comm));
  *direct = (Direct){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
