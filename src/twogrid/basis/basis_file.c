/* The saved basis: the prolongation's rows in natural order, with the columns numbered patch by
   patch. docs/tasks/twogrid.md has the format. Each rank handles its share of the natural rows. */
#include "base/hdf5.h"
#include "twogrid/basis/basis.h"
#include "twogrid/matrix/numbering.h"
#include "twogrid/matrix/route.h"
#include "twogrid/matrix/sparse.h"

enum { FORMAT_VERSION = 1 };

/* Rows of a sparse matrix, with the file's 64-bit integers. */
typedef struct {
  PetscInt *start;
  int64_t *column;
  double *value;
} Stored;

static PetscErrorCode StoredAllocate(PetscInt rows, Stored *stored)
{
  PetscFunctionBegin;
  Accumulate(rows, stored->start);
  PetscCall(PetscMalloc2(stored->start[rows] + 1, &stored->column, stored->start[rows] + 1,
                         &stored->value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode StoredDestroy(Stored *stored)
{
  PetscFunctionBegin;
  PetscCall(PetscFree(stored->start));
  PetscCall(PetscFree2(stored->column, stored->value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Gives each of `count` rows the source's row that it wants, on the rank that holds it. */
static PetscErrorCode Fetch(MPI_Comm comm, PetscInt count, const PetscInt owner[],
                            const PetscInt wanted[], const Stored *source, Stored *result)
{
  Stored answer;
  PetscInt *asked;
  Route route;

  PetscFunctionBegin;
  PetscCall(RouteCreate(comm, count, owner, &route));
  PetscCall(RouteSend(&route, sizeof *wanted, wanted, &asked));
  PetscCall(PetscCalloc1(route.received + 1, &answer.start));
  PetscCall(PetscCalloc1(count + 1, &result->start));
  for (PetscInt k = 0; k < route.received; k++)
    answer.start[k + 1] = source->start[asked[k] + 1] - source->start[asked[k]];
  PetscCall(RouteAnswer(&route, sizeof(PetscInt), NULL, answer.start + 1, NULL, result->start + 1));
  PetscCall(StoredAllocate(route.received, &answer));
  PetscCall(StoredAllocate(count, result));
  for (PetscInt k = 0; k < route.received; k++)
    for (PetscInt e = answer.start[k], from = source->start[asked[k]]; e < answer.start[k + 1];
         e++) {
      answer.column[e] = source->column[from];
      answer.value[e] = source->value[from++];
    }
  PetscCall(RouteAnswer(&route, sizeof(int64_t), answer.start, answer.column, result->start,
                        result->column));
  PetscCall(RouteAnswer(&route, sizeof(double), answer.start, answer.value, result->start,
                        result->value));
  PetscCall(StoredDestroy(&answer));
  PetscCall(PetscFree(asked));
  PetscCall(RouteDestroy(&route));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The two ways between the matrix's rows and the shares of natural rows, which have the same sizes.
 */
typedef struct {
  MPI_Comm comm;
  PetscInt total, first, count;
  PetscInt *share_rank, *share_place; /* of each local row */
  PetscInt *row_rank, *row_place;     /* of each natural row of this rank's share */
} Layouts;

static PetscErrorCode InvertLayouts(Layouts *layouts)
{
  PetscInt *places, *arrived_place, *arrived_row;
  int distinct = 1;
  Route route;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(layouts->count, &places));
  for (PetscInt i = 0; i < layouts->count; i++) {
    places[i] = i;
    layouts->row_rank[i] = -1;
  }
  PetscCall(RouteCreate(layouts->comm, layouts->count, layouts->share_rank, &route));
  PetscCall(RouteSend(&route, sizeof(PetscInt), layouts->share_place, &arrived_place));
  PetscCall(RouteSend(&route, sizeof(PetscInt), places, &arrived_row));
  for (int r = 0; r < route.ranks; r++)
    for (PetscInt k = route.got_start[r]; k < route.got_start[r + 1]; k++) {
      distinct &= layouts->row_rank[arrived_place[k]] < 0;
      layouts->row_rank[arrived_place[k]] = r;
      layouts->row_place[arrived_place[k]] = arrived_row[k];
    }
  PetscCall(PetscFree(places));
  PetscCall(PetscFree(arrived_place));
  PetscCall(PetscFree(arrived_row));
  PetscCall(RouteDestroy(&route));
  RequireAll(layouts->comm, distinct, "the natural order given to the two-grid repeats a number");
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode LayoutsCreate(Mat matrix, const Naming *naming, Layouts *layouts)
{
  PetscLayout layout;
  int inside = 1;

  PetscFunctionBegin;
  PetscCall(MatGetLayouts(matrix, &layout, NULL));
  const PetscInt n = layout->n;
  *layouts = (Layouts){PetscObjectComm((PetscObject)matrix), layout->N, layout->rstart, .count = n};
  for (PetscInt i = 0; naming->natural && i < n; i++)
    inside &= naming->natural[i] >= 0 && naming->natural[i] < layouts->total;
  RequireAll(layouts->comm, inside,
             "the natural order given to the two-grid must count from 0 without gaps");
  PetscCall(PetscMalloc4(n, &layouts->share_rank, n, &layouts->share_place, n, &layouts->row_rank,
                         n, &layouts->row_place));
  for (PetscInt i = 0; i < n; i++) {
    PetscMPIInt rank;
    PetscCall(PetscLayoutFindOwnerIndex(layout,
                                        naming->natural ? naming->natural[i] : layouts->first + i,
                                        &rank, &layouts->share_place[i]));
    layouts->share_rank[i] = rank;
  }
  PetscCall(InvertLayouts(layouts));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode LayoutsDestroy(Layouts *layouts)
{
  return PetscFree4(layouts->share_rank, layouts->share_place, layouts->row_rank,
                    layouts->row_place);
}

static PetscErrorCode CopyProlongation(const Basis *basis, Stored *stored)
{
  PetscInt *by_patch;
  Rows rows;

  PetscFunctionBegin;
  PetscCall(RowsOpen(basis->prolongation, &rows));
  PetscCall(BasisNumberModes(basis, &rows, &by_patch));
  PetscCall(PetscCalloc1(rows.count + 1, &stored->start));
  for (PetscInt i = 0; i < rows.count; i++) stored->start[i + 1] = RowsAt(&rows, i).length;
  PetscCall(StoredAllocate(rows.count, stored));
  for (PetscInt i = 0; i < rows.count; i++) {
    const Row row = RowsAt(&rows, i);
    for (PetscInt k = 0; k < row.length; k++) {
      stored->column[stored->start[i] + k] = by_patch[row.column[k]];
      stored->value[stored->start[i] + k] = row.value[k];
    }
  }
  PetscCall(RowsClose(&rows));
  PetscCall(PetscFree(by_patch));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void WriteHeader(ShaleH5 *file, const Basis *basis, const Naming *naming)
{
  const int64_t version = FORMAT_VERSION, dim = basis->grid.dim;
  const Grid *grid = &basis->grid;
  const int64_t cells[3] = {grid->cells[0], grid->cells[1], grid->cells[2]};

  ShaleH5WriteNumbers(file, "twogrid_basis_version", SHALE_H5_INT64, 1, &version);
  ShaleH5WriteNumbers(file, "identity", SHALE_H5_INT64, 1, &naming->identity);
  ShaleH5WriteNumbers(file, "threshold", SHALE_H5_DOUBLE, 1, &basis->threshold);
  ShaleH5WriteNumbers(file, "grid_dimension", SHALE_H5_INT64, 1, &dim);
  ShaleH5WriteNumbers(file, "grid_cells", SHALE_H5_INT64, 3, cells);
  ShaleH5WriteNumbers(file, "grid_low", SHALE_H5_DOUBLE, 3, grid->low);
  ShaleH5WriteNumbers(file, "grid_high", SHALE_H5_DOUBLE, 3, grid->high);
}

PetscErrorCode BasisSave(const Basis *basis, const Naming *naming, const char path[])
{
  Stored local, share;
  Layouts layouts;
  ShaleH5 file;
  int64_t *counts;

  PetscFunctionBegin;
  PetscCall(EventBegin(EVENT_BASIS_FILE));
  PetscCall(LayoutsCreate(basis->prolongation, naming, &layouts));
  PetscCall(CopyProlongation(basis, &local));
  PetscCall(
      Fetch(layouts.comm, layouts.count, layouts.row_rank, layouts.row_place, &local, &share));
  PetscCall(StoredDestroy(&local));
  const PetscInt entries = share.start[layouts.count];
  double bytes = 8 * (2.0 * (double)entries + (double)(layouts.count + basis->listed));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_SUM, layouts.comm));
  ShaleH5Create(layouts.comm, path, bytes, &file);
  ShaleH5UseOneChecksum(&file);
  WriteHeader(&file, basis, naming);
  ShaleH5WriteIntegers(&file, "modes", ShaleH5Stack(&file, SHALE_H5_INT64, basis->listed, 0),
                       basis->modes);
  PetscCall(PetscMalloc1(layouts.count, &counts));
  for (PetscInt i = 0; i < layouts.count; i++) counts[i] = share.start[i + 1] - share.start[i];
  ShaleH5Write(&file, "row_lengths", ShaleH5Stack(&file, SHALE_H5_INT64, layouts.count, 0), counts);
  ShaleH5Write(&file, "columns", ShaleH5Stack(&file, SHALE_H5_INT64, entries, 0), share.column);
  ShaleH5Write(&file, "values", ShaleH5Stack(&file, SHALE_H5_DOUBLE, entries, 0), share.value);
  PetscCall(PetscFree(counts));
  PetscCall(StoredDestroy(&share));
  PetscCall(LayoutsDestroy(&layouts));
  PetscCall(EventEnd(EVENT_BASIS_FILE));
  PetscCall(ShaleH5Commit(&file, true));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  int64_t version, rows, entries, patches, columns;
  uint64_t identity;
} Header;

/* A length decides what is allocated, so it must not exceed what the file can hold. */
static int64_t ReadLength(ShaleH5 *file, const char name[], int64_t limit)
{
  const ShaleH5Slab shape = ShaleH5Shape(file, name);

  ShaleH5Require(
      file, !shape.columns && shape.rows >= 0 && shape.rows <= PetscMin(file->bytes / 8, limit),
      name);
  return ShaleH5Failed(file) ? 0 : shape.rows;
}

static void ReadHeader(ShaleH5 *file, Header *header, Basis *basis)
{
  Grid *grid = &basis->grid;
  int64_t dim, cells[3];

  ShaleH5ReadNumbers(file, "twogrid_basis_version", SHALE_H5_INT64, 1, &header->version);
  ShaleH5ReadNumbers(file, "identity", SHALE_H5_INT64, 1, &header->identity);
  ShaleH5ReadNumbers(file, "threshold", SHALE_H5_DOUBLE, 1, &basis->threshold);
  ShaleH5ReadNumbers(file, "grid_dimension", SHALE_H5_INT64, 1, &dim);
  ShaleH5ReadNumbers(file, "grid_cells", SHALE_H5_INT64, 3, cells);
  ShaleH5ReadNumbers(file, "grid_low", SHALE_H5_DOUBLE, 3, grid->low);
  ShaleH5ReadNumbers(file, "grid_high", SHALE_H5_DOUBLE, 3, grid->high);
  header->rows = ReadLength(file, "row_lengths", INT64_MAX);
  header->entries = ReadLength(file, "columns", INT64_MAX);
  header->patches = ReadLength(file, "modes", INT32_MAX - 1);
  bool sound = dim >= 0 && dim <= 3;
  for (int d = 0; d < 3; d++) sound = sound && cells[d] >= 0 && cells[d] <= header->patches;
  ShaleH5Require(file, sound, "the grid");
  if (ShaleH5Failed(file)) return;
  grid->dim = (PetscInt)dim;
  for (int d = 0; d < 3; d++) grid->cells[d] = (PetscInt)cells[d];
}

/* Reads counts, and returns their sum. The file is damaged if that would pass the limit. */
static PetscErrorCode ReadCounts(ShaleH5 *file, const char name[], ShaleH5Slab slab, int64_t limit,
                                 PetscInt counts[], int64_t *sum)
{
  bool sound = true;
  int64_t *wide;

  PetscFunctionBegin;
  PetscCall(PetscCalloc1(slab.count + 1, &wide));
  ShaleH5Read(file, name, slab, wide);
  *sum = 0;
  for (int64_t k = 0; k < slab.count; k++) {
    sound = sound && wide[k] >= 0 && wide[k] <= PetscMin(limit, PETSC_MAX_INT - 1) - *sum;
    counts[k] = sound ? (PetscInt)wide[k] : 0;
    *sum += counts[k];
  }
  ShaleH5Require(file, sound, name);
  PetscCall(PetscFree(wide));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadShare(ShaleH5 *file, Header *header, const Layouts *layouts, Basis *basis,
                                Stored *share)
{
  const ShaleH5Slab rows = {SHALE_H5_INT64, layouts->total, 0, layouts->first, layouts->count};
  PetscInt patches = (PetscInt)header->patches;
  int64_t entries;
  bool sound = true;

  PetscFunctionBegin;
  basis->listed = PETSC_DECIDE;
  PetscCall(PetscSplitOwnership(layouts->comm, &basis->listed, &patches));
  PetscCall(PetscCalloc1(basis->listed + 1, &basis->modes));
  PetscCall(ReadCounts(file, "modes", ShaleH5Stack(file, SHALE_H5_INT64, basis->listed, 0),
                       header->entries, basis->modes, &header->columns));
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, &header->columns, 1, MPI_INT64_T, MPI_SUM, layouts->comm));
  ShaleH5Require(file, header->columns <= PetscMin(header->entries, PETSC_MAX_INT - 1), "modes");
  PetscCall(PetscCalloc1(layouts->count + 1, &share->start));
  PetscCall(ReadCounts(file, "row_lengths", rows, header->entries, share->start + 1, &entries));
  PetscCall(StoredAllocate(layouts->count, share));
  ShaleH5Read(file, "columns", ShaleH5Stack(file, SHALE_H5_INT64, entries, 0), share->column);
  ShaleH5Read(file, "values", ShaleH5Stack(file, SHALE_H5_DOUBLE, entries, 0), share->value);
  for (int64_t k = 0; sound && !ShaleH5Failed(file) && k < entries; k++)
    sound =
        share->column[k] >= 0 && share->column[k] < header->columns && isfinite(share->value[k]);
  ShaleH5Require(file, sound, "an entry");
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Gives each of the columns that this rank's rows use to the rank where it weighs most, and finds
   its new number. A rank's columns keep the file's order. */
static PetscErrorCode AssignColumns(MPI_Comm comm, PetscInt columns, PetscInt used,
                                    const PetscInt column[], const double weight[],
                                    PetscInt number[], PetscInt *owned, Basis *basis)
{
  struct {
    int weight, rank;
  } * claim, *winner;
  PetscInt *numbers, *place, end;
  PetscLayout layout;
  PetscMPIInt rank;
  PetscSF sf;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCall(PetscLayoutCreateFromSizes(comm, PETSC_DECIDE, columns, 1, &layout));
  PetscCall(PetscSFCreate(comm, &sf));
  PetscCall(PetscSFSetGraphLayout(sf, layout, used, NULL, PETSC_COPY_VALUES, column));
  PetscCall(PetscCalloc4(used + 1, &claim, layout->n + 1, &winner, layout->n + 1, &numbers, used,
                         &place));
  for (PetscInt k = 0; k < used; k++) {
    claim[k].weight = 1 + (int)PetscMin(100 * weight[k], 1e9);
    claim[k].rank = rank;
  }
  PetscCall(PetscSFReduceBegin(sf, MPI_2INT, claim, winner, MPI_MAXLOC));
  PetscCall(PetscSFReduceEnd(sf, MPI_2INT, claim, winner, MPI_MAXLOC));
  PetscCall(HaloSend(sf, MPI_2INT, winner, claim));
  PetscCall(PetscMalloc1(used + 1, &basis->mode_of_column));
  *owned = 0;
  for (PetscInt k = 0; k < used; k++) {
    number[k] = 0;
    if (claim[k].rank != rank) continue;
    basis->mode_of_column[*owned] = column[k];
    place[(*owned)++] = k;
  }
  PetscCall(PetscSortIntWithArray(*owned, basis->mode_of_column, place));
  PetscCallMPI(MPI_Scan(owned, &end, 1, MPIU_INT, MPI_SUM, comm));
  for (PetscInt c = 0; c < *owned; c++) number[place[c]] = end - *owned + c;
  PetscCall(PetscSFReduceBegin(sf, MPIU_INT, number, numbers, MPI_SUM));
  PetscCall(PetscSFReduceEnd(sf, MPIU_INT, number, numbers, MPI_SUM));
  PetscCall(HaloSend(sf, MPIU_INT, numbers, number));
  PetscCall(PetscFree4(claim, winner, numbers, place));
  PetscCall(PetscSFDestroy(&sf));
  PetscCall(PetscLayoutDestroy(&layout));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Makes the prolongation from the local rows. A basis made of pieces is known by its entries: they
   are positive, and no row's sum exceeds one. */
static PetscErrorCode Rebuild(const Layouts *layouts, PetscInt columns, const Stored *local,
                              Basis *basis)
{
  const PetscInt entries = local->start[layouts->count];
  Numbering used = NumberingStart(0, 0);
  PetscInt *number, owned = 0;
  int constant = 1;
  double *weight;
  Sparse p;

  PetscFunctionBegin;
  PetscCall(SparseCreate(layouts->count, entries, &p));
  PetscCall(PetscArraycpy(p.start, local->start, layouts->count + 1));
  PetscCall(PetscArraycpy(p.value, local->value, entries));
  for (PetscInt k = 0; k < entries; k++) p.column[k] = (PetscInt)local->column[k];
  PetscCall(NumberingAdd(&used, entries, p.column));
  PetscCall(PetscCalloc2(used.count + 1, &weight, used.count + 1, &number));
  for (PetscInt i = 0; i < p.rows; i++) {
    double sum = 0;
    for (PetscInt k = p.start[i]; k < p.start[i + 1]; k++) {
      weight[p.column[k]] += fabs(p.value[k]);
      sum += p.value[k];
      constant &= p.value[k] >= 0;
    }
    constant &= sum <= 1 + 1e-12;
  }
  PetscCall(AssignColumns(layouts->comm, columns, used.count, used.foreign, weight, number, &owned,
                          basis));
  for (PetscInt k = 0; k < entries; k++) p.column[k] = number[p.column[k]];
  PetscCall(PetscFree2(weight, number));
  PetscCall(NumberingDestroy(&used));
  PetscCall(SparseToMatrix(layouts->comm, owned, &p, &basis->prolongation));
  PetscCall(BasisCountPatches(layouts->comm, basis));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &constant, 1, MPI_INT, MPI_MIN, layouts->comm));
  basis->constant = (PetscBool)constant;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Judge(const Layouts *layouts, const Naming *naming, const ShaleH5 *file,
                            Header header)
{
  const char *path = file->path;
  MPI_Comm comm = layouts->comm;

  PetscFunctionBegin;
  PetscCheck(!file->refusal, comm, PETSC_ERR_USER_INPUT, "cannot read the basis file %s: %s", path,
             ShaleH5RefusalText(file->refusal));
  PetscCheck(header.version <= FORMAT_VERSION, comm, PETSC_ERR_USER_INPUT,
             "the basis file %s has format version %lld, and this library reads up to %d", path,
             (long long)header.version, FORMAT_VERSION);
  PetscCheck(!header.rows || header.rows == layouts->total, comm, PETSC_ERR_USER_INPUT,
             "the basis in %s is for %lld unknowns, and this problem has %" PetscInt_FMT
             "; compute a new one",
             path, (long long)header.rows, layouts->total);
  PetscCheck(!ShaleH5Failed(file), comm, PETSC_ERR_USER_INPUT,
             "%s is damaged or is not a two-grid basis; compute a new one", path);
  PetscCheck(header.identity == naming->identity, comm, PETSC_ERR_USER_INPUT,
             "the basis in %s was made for another mesh of the same size; compute a new one", path);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BasisLoad(Mat matrix, const Naming *naming, const char path[], Basis *basis)
{
  Stored share, local;
  Layouts layouts;
  Header header;
  ShaleH5 file;

  PetscFunctionBegin;
  PetscCall(LayoutsCreate(matrix, naming, &layouts));
  PetscCall(EventBegin(EVENT_BASIS_FILE));
  *basis = (Basis){.sample = -1};
  ShaleH5Open(layouts.comm, path, &file);
  ShaleH5UseOneChecksum(&file);
  ReadHeader(&file, &header, basis);
  PetscCall(ReadShare(&file, &header, &layouts, basis, &share));
  ShaleH5Close(&file);
  PetscCall(EventEnd(EVENT_BASIS_FILE));
  /* A caller may go on after a refusal, so that path frees everything too. */
  const PetscErrorCode verdict = Judge(&layouts, naming, &file, header);
  if (!verdict) {
    PetscCall(Fetch(layouts.comm, layouts.count, layouts.share_rank, layouts.share_place, &share,
                    &local));
    PetscCall(StoredDestroy(&share));
    PetscCall(Rebuild(&layouts, (PetscInt)header.columns, &local, basis));
    PetscCall(StoredDestroy(&local));
  } else PetscCall(BasisDestroy(basis));
  PetscCall(StoredDestroy(&share));
  PetscCall(LayoutsDestroy(&layouts));
  PetscCall(verdict);
  PetscFunctionReturn(PETSC_SUCCESS);
}
