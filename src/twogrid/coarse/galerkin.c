/* Row c of the product is (p_c^T A) P, for column p_c of P. It is formed in one go, so A P is never
   stored. Each rank takes its own rows of A, and sends what falls into other ranks' rows to them.
 */
#include "twogrid/coarse/galerkin.h"
#include "twogrid/matrix/numbering.h"
#include "twogrid/matrix/route.h"
#include "twogrid/matrix/sparse.h"
#include <float.h>

/* A dense row, which is zero but for the places listed. */
typedef struct {
  double *value;
  unsigned char *listed;
  PetscInt *list, count;
} Accumulator;

typedef struct {
  Rows a, p;
  Numbering columns; /* of P: the local ones first, then those of the ghost rows */
  Sparse ghost_p;    /* P's rows for the ghosts of A, in that numbering */
  Sparse transpose;  /* of the local rows of P */
  Accumulator fine, coarse;
  PetscReal largest; /* on the diagonal of A */
} Factors;

/* A contribution to another rank's row. */
typedef struct {
  PetscInt row, column;
  double value;
} Entry;

static PetscErrorCode AccumulatorCreate(PetscInt size, Accumulator *sum)
{
  sum->count = 0;
  return PetscCalloc3(size, &sum->value, size, &sum->listed, size + 1, &sum->list);
}

static inline void Add(Accumulator *sum, double factor, Row row)
{
  double *restrict value = sum->value;
  unsigned char *restrict listed = sum->listed;
  PetscInt *restrict list = sum->list, count = sum->count;

  for (PetscInt k = 0; k < row.length; k++) {
    const PetscInt j = row.column[k];
    list[count] = j;
    count += 1 - listed[j];
    listed[j] = 1;
    value[j] += factor * row.value[k];
  }
  sum->count = count;
}

static inline double Take(Accumulator *sum, PetscInt j)
{
  const double value = sum->value[j];

  sum->value[j] = 0;
  sum->listed[j] = 0;
  return value;
}

static inline Row SparseAt(const Sparse *sparse, PetscInt i)
{
  const PetscInt first = sparse->start[i];

  return (Row){sparse->start[i + 1] - first, sparse->column + first, sparse->value + first};
}

static PetscErrorCode FetchGhostRows(Factors *f)
{
  const PetscInt ghosts = f->a.ghosts;
  PetscInt *owner, *asked, *length, entries = 0;
  PetscLayout layout;
  Sparse answer;
  Route route;

  PetscFunctionBegin;
  PetscCall(MatGetLayouts(f->a.matrix, &layout, NULL));
  PetscCall(PetscMalloc1(ghosts + 1, &owner));
  for (PetscInt g = 0, rank = 0; g < ghosts; owner[g++] = rank)
    while (f->a.ghost_column[g] >= layout->range[rank + 1]) rank++;
  PetscCall(RouteCreate(f->a.comm, ghosts, owner, &route));
  PetscCall(RouteSend(&route, sizeof(PetscInt), f->a.ghost_column, &asked));
  PetscCall(PetscMalloc1(route.received, &length));
  for (PetscInt k = 0; k < route.received; k++)
    entries += length[k] = RowsAt(&f->p, asked[k] - f->a.first_row).length;
  PetscCall(SparseCreate(route.received, entries, &answer));
  for (PetscInt k = 0; k < route.received; k++) {
    const Row row = RowsAt(&f->p, asked[k] - f->a.first_row);
    for (PetscInt m = 0; m < row.length; m++) {
      answer.column[answer.start[k] + m] = RowsGlobalColumn(&f->p, row.column[m]);
      answer.value[answer.start[k] + m] = row.value[m];
    }
    answer.start[k + 1] = answer.start[k] + row.length;
  }
  PetscInt *start = owner;
  PetscCall(RouteAnswer(&route, sizeof *length, NULL, length, NULL, start + 1));
  Accumulate(ghosts, start);
  PetscCall(SparseCreate(ghosts, start[ghosts], &f->ghost_p));
  PetscCall(PetscArraycpy(f->ghost_p.start, start, ghosts + 1));
  PetscCall(
      RouteAnswer(&route, sizeof(PetscInt), answer.start, answer.column, start, f->ghost_p.column));
  PetscCall(
      RouteAnswer(&route, sizeof(double), answer.start, answer.value, start, f->ghost_p.value));
  PetscCall(SparseDestroy(&answer));
  PetscCall(RouteDestroy(&route));
  PetscCall(PetscFree(length));
  PetscCall(PetscFree(asked));
  PetscCall(PetscFree(owner));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Transpose(const Rows *p, Sparse *transpose)
{
  const PetscInt columns = p->owned_columns + p->ghosts;

  PetscFunctionBegin;
  PetscCall(SparseCreate(columns + 1, RowsEntries(p), transpose));
  PetscCall(PetscArrayzero(transpose->start, columns + 2));
  PetscInt *next = transpose->start + 1;
  for (int part = 0; part < 2 && p->part[part]; part++)
    for (PetscInt k = 0; k < p->start[part][p->count]; k++)
      next[p->column[part][k] + part * p->owned_columns + 1]++;
  Accumulate(columns, next);
  for (PetscInt i = 0; i < p->count; i++) {
    const Row row = RowsAt(p, i);
    for (PetscInt k = 0; k < row.length; k++) {
      const PetscInt place = next[row.column[k]]++;
      transpose->column[place] = i;
      transpose->value[place] = row.value[k];
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FactorsOpen(Mat matrix, Mat prolongation, Factors *f)
{
  PetscFunctionBegin;
  PetscCall(RowsOpen(matrix, &f->a));
  PetscCall(RowsOpen(prolongation, &f->p));
  PetscCall(FetchGhostRows(f));
  f->columns = NumberingStart(f->p.first_column, f->p.owned_columns);
  for (PetscInt g = 0; g < f->p.ghosts; g++)
    PetscCall(NumberingAdd(&f->columns, 1, &(PetscInt){f->p.ghost_column[g]}));
  PetscCall(NumberingAdd(&f->columns, f->ghost_p.start[f->a.ghosts], f->ghost_p.column));
  PetscCall(Transpose(&f->p, &f->transpose));
  PetscCall(AccumulatorCreate(f->a.count + f->a.ghosts, &f->fine));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FactorsClose(Factors *f)
{
  PetscFunctionBegin;
  PetscCall(RowsClose(&f->a));
  PetscCall(RowsClose(&f->p));
  PetscCall(NumberingDestroy(&f->columns));
  PetscCall(SparseDestroy(&f->ghost_p));
  PetscCall(SparseDestroy(&f->transpose));
  PetscCall(PetscFree3(f->fine.value, f->fine.listed, f->fine.list));
  PetscCall(PetscFree3(f->coarse.value, f->coarse.listed, f->coarse.list));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Leaves this rank's part of row c in f->coarse. */
static void MultiplyRow(Factors *f, const double diagonal[], PetscInt c)
{
  const Row column = SparseAt(&f->transpose, c);
  double size = 0; /* of the terms that cancel */

  f->fine.count = f->coarse.count = 0;
  for (PetscInt k = 0; k < column.length; k++) {
    Add(&f->fine, column.value[k], RowsAt(&f->a, column.column[k]));
    size += diagonal[column.column[k]] * column.value[k] * column.value[k];
  }
  for (PetscInt k = 0; k < f->fine.count; k++) {
    const PetscInt j = f->fine.list[k];
    Add(&f->coarse, Take(&f->fine, j),
        j < f->a.count ? RowsAt(&f->p, j) : SparseAt(&f->ghost_p, j - f->a.count));
  }
  Add(&f->coarse, 2 * DBL_EPSILON, (Row){1, &c, &size});
}

/* Forms the other ranks' rows, and receives what those add to this rank's. */
static PetscErrorCode ExchangeRows(Factors *f, const double diagonal[], Sparse *added)
{
  const PetscInt owned = f->p.owned_columns;
  PetscInt count = 0, *key, *order, *start;
  Buffer entries = {0}, owners = {0};
  PetscLayout layout;
  Entry *received;
  Route route;

  PetscFunctionBegin;
  PetscCall(MatGetLayouts(f->p.matrix, NULL, &layout));
  PetscCall(AccumulatorCreate(f->columns.count, &f->coarse));
  for (PetscInt g = 0, rank = 0; g < f->p.ghosts; g++) {
    while (f->p.ghost_column[g] >= layout->range[rank + 1]) rank++;
    MultiplyRow(f, diagonal, owned + g);
    PetscCall(BufferReserve(&entries, (size_t)(count + f->coarse.count) * sizeof(Entry)));
    PetscCall(BufferReserve(&owners, (size_t)(count + f->coarse.count) * sizeof(PetscInt)));
    for (PetscInt k = 0; k < f->coarse.count; k++, count++) {
      const PetscInt c = f->coarse.list[k];
      ((Entry *)entries.data)[count] =
          (Entry){f->p.ghost_column[g], NumberingGlobal(&f->columns, c), Take(&f->coarse, c)};
      ((PetscInt *)owners.data)[count] = rank;
    }
  }
  PetscCall(RouteCreate(f->a.comm, count, owners.data, &route));
  PetscCall(RouteSend(&route, sizeof(Entry), entries.data, &received));
  PetscCall(BufferFree(&entries));
  PetscCall(BufferFree(&owners));
  PetscCall(PetscMalloc1(route.received, &key));
  for (PetscInt k = 0; k < route.received; k++) key[k] = received[k].row - f->p.first_column;
  PetscCall(GroupByKey(route.received, key, owned, &start, &order));
  PetscCall(SparseCreate(owned, route.received, added));
  PetscCall(PetscArraycpy(added->start, start, owned + 1));
  for (PetscInt k = 0; k < route.received; k++) {
    added->column[k] = received[order[k]].column;
    added->value[k] = received[order[k]].value;
  }
  PetscCall(NumberingAdd(&f->columns, route.received, added->column));
  PetscCall(PetscFree3(f->coarse.value, f->coarse.listed, f->coarse.list));
  PetscCall(AccumulatorCreate(f->columns.count, &f->coarse));
  PetscCall(PetscFree(key));
  PetscCall(PetscFree(start));
  PetscCall(PetscFree(order));
  PetscCall(PetscFree(received));
  PetscCall(RouteDestroy(&route));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Stops once there are more than `most` entries. */
static PetscErrorCode MultiplyOwnRows(Factors *f, const double diagonal[], const Sparse *added,
                                      double most, Sparse *product, double *entries)
{
  PetscInt used = 0, room = RowsEntries(&f->a) / 2 + 1024;

  PetscFunctionBegin;
  PetscCall(SparseCreate(added->rows, room, product));
  for (PetscInt c = 0; c < added->rows && (double)used <= most; product->start[++c] = used) {
    MultiplyRow(f, diagonal, c);
    Add(&f->coarse, 1, SparseAt(added, c));
    if (f->coarse.value[c] == 0) f->coarse.value[c] = f->largest; /* an empty column of P */
    if (f->coarse.count > room - used) {
      PetscCall(PetscIntCast((PetscInt64)room + room / 2 + f->coarse.count, &room));
      PetscCall(PetscRealloc(room * sizeof *product->column, &product->column));
      PetscCall(PetscRealloc(room * sizeof *product->value, &product->value));
    }
    for (PetscInt k = 0; k < f->coarse.count; k++, used++) {
      product->column[used] = NumberingGlobal(&f->columns, f->coarse.list[k]);
      product->value[used] = Take(&f->coarse, f->coarse.list[k]);
    }
  }
  *entries = (double)used <= most ? (double)used : INFINITY;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GalerkinMultiply(Mat matrix, Mat prolongation, double most, Mat *product)
{
  Sparse added, rows;
  const double *diagonal;
  double entries, total;
  Factors factors;
  Vec vector;

  PetscFunctionBegin;
  *product = NULL;
  PetscCall(FactorsOpen(matrix, prolongation, &factors));
  MPI_Comm comm = factors.a.comm;
  PetscCall(MatCreateVecs(matrix, &vector, NULL));
  PetscCall(MatGetDiagonal(matrix, vector));
  PetscCall(VecMax(vector, NULL, &factors.largest));
  PetscCall(VecGetArrayRead(vector, &diagonal));
  PetscCall(ExchangeRows(&factors, diagonal, &added));
  /* A rank that has gathered others' columns may hold many times its share. */
  const double own = (double)RowsEntries(&factors.a);
  PetscCallMPI(MPI_Allreduce(&own, &total, 1, MPI_DOUBLE, MPI_SUM, comm));
  const double limit = PetscMin(most * total, 4 * most * own + 1e6);
  PetscCall(MultiplyOwnRows(&factors, diagonal, &added, limit, &rows, &entries));
  PetscCall(VecRestoreArrayRead(vector, &diagonal));
  PetscCall(VecDestroy(&vector));
  PetscCall(SparseDestroy(&added));
  PetscCall(FactorsClose(&factors));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &entries, 1, MPI_DOUBLE, MPI_SUM, comm));
  if (entries <= most * total) PetscCall(SparseToMatrix(comm, rows.rows, &rows, product));
  PetscCall(SparseDestroy(&rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}
