/* The saved basis: the prolongation's rows in natural order, with the columns numbered patch by
   patch. docs/twogrid.md gives the format. Each rank handles one share of the natural rows. */
#include "base/hdf5.h"
#include "twogrid/basis/basis.h"
#include "twogrid/matrix/route.h"

enum { FORMAT_VERSION = 1 };

/* Rows of a sparse matrix, with the file's 64-bit integers. */
typedef struct {
  PetscInt *start;
  int64_t *column;
  double *value;
} Sparse;

static PetscErrorCode SparseAllocate(PetscInt rows, Sparse *sparse)
{
  PetscFunctionBegin;
  Accumulate(rows, sparse->start);
  PetscCall(PetscMalloc2(sparse->start[rows] + 1, &sparse->column, sparse->start[rows] + 1,
                         &sparse->value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SparseDestroy(Sparse *sparse)
{
  PetscFunctionBegin;
  PetscCall(PetscFree(sparse->start));
  PetscCall(PetscFree2(sparse->column, sparse->value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Gives each of `count` rows the source's row that it wants, on the rank that holds it. */
static PetscErrorCode Fetch(MPI_Comm comm, PetscInt count, const PetscInt holder[],
                            const PetscInt wanted[], const Sparse *source, Sparse *result)
{
  Sparse answer;
  PetscInt *asked;
  Route route;

  PetscFunctionBegin;
  PetscCall(RouteCreate(comm, count, holder, &route));
  PetscCall(RouteSend(&route, sizeof *wanted, wanted, &asked));
  PetscCall(PetscCalloc1(route.received + 1, &answer.start));
  PetscCall(PetscCalloc1(count + 1, &result->start));
  for (PetscInt k = 0; k < route.received; k++)
    answer.start[k + 1] = source->start[asked[k] + 1] - source->start[asked[k]];
  PetscCall(RouteAnswer(&route, sizeof(PetscInt), NULL, answer.start + 1, NULL, result->start + 1));
  PetscCall(SparseAllocate(route.received, &answer));
  PetscCall(SparseAllocate(count, result));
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
  PetscCall(SparseDestroy(&answer));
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
} Shares;

static PetscErrorCode InvertShares(Shares *shares)
{
  PetscInt *places, *arrived_place, *arrived_row;
  int distinct = 1;
  Route route;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(shares->count, &places));
  for (PetscInt i = 0; i < shares->count; i++) {
    places[i] = i;
    shares->row_rank[i] = -1;
  }
  PetscCall(RouteCreate(shares->comm, shares->count, shares->share_rank, &route));
  PetscCall(RouteSend(&route, sizeof(PetscInt), shares->share_place, &arrived_place));
  PetscCall(RouteSend(&route, sizeof(PetscInt), places, &arrived_row));
  for (int r = 0; r < route.ranks; r++)
    for (PetscInt k = route.got_start[r]; k < route.got_start[r + 1]; k++) {
      distinct &= shares->row_rank[arrived_place[k]] < 0;
      shares->row_rank[arrived_place[k]] = r;
      shares->row_place[arrived_place[k]] = arrived_row[k];
    }
  PetscCall(PetscFree(places));
  PetscCall(PetscFree(arrived_place));
  PetscCall(PetscFree(arrived_row));
  PetscCall(RouteDestroy(&route));
  RequireAll(shares->comm, distinct, "the natural order given to the two-grid repeats a number");
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SharesCreate(Mat matrix, const Naming *naming, Shares *shares)
{
  PetscLayout layout;
  int inside = 1;

  PetscFunctionBegin;
  PetscCall(MatGetLayouts(matrix, &layout, NULL));
  const PetscInt n = layout->n;
  *shares = (Shares){PetscObjectComm((PetscObject)matrix), layout->N, layout->rstart, .count = n};
  for (PetscInt i = 0; naming->natural && i < n; i++)
    inside &= naming->natural[i] >= 0 && naming->natural[i] < shares->total;
  RequireAll(shares->comm, inside,
             "the natural order given to the two-grid must count from 0 without gaps");
  PetscCall(PetscMalloc4(n, &shares->share_rank, n, &shares->share_place, n, &shares->row_rank, n,
                         &shares->row_place));
  for (PetscInt i = 0; i < n; i++) {
    PetscMPIInt rank;
    PetscCall(PetscLayoutFindOwnerIndex(layout,
                                        naming->natural ? naming->natural[i] : shares->first + i,
                                        &rank, &shares->share_place[i]));
    shares->share_rank[i] = rank;
  }
  PetscCall(InvertShares(shares));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SharesDestroy(Shares *shares)
{
  return PetscFree4(shares->share_rank, shares->share_place, shares->row_rank, shares->row_place);
}

static PetscErrorCode CopyProlongation(const Basis *basis, Sparse *sparse)
{
  PetscInt *by_patch;
  Rows rows;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(basis->columns, &by_patch));
  for (PetscInt p = 0, c = 0; p < basis->patches; p++)
    for (PetscInt m = 0; m < basis->modes[p]; m++) by_patch[basis->first_column[p] + m] = c++;
  PetscCall(RowsOpen(basis->prolongation, &rows));
  PetscCall(PetscCalloc1(rows.count + 1, &sparse->start));
  for (PetscInt i = 0; i < rows.count; i++) sparse->start[i + 1] = RowsAt(&rows, i).length;
  PetscCall(SparseAllocate(rows.count, sparse));
  for (PetscInt i = 0; i < rows.count; i++) {
    const Row row = RowsAt(&rows, i);
    for (PetscInt k = 0; k < row.length; k++) {
      sparse->column[sparse->start[i] + k] = by_patch[RowsGlobalColumn(&rows, row.column[k])];
      sparse->value[sparse->start[i] + k] = row.value[k];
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
  Sparse local, share;
  Shares shares;
  ShaleH5 file;
  int64_t *counts;

  PetscFunctionBegin;
  PetscCall(EventBegin(EVENT_BASIS_FILE));
  PetscCall(SharesCreate(basis->prolongation, naming, &shares));
  PetscCall(CopyProlongation(basis, &local));
  PetscCall(Fetch(shares.comm, shares.count, shares.row_rank, shares.row_place, &local, &share));
  PetscCall(SparseDestroy(&local));
  const PetscInt entries = share.start[shares.count];
  double bytes = 8 * (2.0 * (double)entries + (double)shares.count);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_SUM, shares.comm));
  ShaleH5Create(shares.comm, path, bytes + 8.0 * (double)basis->patches, &file);
  ShaleH5UseOneChecksum(&file);
  WriteHeader(&file, basis, naming);
  ShaleH5WriteIntegers(&file, "modes", ShaleH5Table(&file, SHALE_H5_INT64, basis->patches, 0),
                       basis->modes);
  PetscCall(PetscMalloc1(shares.count, &counts));
  for (PetscInt i = 0; i < shares.count; i++) counts[i] = share.start[i + 1] - share.start[i];
  ShaleH5Write(&file, "row_lengths", ShaleH5Stack(&file, SHALE_H5_INT64, shares.count, 0), counts);
  ShaleH5Write(&file, "columns", ShaleH5Stack(&file, SHALE_H5_INT64, entries, 0), share.column);
  ShaleH5Write(&file, "values", ShaleH5Stack(&file, SHALE_H5_DOUBLE, entries, 0), share.value);
  PetscCall(PetscFree(counts));
  PetscCall(SparseDestroy(&share));
  PetscCall(SharesDestroy(&shares));
  PetscCall(EventEnd(EVENT_BASIS_FILE));
  PetscCall(ShaleH5Commit(&file, true));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  int64_t version, rows, entries;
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
  basis->patches = (PetscInt)ReadLength(file, "modes", INT32_MAX - 1);
  bool sound = dim >= 0 && dim <= 3;
  for (int d = 0; d < 3; d++) sound = sound && cells[d] >= 0 && cells[d] <= basis->patches;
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

static PetscErrorCode ReadShare(ShaleH5 *file, const Header *header, const Shares *shares,
                                Basis *basis, Sparse *share)
{
  const ShaleH5Slab rows = {SHALE_H5_INT64, shares->total, 0, shares->first, shares->count};
  int64_t columns, entries;
  bool sound = true;

  PetscFunctionBegin;
  PetscCall(PetscCalloc1(basis->patches + 1, &basis->modes));
  PetscCall(ReadCounts(file, "modes", ShaleH5Table(file, SHALE_H5_INT64, basis->patches, 0),
                       header->entries, basis->modes, &columns));
  PetscCallMPI(MPI_Bcast(basis->modes, (int)basis->patches, MPIU_INT, 0, shares->comm));
  PetscCallMPI(MPI_Bcast(&columns, 1, MPI_INT64_T, 0, shares->comm));
  PetscCall(PetscCalloc1(shares->count + 1, &share->start));
  PetscCall(ReadCounts(file, "row_lengths", rows, header->entries, share->start + 1, &entries));
  PetscCall(SparseAllocate(shares->count, share));
  ShaleH5Read(file, "columns", ShaleH5Stack(file, SHALE_H5_INT64, entries, 0), share->column);
  ShaleH5Read(file, "values", ShaleH5Stack(file, SHALE_H5_DOUBLE, entries, 0), share->value);
  for (int64_t k = 0; sound && !ShaleH5Failed(file) && k < entries; k++)
    sound = share->column[k] >= 0 && share->column[k] < columns && isfinite(share->value[k]);
  ShaleH5Require(file, sound, "an entry");
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Gives the patches to the ranks that now hold their rows. */
static PetscErrorCode Rebuild(const Shares *shares, Sparse *local, Basis *basis)
{
  const PetscInt entries = local->start[shares->count];
  PetscInt *patch_of, *list, columns = 0, listed = 0;

  PetscFunctionBegin;
  for (PetscInt p = 0; p < basis->patches; p++) columns += basis->modes[p];
  PetscCall(PetscMalloc2(columns, &patch_of, entries + 1, &list));
  for (PetscInt p = 0, c = 0; p < basis->patches; p++)
    for (PetscInt m = 0; m < basis->modes[p]; m++) patch_of[c++] = m ? -1 : p;
  for (PetscInt k = 0; k < entries; k++)
    if (patch_of[local->column[k]] >= 0) list[listed++] = patch_of[local->column[k]];
  PetscCall(AssignPatches(shares->comm, basis->patches, listed, list, &basis->owner));
  for (PetscInt k = 0; k < entries; k++) list[k] = (PetscInt)local->column[k];
  PetscCall(BasisAssemble(shares->comm, shares->count, local->start, list, local->value, basis));
  PetscCall(PetscFree2(patch_of, list));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Judge(const Shares *shares, const Naming *naming, const ShaleH5 *file,
                            Header header)
{
  const char *path = file->path;
  MPI_Comm comm = shares->comm;

  PetscFunctionBegin;
  PetscCheck(!file->refusal, comm, PETSC_ERR_USER_INPUT, "cannot read the basis file %s: %s", path,
             ShaleH5RefusalText(file->refusal));
  PetscCheck(header.version <= FORMAT_VERSION, comm, PETSC_ERR_USER_INPUT,
             "the basis file %s has format version %lld, and this library reads up to %d", path,
             (long long)header.version, FORMAT_VERSION);
  PetscCheck(!header.rows || header.rows == shares->total, comm, PETSC_ERR_USER_INPUT,
             "the basis in %s is for %lld unknowns, and this problem has %" PetscInt_FMT
             "; compute a new one",
             path, (long long)header.rows, shares->total);
  PetscCheck(!ShaleH5Failed(file), comm, PETSC_ERR_USER_INPUT,
             "%s is damaged or is not a two-grid basis; compute a new one", path);
  PetscCheck(header.identity == naming->identity, comm, PETSC_ERR_USER_INPUT,
             "the basis in %s was made for another mesh of the same size; compute a new one", path);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BasisLoad(Mat matrix, const Naming *naming, const char path[], Basis *basis)
{
  Sparse share, local;
  Shares shares;
  Header header;
  ShaleH5 file;

  PetscFunctionBegin;
  PetscCall(SharesCreate(matrix, naming, &shares));
  PetscCall(EventBegin(EVENT_BASIS_FILE));
  *basis = (Basis){.sample = -1};
  ShaleH5Open(shares.comm, path, &file);
  ShaleH5UseOneChecksum(&file);
  ReadHeader(&file, &header, basis);
  PetscCall(ReadShare(&file, &header, &shares, basis, &share));
  ShaleH5Close(&file);
  PetscCall(EventEnd(EVENT_BASIS_FILE));
  /* A caller may go on after a refusal, so that path frees everything too. */
  const PetscErrorCode verdict = Judge(&shares, naming, &file, header);
  if (!verdict) {
    PetscCall(
        Fetch(shares.comm, shares.count, shares.share_rank, shares.share_place, &share, &local));
    PetscCall(SparseDestroy(&share));
    PetscCall(Rebuild(&shares, &local, basis));
    PetscCall(SparseDestroy(&local));
  } else PetscCall(BasisDestroy(basis));
  PetscCall(SparseDestroy(&share));
  PetscCall(SharesDestroy(&shares));
  PetscCall(verdict);
  PetscFunctionReturn(PETSC_SUCCESS);
}
