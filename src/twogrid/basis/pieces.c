/* The fast preset's basis. A cell with m eigenvalues of A psi = lambda D psi below the threshold
   falls into m pieces, on each of which those modes are nearly level. The pieces' indicator
   functions, smoothed, are the columns of the prolongation. */
#include "twogrid/basis/basis.h"
#include "twogrid/basis/links.h"
#include "twogrid/basis/shares.h"
#include "twogrid/eigen/modes.h"

/* A coarse level moves to fewer ranks until each has this many rows. */
enum { LEAST_ROWS = 200 };

typedef struct {
  const Graph *graph;
  PetscInt *start, *row; /* the rows, grouped by cell; those of no cell come last */
  PetscInt *place;       /* of each local column in `row` */
} Members;

static PetscErrorCode ListMembers(const Graph *graph, Cells *cells, Members *members)
{
  const PetscInt n = graph->rows->count, columns = n + graph->rows->ghosts;

  PetscFunctionBegin;
  members->graph = graph;
  for (PetscInt i = 0; i < n; i++) cells->of[i] = cells->of[i] < 0 ? cells->count : cells->of[i];
  PetscCall(GroupByKey(n, cells->of, cells->count + 1, &members->start, &members->row));
  PetscCall(PetscMalloc1(columns, &members->place));
  for (PetscInt k = 0; k < columns; k++) members->place[k < n ? members->row[k] : k] = k;
  for (PetscInt i = 0; i < n; i++) cells->of[i] = -1;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FillPatch(const Members *members, PetscInt cell, Patch *patch)
{
  const Graph *graph = members->graph;
  const PetscInt first = members->start[cell], size = members->start[cell + 1] - first;
  const PetscInt *row = members->row + first;
  PetscInt used = 0;
  size_t entries = 1;

  PetscFunctionBegin;
  for (PetscInt m = 0; m < size; m++) entries += graph->start[row[m] + 1] - graph->start[row[m]];
  PetscCall(PatchReserve(size, entries, patch));
  for (PetscInt m = 0; m < size; patch->start[++m] = used) {
    const double diagonal = graph->diagonal[row[m]];
    patch->member[m] = m;
    patch->root[m] = sqrt(diagonal);
    for (PetscInt k = graph->start[row[m]]; k < graph->start[row[m] + 1]; k++) {
      const PetscInt other = members->place[graph->column[k]] - first;
      patch->column[used] = other;
      patch->value[used] = graph->weight[k] * diagonal;
      used += (other >= 0) & (other < m);
    }
  }
  PatchScale(patch);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Makes a piece for each mode, of the rows at which that mode is the largest. A row that would be a
   piece by itself is left out, to join its strongest neighbour. Returns the number of pieces. */
static PetscInt Split(const Modes *modes, PetscInt size, const PetscInt row[], PetscInt count[],
                      Cells *cells)
{
  const PetscInt first = cells->count;

  for (PetscInt m = 0; m < modes->count; m++) count[m] = 0;
  for (PetscInt i = 0; i < size; i++) {
    PetscInt best = 0;
    for (PetscInt m = 1; m < modes->count; m++)
      if (modes->vectors[(size_t)m * size + i] > modes->vectors[(size_t)best * size + i]) best = m;
    count[cells->of[row[i]] = best]++;
  }
  for (PetscInt m = 0; m < modes->count; m++) count[m] = count[m] > 1 ? cells->count++ : -1;
  for (PetscInt i = 0; i < size; i++) cells->of[row[i]] = count[cells->of[row[i]]];
  return cells->count - first;
}

static PetscErrorCode KeepSample(const Members *members, PetscInt grown, Basis *basis)
{
  const Rows *rows = members->graph->rows;
  int best[2] = {INT_MAX, 0}, rank;
  PetscInt cell = 0, end;

  PetscFunctionBegin;
  for (PetscInt k = 0; k < grown; k++) {
    const PetscInt c = (k + grown / 2) % grown;
    if (SampleScore(basis->modes[c]) >= best[0]) continue;
    best[0] = SampleScore(basis->modes[c]);
    cell = c;
  }
  PetscCallMPI(MPI_Comm_rank(rows->comm, &rank));
  best[1] = rank;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, best, 1, MPI_2INT, MPI_MINLOC, rows->comm));
  PetscCallMPI(MPI_Scan(&basis->listed, &end, 1, MPIU_INT, MPI_SUM, rows->comm));
  basis->sample = best[0] < INT_MAX ? end - basis->listed + cell : -1;
  PetscCallMPI(MPI_Bcast(&basis->sample, 1, MPIU_INT, best[1], rows->comm));
  if (basis->sample < 0 || rank != best[1]) PetscFunctionReturn(PETSC_SUCCESS);
  basis->sample_modes = basis->modes[cell];
  PetscCall(FillPatch(members, cell, &basis->sample_patch));
  PetscCall(PetscMalloc1(basis->sample_patch.size, &basis->sample_rows));
  for (PetscInt m = 0; m < basis->sample_patch.size; m++)
    basis->sample_rows[m] = rows->first_row + members->row[members->start[cell] + m];
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Turns the cells into their pieces, and lists how many each has. */
static PetscErrorCode SplitCells(const Members *members, const Settings *settings, PetscInt most,
                                 Cells *cells, Basis *basis)
{
  Modes modes = {.settings = settings, .threshold = basis->threshold, .localise = PETSC_TRUE};
  Patch patch = {0};
  PetscInt *count;

  PetscFunctionBegin;
  basis->listed = cells->count;
  cells->count = 0;
  PetscCall(PetscMalloc1(basis->listed, &basis->modes));
  PetscCall(PetscMalloc1(most, &count));
  for (PetscInt c = 0; c < basis->listed; c++) {
    if (members->start[c] == members->start[c + 1]) {
      basis->modes[c] = 0;
      continue;
    }
    PetscCall(FillPatch(members, c, &patch));
    PetscCall(ModesSelect(&modes, &patch));
    basis->modes[c] = Split(&modes, patch.size, members->row + members->start[c], count, cells);
  }
  PetscCall(PetscFree(count));
  PetscCall(PatchDestroy(&patch));
  PetscCall(ModesDestroy(&modes));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The pieces that CellsComplete has added are patches of their own. */
static PetscErrorCode ListAdded(PetscInt added, Basis *basis)
{
  PetscInt *modes;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(basis->listed + added, &modes));
  for (PetscInt p = 0; p < basis->listed + added; p++)
    modes[p] = p < basis->listed ? basis->modes[p] : 1;
  PetscCall(PetscFree(basis->modes));
  basis->modes = modes;
  basis->listed += added;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* How many columns this rank owns. The first rank of each group takes those of the whole group,
   which keeps their numbers, and so PETSc's layout and star forests do the moving. */
static PetscErrorCode GatherColumns(MPI_Comm comm, const Cells *cells, PetscInt *owned)
{
  PetscMPIInt rank, ranks, group = 1;
  PetscLayout layout;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &ranks));
  PetscCall(PetscLayoutCreateFromSizes(comm, cells->count, PETSC_DECIDE, 1, &layout));
  while (group < ranks && (double)layout->N * group < (double)LEAST_ROWS * ranks) group *= 2;
  *owned = rank % group ? 0 : layout->range[PetscMin(rank + group, ranks)] - layout->range[rank];
  PetscCall(PetscLayoutDestroy(&layout));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Cells of at most `width` rows across, split by their modes and completed. */
static PetscErrorCode FindPieces(const Graph *graph, const Settings *settings, double width,
                                 Cells *cells, Basis *basis)
{
  const PetscInt most = (PetscInt)PetscMin(2 * width * width * width, 4096);
  Members members;

  PetscFunctionBegin;
  PetscCall(EventBegin(EVENT_PATCHES));
  PetscCall(CellsGrow(graph, (PetscInt)width - 1, most, cells));
  PetscCall(ListMembers(graph, cells, &members));
  PetscCall(EventEnd(EVENT_PATCHES));

  PetscCall(EventBegin(EVENT_MODES));
  PetscCall(SplitCells(&members, settings, most, cells, basis));
  const PetscInt pieces = cells->count, grown = basis->listed;
  PetscCall(CellsComplete(graph, cells));
  PetscCall(ListAdded(cells->count - pieces, basis));
  PetscCall(KeepSample(&members, grown, basis));
  PetscCall(PetscFree(members.start));
  PetscCall(PetscFree(members.row));
  PetscCall(PetscFree(members.place));
  PetscCall(EventEnd(EVENT_MODES));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BasisFromPieces(const Problem *problem, const Settings *settings, PetscInt depth,
                               PetscInt overlap, Basis *basis)
{
  const double width = depth || !(settings->width > 0) ? 4 : round(settings->width);
  const Diffusion diffusion = {overlap > 1 ? SharesSteps(width) : 0, overlap, PETSC_TRUE};
  PetscBool linked = PETSC_FALSE;
  PetscInt owned = 0;
  Sparse shares;
  Graph graph;
  Cells cells;

  PetscFunctionBegin;
  *basis = (Basis){.constant = PETSC_TRUE, .threshold = settings->threshold, .sample = -1};
  if (depth || !(basis->threshold > 0)) basis->threshold = 0.5 / (width * width);
  PetscCall(EventBegin(EVENT_PATCHES));
  PetscCall(GraphCreate(problem, &graph));
  if (!depth && overlap > 1 && !settings->levels)
    PetscCall(LinksEliminate(&graph, &cells, &shares, &linked));
  PetscCall(EventEnd(EVENT_PATCHES));
  if (linked) PetscCall(ListAdded(cells.count, basis));
  else PetscCall(FindPieces(&graph, settings, width, &cells, basis));

  PetscCall(EventBegin(EVENT_PROLONGATION));
  PetscCall(BasisCountPatches(problem->rows.comm, basis));
  if (!linked) PetscCall(SharesDiffuse(&graph, &cells, diffusion, &shares));
  PetscCall(PetscFree(cells.of));
  PetscCall(GraphDestroy(&graph));
  PetscCall(GatherColumns(problem->rows.comm, &cells, &owned));
  PetscCall(SparseToMatrix(problem->rows.comm, owned, &shares, &basis->prolongation));
  PetscCall(EventEnd(EVENT_PROLONGATION));
  PetscFunctionReturn(PETSC_SUCCESS);
}
