#include "twogrid/eigen/patch.h"
#include "twogrid/matrix/route.h"

static PetscErrorCode ListForeign(PetscInt length, const PetscInt list[], Pool *pool)
{
  PetscInt count = 0;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(length + 1, &pool->foreign));
  for (PetscInt k = 0; k < length; k++)
    if (list[k] < pool->first_row || list[k] >= pool->first_row + pool->owned)
      pool->foreign[count++] = list[k];
  PetscCall(PetscSortRemoveDupsInt(&count, pool->foreign));
  pool->size = pool->owned + count;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Rows that the pool lacks get the spare number pool->size. */
static PetscErrorCode Renumber(const Pool *pool, PetscInt length, PetscInt rows[])
{
  PetscFunctionBegin;
  for (PetscInt k = 0; k < length; k++) {
    PetscInt place = rows[k] - pool->first_row;
    if (place < 0 || place >= pool->owned) {
      PetscCall(PetscFindInt(rows[k], pool->size - pool->owned, pool->foreign, &place));
      place = place < 0 ? pool->size : pool->owned + place;
    }
    rows[k] = place;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Lists the negative entries of some local rows, or of all if `which` is NULL, by global column. */
static void ListCouplings(const Rows *rows, PetscInt count, const PetscInt which[],
                          PetscInt start[], PetscInt column[], PetscReal coupling[])
{
  PetscInt used = start[0] = 0;

  for (PetscInt r = 0; r < count; start[++r] = used) {
    const PetscInt i = which ? which[r] - rows->first_row : r;
    const Row row = RowsAt(rows, i);
    for (PetscInt k = 0; k < row.length; k++) {
      if (row.column[k] == i || !(row.value[k] < 0)) continue;
      column[used] = RowsGlobalColumn(rows, row.column[k]);
      coupling[used++] = -row.value[k];
    }
  }
}

static PetscErrorCode AskOwners(const Rows *rows, const Pool *pool, Route *route, PetscInt **asked)
{
  const PetscInt count = pool->size - pool->owned, *ranges;
  PetscInt *owner;

  PetscFunctionBegin;
  PetscCall(MatGetOwnershipRanges(rows->matrix, &ranges));
  PetscCall(PetscMalloc1(count, &owner));
  for (PetscInt k = 0, rank = 0; k < count; owner[k++] = rank)
    while (pool->foreign[k] >= ranges[rank + 1]) rank++;
  PetscCall(RouteCreate(rows->comm, count, owner, route));
  PetscCall(RouteSend(route, sizeof(PetscInt), pool->foreign, asked));
  PetscCall(PetscFree(owner));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FetchRows(const Problem *problem, const Route *route, const PetscInt asked[],
                                Pool *pool)
{
  const Rows *rows = &problem->rows;
  const PetscInt n = pool->owned, count = route->received;
  PetscInt *start, *column, *length, entries = 0;
  PetscReal *coupling, *diagonal;

  PetscFunctionBegin;
  for (PetscInt k = 0; k < count; k++) entries += RowsAt(rows, asked[k] - rows->first_row).length;
  PetscCall(PetscMalloc5(count + 1, &start, entries, &column, entries, &coupling, count, &length,
                         count, &diagonal));
  ListCouplings(rows, count, asked, start, column, coupling);
  for (PetscInt k = 0; k < count; k++) {
    length[k] = start[k + 1] - start[k];
    diagonal[k] = problem->diagonal[asked[k] - rows->first_row];
  }
  PetscCall(RouteAnswer(route, sizeof *length, NULL, length, NULL, pool->start + n + 1));
  PetscCall(RouteAnswer(route, sizeof *diagonal, NULL, diagonal, NULL, pool->diagonal + n));
  entries = RowsEntries(rows);
  for (PetscInt i = n; i < pool->size; i++) entries += pool->start[i + 1];
  PetscCall(PetscMalloc2(entries, &pool->column, entries, &pool->coupling));
  ListCouplings(rows, n, NULL, pool->start, pool->column, pool->coupling);
  for (PetscInt i = n; i < pool->size; i++) pool->start[i + 1] += pool->start[i];
  PetscCall(RouteAnswer(route, sizeof *column, start, column, pool->start + n, pool->column));
  PetscCall(RouteAnswer(route, sizeof *coupling, start, coupling, pool->start + n, pool->coupling));
  PetscCall(PetscFree5(start, column, coupling, length, diagonal));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PoolCreate(const Problem *problem, PetscInt length, PetscInt list[], Pool *pool)
{
  PetscInt *asked;
  Route route;

  PetscFunctionBegin;
  *pool = (Pool){.owned = problem->rows.count, .first_row = problem->rows.first_row};
  PetscCall(ListForeign(length, list, pool));
  PetscCall(PetscMalloc3(pool->size + 1, &pool->start, pool->size + 1, &pool->diagonal,
                         pool->size + 1, &pool->place));
  PetscCall(PetscArraycpy(pool->diagonal, problem->diagonal, pool->owned));
  for (PetscInt i = 0; i <= pool->size; i++) pool->place[i] = -1;
  PetscCall(AskOwners(&problem->rows, pool, &route, &asked));
  PetscCall(FetchRows(problem, &route, asked, pool));
  PetscCall(RouteDestroy(&route));
  PetscCall(PetscFree(asked));
  PetscCall(Renumber(pool, pool->start[pool->size], pool->column));
  PetscCall(Renumber(pool, length, list));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PoolDestroy(Pool *pool)
{
  PetscFunctionBegin;
  PetscCall(PetscFree(pool->foreign));
  PetscCall(PetscFree2(pool->column, pool->coupling));
  PetscCall(PetscFree3(pool->start, pool->diagonal, pool->place));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A row with few neighbours inside the patch and many outside lies at a corner. */
static PetscInt FindCorner(const Pool *pool, PetscInt size, const PetscInt rows[])
{
  PetscInt corner = 0, fewest = PETSC_MAX_INT;

  for (PetscInt m = 0; m < size; m++) {
    const PetscInt first = pool->start[rows[m]], end = pool->start[rows[m] + 1];
    PetscInt inside = 0;
    for (PetscInt k = first; k < end; k++) inside += pool->place[pool->column[k]] >= 0;
    const PetscInt score = 3 * inside - (end - first);
    if (inside && score < fewest) {
      fewest = score;
      corner = m;
    }
  }
  return corner;
}

/* Numbers the rows breadth first from a corner (Cuthill and McKee), and copies them on the way.
   The place of member m is size + m until it is reached, and then its number. */
static void CopyRows(const Pool *pool, const PetscInt rows[], Patch *patch)
{
  const PetscInt size = patch->size;
  PetscInt *place = pool->place, reached = 0, used = 0, unreached = 0;

  for (PetscInt i = 0; i < size; patch->start[++i] = used) {
    if (i == reached) {
      while (place[rows[unreached]] < size) unreached++;
      patch->member[reached] = i ? unreached : FindCorner(pool, size, rows);
      place[rows[patch->member[reached]]] = reached;
      reached++;
    }
    const PetscInt row = rows[patch->member[i]];
    patch->root[i] = sqrt(pool->diagonal[row]);
    for (PetscInt k = pool->start[row]; k < pool->start[row + 1]; k++) {
      const PetscInt j = place[pool->column[k]];
      if (j >= size) {
        patch->member[reached] = j - size;
        place[pool->column[k]] = reached++;
      }
      patch->column[used] = j;
      patch->value[used] = pool->coupling[k];
      used += j >= 0 && j < i;
    }
  }
}

void PatchScale(Patch *patch)
{
  for (PetscInt i = 0; i < patch->size; i++) patch->diagonal[i] = 0;
  for (PetscInt i = 0; i < patch->size; i++)
    for (PetscInt k = patch->start[i]; k < patch->start[i + 1]; k++) {
      const PetscInt j = patch->column[k];
      patch->diagonal[i] += patch->value[k];
      patch->diagonal[j] += patch->value[k];
      patch->value[k] /= -patch->root[i] * patch->root[j];
    }
  for (PetscInt i = 0; i < patch->size; i++) patch->diagonal[i] /= patch->root[i] * patch->root[i];
}

PetscErrorCode PatchReserve(PetscInt size, size_t entries, Patch *patch)
{
  PetscFunctionBegin;
  PetscCall(BufferReserve(&patch->integers, (2 * size + 1 + entries) * sizeof(PetscInt)));
  PetscCall(BufferReserve(&patch->reals, (2 * size + entries) * sizeof(PetscReal)));
  patch->size = size;
  patch->member = patch->integers.data;
  patch->start = patch->member + size;
  patch->column = patch->start + size + 1;
  patch->diagonal = patch->reals.data;
  patch->root = patch->diagonal + size;
  patch->value = patch->root + size;
  patch->start[0] = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PatchFill(const Pool *pool, PetscInt size, const PetscInt rows[], Patch *patch)
{
  size_t entries = 1;

  PetscFunctionBegin;
  for (PetscInt m = 0; m < size; m++) {
    pool->place[rows[m]] = size + m;
    entries += pool->start[rows[m] + 1] - pool->start[rows[m]];
  }
  PetscCall(PatchReserve(size, entries, patch));
  CopyRows(pool, rows, patch);
  PatchScale(patch);
  for (PetscInt m = 0; m < size; m++) pool->place[rows[m]] = -1;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PatchDestroy(Patch *patch)
{
  PetscFunctionBegin;
  PetscCall(BufferFree(&patch->integers));
  PetscCall(BufferFree(&patch->reals));
  *patch = (Patch){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
