/* The paper's basis: the low modes of overlapping patches, times the partition of unity. Every rank
   knows every patch's owner and number of modes while it is made. */
#include "twogrid/basis/basis.h"
#include "twogrid/eigen/modes.h"
#include "twogrid/matrix/route.h"
#include "twogrid/matrix/sparse.h"

/* A member is one row of one patch. These are the members of this rank's patches, as received. */
typedef struct {
  Route route;
  PetscInt patches, *owner, *modes; /* of all ranks */
  PetscInt *patch, *row;            /* the row in the pool's numbering */
  PetscInt *start, *order;          /* grouped by patch */
  Pool pool;
  Buffer values;   /* the modes at each member, in the order of solving */
  PetscInt *value; /* where each member's are */
} Members;

static PetscErrorCode GatherMembers(const Problem *problem, const Cover *cover, Members *members)
{
  const Rows *rows = &problem->rows;
  const PetscInt count = cover->start[rows->count];
  Route *route = &members->route;
  PetscInt *item;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(count, &item));
  for (PetscInt k = 0; k < count; k++) item[k] = members->owner[cover->patch[k]];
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

static PetscErrorCode SolvePatches(Modes *modes, Members *members)
{
  Patch patch = {0};
  Buffer rows = {0};
  PetscInt used = 0;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(members->route.received, &members->value));
  for (PetscInt p = 0; p < members->patches; p++) {
    if (members->start[p] == members->start[p + 1]) continue;
    PetscCall(FillPatch(members, p, &rows, &patch));
    PetscCall(ModesSelect(modes, &patch));
    const size_t n = patch.size, count = members->modes[p] = modes->count;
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

static PetscErrorCode KeepSample(const Members *members, Basis *basis)
{
  const Pool *pool = &members->pool;
  Patch *patch = &basis->sample_patch;
  int best = INT_MAX;
  Buffer rows = {0};

  PetscFunctionBegin;
  basis->sample = -1;
  for (PetscInt k = 0; k < members->patches; k++) {
    const PetscInt p = (k + members->patches / 2) % members->patches;
    if (SampleScore(members->modes[p]) >= best) continue;
    best = SampleScore(members->modes[p]);
    basis->sample = p;
  }
  if (basis->sample < 0 || members->start[basis->sample] == members->start[basis->sample + 1])
    PetscFunctionReturn(PETSC_SUCCESS);
  basis->sample_modes = members->modes[basis->sample];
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

/* Columns go by owner, then patch, then mode. Gives each patch's first; the caller frees that. */
static PetscErrorCode NumberColumns(MPI_Comm comm, const Members *members, PetscInt **first_column,
                                    PetscInt *owned, Basis *basis)
{
  PetscMPIInt rank, ranks;
  PetscInt *next;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &ranks));
  PetscCall(PetscCalloc1(ranks + 1, &next));
  PetscCall(PetscMalloc1(members->patches, first_column));
  for (PetscInt p = 0; p < members->patches; p++) next[members->owner[p] + 1] += members->modes[p];
  *owned = next[rank + 1];
  Accumulate(ranks, next);
  PetscCall(PetscMalloc1(*owned + 1, &basis->mode_of_column));
  for (PetscInt p = 0, mode = 0, c = 0; p < members->patches; mode += members->modes[p++]) {
    (*first_column)[p] = next[members->owner[p]];
    next[members->owner[p]] += members->modes[p];
    for (PetscInt m = 0; m < members->modes[p] && members->owner[p] == rank; m++)
      basis->mode_of_column[c++] = mode + m;
  }
  PetscCall(PetscFree(next));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode MultiplyByCover(const Rows *rows, const Cover *cover, Members *members,
                                      Basis *basis)
{
  const PetscInt count = cover->start[rows->count];
  PetscInt *start, *first_column = NULL, owned = 0;
  Sparse p;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(count + 1, &start));
  for (PetscInt k = 0; k < count; k++) start[k + 1] = members->modes[cover->patch[k]];
  Accumulate(count, start);
  PetscCall(NumberColumns(rows->comm, members, &first_column, &owned, basis));
  PetscCall(SparseCreate(rows->count, start[count], &p));
  PetscCall(ReturnModes(members, members->modes, start, p.value));
  for (PetscInt k = 0; k < count; k++)
    for (PetscInt e = start[k]; e < start[k + 1]; e++) {
      p.column[e] = first_column[cover->patch[k]] + e - start[k];
      p.value[e] *= cover->weight[k];
    }
  for (PetscInt i = 0; i <= rows->count; i++) p.start[i] = start[cover->start[i]];
  PetscCall(PetscFree(start));
  PetscCall(PetscFree(first_column));
  PetscCall(SparseToMatrix(rows->comm, owned, &p, &basis->prolongation));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each rank keeps an equal share of the list of modes. */
static PetscErrorCode ListModes(MPI_Comm comm, const Members *members, Basis *basis)
{
  PetscLayout layout;

  PetscFunctionBegin;
  PetscCall(PetscLayoutCreateFromSizes(comm, PETSC_DECIDE, members->patches, 1, &layout));
  basis->listed = layout->n;
  PetscCall(PetscMalloc1(basis->listed, &basis->modes));
  PetscCall(PetscArraycpy(basis->modes, members->modes + layout->rstart, basis->listed));
  PetscCall(PetscLayoutDestroy(&layout));
  PetscCall(BasisCountPatches(comm, basis));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BasisFromPatches(PC pc, Problem *problem, const Settings *settings, Basis *basis)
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
  modes.localise = (PetscBool)(settings->levels > 2);
  *basis = (Basis){.constant = modes.localise, .grid = cover.grid, .threshold = modes.threshold};
  members.patches = cover.patches;
  PetscCall(AssignPatches(rows->comm, cover.patches, cover.start[rows->count], cover.patch,
                          &members.owner));
  if (problem->ties) PetscCall(ProblemDiscountTies(problem));
  PetscCall(GatherMembers(problem, &cover, &members));
  PetscCall(EventEnd(EVENT_PATCHES));

  PetscCall(EventBegin(EVENT_MODES));
  PetscCall(PetscCalloc1(cover.patches + 1, &members.modes));
  if (settings->eigensolver == EIGENSOLVER_SLEPC) PetscCall(ModesStartSlepc());
  PetscCall(SolvePatches(&modes, &members));
  PetscCall(ModesDestroy(&modes));
  PetscCall(EventEnd(EVENT_MODES));

  PetscCall(EventBegin(EVENT_PROLONGATION));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, members.modes, (int)cover.patches, MPIU_INT, MPI_SUM,
                             rows->comm));
  PetscCall(KeepSample(&members, basis));
  PetscCall(ListModes(rows->comm, &members, basis));
  PetscCall(MultiplyByCover(rows, &cover, &members, basis));
  PetscCall(PetscFree(members.modes));
  PetscCall(PetscFree(members.owner));
  PetscCall(CoverDestroy(&cover));
  PetscCall(EventEnd(EVENT_PROLONGATION));
  PetscFunctionReturn(PETSC_SUCCESS);
}
