#include "twogrid/coarse/galerkin.h"
#include <float.h>

enum { CHUNK = 32, LINE_BYTES = 64, GROUP_ROWS = 64, GROUP_COLUMNS = 160 };

/* The rows order[first..end) of A, the rows of P that they reach, and those rows' columns. */
typedef struct {
  Rows a, p, ghost_p;
  PetscBool structure; /* take every entry as one */
  const PetscInt *order;
  PetscInt first, end;
  PetscInt reached, *reached_row, *row_place;      /* places are -1 outside the group */
  PetscInt columns, *column, *column_place;        /* global; place 0 stands for all others */
  PetscInt results, *result_column, *result_place; /* the local columns of P's own rows */
  PetscInt width;                                  /* of the dense rows: whole chunks */
  Buffer dense;
  double *p_dense, *result;
} Group;

static PetscErrorCode GroupOpen(const Galerkin *galerkin, Mat matrix, Mat prolongation, Group *g)
{
  PetscInt size;

  PetscFunctionBegin;
  *g = (Group){.order = galerkin->order, .columns = 1};
  PetscCall(RowsOpen(matrix, &g->a));
  PetscCall(RowsOpen(prolongation, &g->p));
  if (galerkin->ghost_rows) PetscCall(RowsOpen(galerkin->ghost_rows, &g->ghost_p));
  PetscCall(MatGetSize(prolongation, NULL, &size));
  const PetscInt fine = g->a.count + g->a.ghosts, local = g->p.owned_columns + g->p.ghosts;
  PetscCall(PetscMalloc6(fine, &g->reached_row, fine, &g->row_place, size + 1, &g->column, size,
                         &g->column_place, local, &g->result_column, local, &g->result_place));
  for (PetscInt i = 0; i < fine; i++) g->row_place[i] = -1;
  for (PetscInt c = 0; c < local; c++) g->result_place[c] = -1;
  PetscCall(PetscArrayzero(g->column_place, size));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode GroupClose(Group *g)
{
  PetscFunctionBegin;
  PetscCall(RowsClose(&g->a));
  PetscCall(RowsClose(&g->p));
  PetscCall(RowsClose(&g->ghost_p));
  PetscCall(PetscFree6(g->reached_row, g->row_place, g->column, g->column_place, g->result_column,
                       g->result_place));
  PetscCall(BufferFree(&g->dense));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Row j of P, for a local column j of A, and the matrix whose numbering its columns have. */
static inline Row RowOfP(const Group *g, PetscInt j, const Rows **from)
{
  *from = j < g->a.count ? &g->p : &g->ghost_p;
  return RowsAt(*from, j < g->a.count ? j : j - g->a.count);
}

static inline void Reach(Group *g, PetscInt j)
{
  const Rows *from;
  const Row row = RowOfP(g, j, &from);

  g->reached_row[g->row_place[j] = g->reached++] = j;
  for (PetscInt k = 0; k < row.length; k++) {
    const PetscInt c = RowsGlobalColumn(from, row.column[k]);
    if (!g->column_place[c]) g->column[g->column_place[c] = g->columns++] = c;
  }
}

static void NextRows(Group *g)
{
  while (g->reached) g->row_place[g->reached_row[--g->reached]] = -1;
  while (g->columns > 1) g->column_place[g->column[--g->columns]] = 0;
  while (g->results) g->result_place[g->result_column[--g->results]] = -1;
  g->first = g->end;
  PetscInt limit = PETSC_MAX_INT;
  while (g->end < PetscMin(g->a.count, g->first - g->first % GROUP_ROWS + GROUP_ROWS) &&
         g->columns < limit) {
    const Row own = RowsAt(&g->p, g->order[g->end]);
    for (PetscInt k = 0; k < own.length; k++)
      if (g->result_place[own.column[k]] < 0)
        g->result_column[g->result_place[own.column[k]] = g->results++] = own.column[k];
    const Row row = RowsAt(&g->a, g->order[g->end++]);
    for (PetscInt k = 0; k < row.length && own.length; k++)
      if (g->row_place[row.column[k]] < 0) Reach(g, row.column[k]);
    if (g->end == g->first + 1) limit = PetscMax(GROUP_COLUMNS, 2 * g->columns);
  }
}

CLONED static void Multiply(const Group *g)
{
  const size_t width = g->width;

  for (PetscInt r = 0; r < g->reached; r++) {
    const Rows *from;
    const Row row = RowOfP(g, g->reached_row[r], &from);
    double *dense = g->p_dense + r * width;
    for (PetscInt k = 0; k < row.length; k++)
      dense[g->column_place[RowsGlobalColumn(from, row.column[k])]] =
          g->structure ? 1 : row.value[k];
  }
  for (PetscInt i = g->first; i < g->end; i++) {
    const Row row = RowsAt(&g->a, g->order[i]), own = RowsAt(&g->p, g->order[i]);
    for (size_t c = 0; c < width && own.length; c += CHUNK) {
      double sum[CHUNK] = {0};
      for (PetscInt k = 0; k < row.length; k++)
        AddScaled(CHUNK, sum, g->structure ? 1 : row.value[k],
                  g->p_dense + g->row_place[row.column[k]] * width + c);
      for (PetscInt k = 0; k < own.length; k++)
        AddScaled(CHUNK, g->result + g->result_place[own.column[k]] * width + c,
                  g->structure ? 1 : own.value[k], sum);
    }
  }
}

/* Moves on to the next group, and leaves its part of the product in g->result. */
static PetscErrorCode GroupNext(Group *g)
{
  PetscFunctionBegin;
  NextRows(g);
  g->width = (g->columns + CHUNK - 1) / CHUNK * CHUNK;
  const size_t bytes = (size_t)(g->reached + g->results) * g->width * sizeof(double);
  PetscCall(BufferReserve(&g->dense, bytes + LINE_BYTES));
  g->p_dense = (double *)((char *)g->dense.data + -(uintptr_t)g->dense.data % LINE_BYTES);
  g->result = g->p_dense + (size_t)g->reached * g->width;
  memset(g->p_dense, 0, bytes);
  Multiply(g);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each row's columns so far are a chain of pieces, one from each group: the previous piece's
   place, the count, and the columns. */
static PetscErrorCode ChainPieces(Group *g, Buffer *pieces, PetscInt last[])
{
  size_t used = 1;

  PetscFunctionBegin;
  while (g->end < g->a.count) {
    PetscCall(GroupNext(g));
    PetscCall(
        BufferReserve(pieces, (used + (size_t)g->results * (g->columns + 2)) * sizeof(PetscInt)));
    for (PetscInt r = 0; r < g->results; r++) {
      const double *result = g->result + (size_t)r * g->width;
      PetscInt *piece = (PetscInt *)pieces->data + used, count = 0;
      for (PetscInt c = 1; c < g->columns; c++) {
        piece[2 + count] = g->column[c];
        count += result[c] != 0;
      }
      piece[0] = last[g->result_column[r]];
      piece[1] = count;
      PetscCall(PetscIntCast((PetscInt64)used, &last[g->result_column[r]]));
      used += 2 + count;
    }
  }
  NextRows(g);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FindPattern(Galerkin *galerkin, Group *g)
{
  const PetscInt n = g->p.owned_columns + g->p.ghosts;
  Buffer pieces = {0}, columns = {0};
  PetscInt *last, used = 0;

  PetscFunctionBegin;
  PetscCall(PetscCalloc1(n, &last));
  PetscCall(PetscCalloc1(n + 1, &galerkin->start));
  g->structure = PETSC_TRUE;
  PetscCall(ChainPieces(g, &pieces, last));
  for (PetscInt r = 0; r < n; galerkin->start[++r] = used) {
    for (PetscInt place = last[r]; place; place = ((PetscInt *)pieces.data)[place]) {
      const PetscInt *piece = (PetscInt *)pieces.data + place;
      PetscCall(BufferReserve(&columns, ((size_t)used + piece[1]) * sizeof(PetscInt)));
      galerkin->column = columns.data;
      for (PetscInt k = 0; k < piece[1]; k++) {
        galerkin->column[used] = piece[2 + k];
        used += !g->column_place[piece[2 + k]];
        g->column_place[piece[2 + k]] = 1;
      }
    }
    for (PetscInt k = galerkin->start[r]; k < used; k++) g->column_place[galerkin->column[k]] = 0;
    if (last[r])
      PetscCall(PetscSortInt(used - galerkin->start[r], galerkin->column + galerkin->start[r]));
  }
  g->structure = PETSC_FALSE;
  g->first = g->end = 0;
  PetscCall(BufferFree(&pieces));
  PetscCall(PetscFree(last));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What other ranks add to a row may fall in either part of it. */
static PetscErrorCode CreateProduct(const Galerkin *galerkin, const Rows *p, Mat *product)
{
  const PetscInt n = p->owned_columns, *start = galerkin->start;
  PetscInt *added, *inside, *outside, size;
  PetscSF halo;

  PetscFunctionBegin;
  PetscCall(MatGetSize(p->matrix, NULL, &size));
  PetscCall(PetscCalloc3(n + p->ghosts + 1, &added, n, &inside, n, &outside));
  for (PetscInt r = n; r < n + p->ghosts; r++) added[r] = start[r + 1] - start[r];
  PetscCall(RowsCreateHalo(p, &halo));
  PetscCall(PetscSFReduceBegin(halo, MPIU_INT, added + n, added, MPI_SUM));
  PetscCall(PetscSFReduceEnd(halo, MPIU_INT, added + n, added, MPI_SUM));
  PetscCall(PetscSFDestroy(&halo));
  for (PetscInt r = 0; r < n; r++) {
    for (PetscInt k = start[r]; k < start[r + 1]; k++)
      inside[r] +=
          galerkin->column[k] >= p->first_column && galerkin->column[k] < p->first_column + n;
    outside[r] = PetscMin(start[r + 1] - start[r] - inside[r] + added[r], size - n);
    inside[r] = PetscMin(inside[r] + added[r] + 1, n);
  }
  PetscCall(MatCreateAIJ(p->comm, n, n, size, size, 0, inside, 0, outside, product));
  PetscCall(MatSetOption(*product, MAT_USE_INODES, PETSC_FALSE));
  PetscCall(PetscFree3(added, inside, outside));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each group grows breadth first, since a round one reaches the fewest rows and columns. */
static PetscErrorCode OrderRows(Mat matrix, PetscInt **order)
{
  char *taken;
  Rows a;

  PetscFunctionBegin;
  PetscCall(RowsOpen(matrix, &a));
  PetscCall(PetscCalloc1(a.count, &taken));
  PetscCall(PetscMalloc1(a.count, order));
  for (PetscInt head = 0, tail = 0, seed = 0; head < a.count; head++) {
    if (head == tail) {
      while (taken[seed]) seed++;
      taken[(*order)[tail++] = seed] = 1;
    }
    const PetscInt end = head - head % GROUP_ROWS + GROUP_ROWS;
    const Row row = RowsAt(&a, (*order)[head]);
    for (PetscInt k = 0; k < row.length && tail < end; k++)
      if (row.column[k] < a.count && !taken[row.column[k]])
        taken[(*order)[tail++] = row.column[k]] = 1;
  }
  PetscCall(PetscFree(taken));
  PetscCall(RowsClose(&a));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FetchGhostRows(Mat matrix, Mat prolongation, Mat *ghost_rows)
{
  PetscInt size;
  IS wanted, all;
  Mat *parts;
  Rows a;

  PetscFunctionBegin;
  PetscCall(RowsOpen(matrix, &a));
  if (a.part[1]) {
    PetscCall(MatGetSize(prolongation, NULL, &size));
    PetscCall(
        ISCreateGeneral(PETSC_COMM_SELF, a.ghosts, a.ghost_column, PETSC_COPY_VALUES, &wanted));
    PetscCall(ISCreateStride(PETSC_COMM_SELF, size, 0, 1, &all));
    PetscCall(MatCreateSubMatrices(prolongation, 1, &wanted, &all, MAT_INITIAL_MATRIX, &parts));
    PetscCall(MatDuplicate(parts[0], MAT_COPY_VALUES, ghost_rows));
    PetscCall(MatDestroySubMatrices(1, &parts));
    PetscCall(ISDestroy(&wanted));
    PetscCall(ISDestroy(&all));
  }
  PetscCall(RowsClose(&a));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* p^T diag(A) p for each column p: the size of the terms that cancel in its entries. */
static void AddSizes(const Group *g, double size[])
{
  for (PetscInt place = g->first; place < g->end; place++) {
    const PetscInt i = g->order[place];
    const double diagonal = RowDiagonal(RowsAt(&g->a, i), i);
    const Row own = RowsAt(&g->p, i);
    for (PetscInt k = 0; k < own.length; k++)
      size[own.column[k]] += diagonal * own.value[k] * own.value[k];
  }
}

static PetscErrorCode Fill(const Galerkin *galerkin, Group *g, Mat product)
{
  const PetscInt n = g->p.owned_columns + g->p.ghosts, *start = galerkin->start;
  double *value, *size;

  PetscFunctionBegin;
  PetscCall(PetscCalloc2(start[n] + 1, &value, n, &size));
  while (g->end < g->a.count) {
    PetscCall(GroupNext(g));
    AddSizes(g, size);
    for (PetscInt r = 0; r < g->results; r++) {
      const double *result = g->result + (size_t)r * g->width;
      for (PetscInt k = start[g->result_column[r]]; k < start[g->result_column[r] + 1]; k++)
        value[k] += result[g->column_place[galerkin->column[k]]];
    }
  }
  PetscCall(MatZeroEntries(product));
  for (PetscInt r = 0; r < n; r++) {
    const PetscInt row = RowsGlobalColumn(&g->p, r), length = start[r + 1] - start[r];
    if (length)
      PetscCall(MatSetValues(product, 1, &row, length, galerkin->column + start[r],
                             value + start[r], ADD_VALUES));
    PetscCall(MatSetValue(product, row, row, 2 * DBL_EPSILON * size[r], ADD_VALUES));
  }
  PetscCall(PetscFree2(value, size));
  PetscCall(MatAssemblyBegin(product, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(product, MAT_FINAL_ASSEMBLY));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GalerkinMultiply(Galerkin *galerkin, Mat matrix, Mat prolongation, Mat *product)
{
  Group group;

  PetscFunctionBegin;
  if (!*product) PetscCall(FetchGhostRows(matrix, prolongation, &galerkin->ghost_rows));
  if (!*product) PetscCall(OrderRows(matrix, &galerkin->order));
  PetscCall(GroupOpen(galerkin, matrix, prolongation, &group));
  if (!*product) {
    PetscCall(FindPattern(galerkin, &group));
    PetscCall(CreateProduct(galerkin, &group.p, product));
  }
  PetscCall(Fill(galerkin, &group, *product));
  PetscCall(GroupClose(&group));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GalerkinDestroy(Galerkin *galerkin)
{
  PetscFunctionBegin;
  PetscCall(MatDestroy(&galerkin->ghost_rows));
  PetscCall(PetscFree(galerkin->order));
  PetscCall(PetscFree(galerkin->start));
  free(galerkin->column);
  *galerkin = (Galerkin){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
