#include "twogrid/basis/basis.h"
#include "twogrid/eigen/modes.h"
#include "twogrid/matrix/route.h"

/* A member is one row of one patch. These are the members of this rank's patches, as received. */
typedef struct {
  Route route;
  PetscInt *patch, *row;   /* the row in the pool's numbering */
  PetscInt *start, *order; /* grouped by patch */
  Pool pool;
  Buffer values;   /* the modes at each member, in the order of solving */
  PetscInt *value; /* where each member's are */
} Members;

static PetscErrorCode GatherMembers(const Problem *problem, const Cover *cover,
                                    const PetscInt owner[], Members *members)
{
  const Rows *rows = &problem->rows;
  const PetscInt count = cover->start[rows->count];
  Route *route = &members->route;
  PetscInt *item;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(count, &item));
  for (PetscInt k = 0; k < count; k++) item[k] = owner[cover->patch[k]];
  PetscCall(RouteCreate(rows->comm, count, item, route));
  for (PetscInt i = 0; i < rows->count; i++)
    for (PetscInt k = cover->start[i]; k < cover->start[i + 1]; k++) item[k] = rows->first_row + i;
  PetscCall(RouteSend(route, sizeof *item, item, &members->row));
  PetscCall(RouteSend(route, sizeof *item, cover->patch, &members->patch));
  PetscCall(PetscFree(item));
  PetscCall(GroupByKey(route->received, members->patch, cover->patches, &members->start,
                       &members->order));
  PetscCall(PoolCreate(problem, route->received, members->row, &members->pool));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FillPatch(const Members *members, PetscInt p, Buffer *rows, Patch *patch)
{
  const PetscInt first = members->start[p], size = members->start[p + 1] - first;

  PetscFunctionBegin;
  PetscCall(BufferReserve(rows, size * sizeof(PetscInt)));
  for (PetscInt m = 0; m < size; m++)
    ((PetscInt *)rows->data)[m] = members->row[members->order[first + m]];
  PetscCall(PatchFill(&members->pool, size, rows->data, patch));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SolvePatches(Modes *modes, Members *members, Basis *basis)
{
  Patch patch = {0};
  Buffer rows = {0};
  PetscInt used = 0;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(members->route.received, &members->value));
  for (PetscInt p = 0; p < basis->patches; p++) {
    if (members->start[p] == members->start[p + 1]) continue;
    PetscCall(FillPatch(members, p, &rows, &patch));
    PetscCall(ModesSelect(modes, &patch));
    const size_t n = patch.size, count = basis->modes[p] = modes->count;
    PetscCheck(used + n * count < PETSC_MAX_INT, PETSC_COMM_SELF, PETSC_ERR_USER_INPUT,
               "the basis outgrows PETSc's integers; lower -twogrid_threshold or use more ranks");
    PetscCall(BufferReserve(&members->values, (used + n * count) * sizeof(double)));
    double *values = members->values.data;
    for (size_t i = 0; i < n; i++) {
      members->value[members->order[members->start[p] + patch.member[i]]] = used;
      for (size_t m = 0; m < count; m++) values[used++] = modes->vectors[m * n + i];
    }
  }
  PetscCall(PatchDestroy(&patch));
  PetscCall(BufferFree(&rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Keeps the patch that shows the method best: several modes, but few enough to draw. */
static PetscErrorCode KeepSample(const Members *members, Basis *basis)
{
  const Pool *pool = &members->pool;
  Patch *patch = &basis->sample_patch;
  PetscInt best = PETSC_MAX_INT;
  Buffer rows = {0};

  PetscFunctionBegin;
  basis->sample = -1;
  for (PetscInt k = 0; k < basis->patches; k++) {
    const PetscInt p = (k + basis->patches / 2) % basis->patches;
    if (!basis->modes[p] || PetscAbsInt(basis->modes[p] - 4) >= best) continue;
    best = PetscAbsInt(basis->modes[p] - 4);
    basis->sample = p;
  }
  if (basis->sample < 0 || members->start[basis->sample] == members->start[basis->sample + 1])
    PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(FillPatch(members, basis->sample, &rows, patch));
  PetscCall(PetscMalloc1(patch->size, &basis->sample_rows));
  for (PetscInt i = 0; i < patch->size; i++) {
    const PetscInt row = ((PetscInt *)rows.data)[patch->member[i]];
    basis->sample_rows[i] =
        row < pool->owned ? pool->first_row + row : pool->foreign[row - pool->owned];
  }
  PetscCall(BufferFree(&rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Sends the modes back to the rows' owners: those at member k of the cover come to
   value[start[k]..start[k+1]). Frees the members. */
static PetscErrorCode ReturnModes(Members *members, const PetscInt modes[], const PetscInt start[],
                                  PetscScalar value[])
{
  const PetscInt count = members->route.received;
  PetscInt *answer_start;
  PetscScalar *answers;

  PetscFunctionBegin;
  PetscCall(PoolDestroy(&members->pool));
  PetscCall(PetscFree(members->row));
  PetscCall(PetscFree(members->start));
  PetscCall(PetscFree(members->order));
  PetscCall(PetscMalloc1(count + 1, &answer_start));
  for (PetscInt k = 0; k < count; k++) answer_start[k + 1] = modes[members->patch[k]];
  Accumulate(count, answer_start);
  PetscCall(PetscMalloc1(answer_start[count] + 1, &answers));
  for (PetscInt k = 0; k < count; k++)
    for (PetscInt m = 0; m < modes[members->patch[k]]; m++)
      answers[answer_start[k] + m] = ((double *)members->values.data)[members->value[k] + m];
  PetscCall(BufferFree(&members->values));
  PetscCall(PetscFree(members->value));
  PetscCall(PetscFree(members->patch));
  PetscCall(RouteAnswer(&members->route, sizeof *answers, answer_start, answers, start, value));
  PetscCall(PetscFree(answers));
  PetscCall(PetscFree(answer_start));
  PetscCall(RouteDestroy(&members->route));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode MultiplyByCover(const Rows *rows, Cover *cover, Members *members,
                                      Basis *basis)
{
  const PetscInt count = cover->start[rows->count];
  PetscInt *start, *column, *first_mode;
  PetscScalar *value;

  PetscFunctionBegin;
  PetscCall(PetscMalloc2(count + 1, &start, basis->patches + 1, &first_mode));
  for (PetscInt k = 0; k < count; k++) start[k + 1] = basis->modes[cover->patch[k]];
  Accumulate(count, start);
  PetscCall(PetscArraycpy(first_mode + 1, basis->modes, basis->patches));
  Accumulate(basis->patches, first_mode);
  PetscCall(PetscMalloc2(start[count] + 1, &column, start[count] + 1, &value));
  PetscCall(ReturnModes(members, basis->modes, start, value));
  for (PetscInt k = 0; k < count; k++)
    for (PetscInt e = start[k]; e < start[k + 1]; e++) {
      column[e] = first_mode[cover->patch[k]] + e - start[k];
      value[e] *= cover->weight[k];
    }
  for (PetscInt i = 0; i <= rows->count; i++) cover->start[i] = start[cover->start[i]];
  PetscCall(PetscFree2(start, first_mode));
  PetscCall(BasisAssemble(rows->comm, rows->count, cover->start, column, value, basis));
  PetscCall(PetscFree2(column, value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BasisCompute(PC pc, Problem *problem, const Settings *settings, Basis *basis)
{
  const Rows *rows = &problem->rows;
  Modes modes = {.settings = settings, .parent = pc, .threshold = settings->threshold};
  Members members = {0};
  Cover cover;

  PetscFunctionBegin;
  PetscCall(EventBegin(EVENT_PATCHES));
  PetscCall(CoverCreate(problem, settings, &cover));
  /* A patch of uniform rock has its second eigenvalue a little above this. The partition of unity
     stands in for such modes, and only those that the coefficients cause are kept. */
  if (!(modes.threshold > 0)) modes.threshold = 0.7 / (cover.width * cover.width);
  *basis = (Basis){.patches = cover.patches, .grid = cover.grid, .threshold = modes.threshold};
  PetscCall(AssignPatches(rows->comm, cover.patches, cover.start[rows->count], cover.patch,
                          &basis->owner));
  if (SettingsSolveStiffRows(settings)) PetscCall(ProblemDiscountTies(problem));
  PetscCall(GatherMembers(problem, &cover, basis->owner, &members));
  PetscCall(EventEnd(EVENT_PATCHES));

  PetscCall(EventBegin(EVENT_MODES));
  PetscCall(PetscCalloc1(cover.patches + 1, &basis->modes));
  if (settings->eigensolver == EIGENSOLVER_SLEPC) PetscCall(ModesStartSlepc());
  PetscCall(SolvePatches(&modes, &members, basis));
  PetscCall(ModesDestroy(&modes));
  PetscCall(EventEnd(EVENT_MODES));

  PetscCall(EventBegin(EVENT_PROLONGATION));
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, basis->modes, (int)cover.patches, MPIU_INT, MPI_SUM, rows->comm));
  PetscCall(KeepSample(&members, basis));
  PetscCall(MultiplyByCover(rows, &cover, &members, basis));
  PetscCall(CoverDestroy(&cover));
  PetscCall(EventEnd(EVENT_PROLONGATION));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode NumberColumns(MPI_Comm comm, Basis *basis, PetscInt *owned)
{
  PetscMPIInt rank, ranks;
  PetscInt *next;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &ranks));
  PetscCall(PetscCalloc1(ranks + 1, &next));
  PetscCall(PetscMalloc1(basis->patches, &basis->first_column));
  for (PetscInt p = 0; p < basis->patches; p++) next[basis->owner[p] + 1] += basis->modes[p];
  *owned = next[rank + 1];
  Accumulate(ranks, next);
  basis->columns = next[ranks];
  for (PetscInt p = 0; p < basis->patches; p++) {
    basis->first_column[p] = next[basis->owner[p]];
    next[basis->owner[p]] += basis->modes[p];
  }
  PetscCall(PetscFree(next));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BasisAssemble(MPI_Comm comm, PetscInt rows, const PetscInt start[],
                             PetscInt column[], PetscScalar value[], Basis *basis)
{
  PetscInt owned = 0, *renumbered;

  PetscFunctionBegin;
  PetscCall(NumberColumns(comm, basis, &owned));
  PetscCall(PetscMalloc1(basis->columns, &renumbered));
  for (PetscInt p = 0, c = 0; p < basis->patches; p++)
    for (PetscInt m = 0; m < basis->modes[p]; m++) renumbered[c++] = basis->first_column[p] + m;
  for (PetscInt i = 0; i < rows; i++)
    for (PetscInt k = start[i]; k < start[i + 1]; k++) { /* insertion sort: rows are short */
      const PetscInt c = renumbered[column[k]];
      const PetscScalar v = value[k];
      PetscInt place = k;
      for (; place > start[i] && column[place - 1] > c; place--) {
        column[place] = column[place - 1];
        value[place] = value[place - 1];
      }
      column[place] = c;
      value[place] = v;
    }
  PetscCall(PetscFree(renumbered));
  PetscCall(MatrixFromRows(comm, rows, owned, start, column, value, &basis->prolongation));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BasisDestroy(Basis *basis)
{
  PetscFunctionBegin;
  PetscCall(MatDestroy(&basis->prolongation));
  PetscCall(PetscFree(basis->modes));
  PetscCall(PetscFree(basis->owner));
  PetscCall(PetscFree(basis->first_column));
  PetscCall(PetscFree(basis->sample_rows));
  PetscCall(PatchDestroy(&basis->sample_patch));
  *basis = (Basis){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
