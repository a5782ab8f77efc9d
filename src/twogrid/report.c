/* The file behind the pictures of modes per patch and of one patch's modes. */
#include "basis.h"
#include "modes.h"
#include "store.h"

/* A grid's nodes, or else the mean position of each patch's rows. */
static PetscErrorCode FindCentres(const Basis *basis, PetscInt dim, const PetscReal coordinates[],
                                  double centre[])
{
  const Grid *grid = &basis->grid;
  double *sums;
  Rows rows;

  PetscFunctionBegin;
  for (PetscInt p = 0; grid->dim && p < basis->patches; p++)
    for (PetscInt d = 0, rest = p; d < dim; rest /= grid->cells[d++] + 1) {
      const double node = (double)(rest % (grid->cells[d] + 1));
      const double share = grid->cells[d] ? node / (double)grid->cells[d] : 0.5;
      centre[p * dim + d] = grid->low[d] + share * (grid->high[d] - grid->low[d]);
    }
  if (grid->dim) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(RowsOpen(basis->prolongation, &rows));
  PetscCall(PetscCalloc1((basis->columns + 1) * (dim + 1), &sums));
  for (PetscInt i = 0; i < rows.count; i++) {
    const Row row = RowsAt(&rows, i);
    for (PetscInt k = 0; k < row.length; k++)
      for (PetscInt d = 0; d <= dim; d++)
        sums[RowsGlobalColumn(&rows, row.column[k]) * (dim + 1) + d] +=
            d < dim ? coordinates[i * dim + d] : 1;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, (int)(basis->columns * (dim + 1)), MPI_DOUBLE,
                             MPI_SUM, rows.comm));
  for (PetscInt p = 0; p < basis->patches; p++) {
    const double *sum = sums + basis->first_column[p] * (dim + 1);
    for (PetscInt d = 0; d < dim; d++) centre[p * dim + d] = sum[d] / PetscMax(sum[dim], 1);
  }
  PetscCall(PetscFree(sums));
  PetscCall(RowsClose(&rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Brings the natural numbers and coordinates of the sample's rows to its owner. */
static PetscErrorCode WriteSampleRows(Store *store, const Basis *basis, const Naming *naming,
                                      PetscInt dim, const PetscReal coordinates[])
{
  const PetscInt n = basis->sample_patch.size;
  PetscInt *natural;
  PetscReal *points;
  PetscLayout layout;
  MPI_Datatype point;
  PetscSF sf;

  PetscFunctionBegin;
  PetscCall(PetscMalloc2(n + 1, &natural, n * dim + 1, &points));
  PetscCall(PetscArraycpy(natural, basis->sample_rows, n));
  PetscCall(MatGetLayouts(basis->prolongation, &layout, NULL));
  PetscCall(PetscSFCreate(store->comm, &sf));
  PetscCall(PetscSFSetGraphLayout(sf, layout, n, NULL, PETSC_COPY_VALUES, basis->sample_rows));
  if (naming->natural) PetscCall(HaloSend(sf, MPIU_INT, naming->natural, natural));
  PetscCall(StoreWriteIntegers(store, "patch/natural", n, natural));
  PetscCallMPI(MPI_Type_contiguous((int)dim, MPIU_REAL, &point));
  PetscCallMPI(MPI_Type_commit(&point));
  if (dim) PetscCall(HaloSend(sf, point, coordinates, points));
  if (dim) PetscCall(StoreWrite(store, "patch/coordinates", STORE_REAL, n, dim, points));
  PetscCall(PetscSFDestroy(&sf));
  PetscCallMPI(MPI_Type_free(&point));
  PetscCall(PetscFree2(natural, points));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A few eigenpairs beyond those kept show the gap at the threshold. */
static PetscErrorCode WriteSampleModes(Store *store, const Basis *basis, PetscInt size)
{
  Modes modes = {.threshold = basis->threshold};

  PetscFunctionBegin;
  if (basis->sample_patch.size)
    PetscCall(ModesCompute(&modes, &basis->sample_patch, basis->modes[basis->sample] + 4));
  PetscCall(StoreWrite(store, "patch/eigenvalues", STORE_REAL, modes.count, 0, modes.values));
  PetscCall(StoreWrite(store, "patch/modes", STORE_REAL, modes.count, size, modes.vectors));
  PetscCall(ModesDestroy(&modes));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BasisReport(const Basis *basis, const Naming *naming, PetscInt dim,
                           const PetscReal coordinates[], const char path[])
{
  MPI_Comm comm = PetscObjectComm((PetscObject)basis->prolongation);
  const Grid *grid = &basis->grid;
  const int64_t version = 1, sample = basis->sample;
  const int64_t cells[3] = {grid->cells[0], grid->cells[1], grid->cells[2]};
  const PetscInt centre_dim = grid->dim ? grid->dim : dim;
  PetscInt size = basis->sample_patch.size;
  double *centre;
  Store store;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &size, 1, MPIU_INT, MPI_MAX, comm));
  const double sample_values = size ? (double)size * (double)(basis->modes[sample] + 9) : 0;
  PetscCall(StoreCreate(comm, path, 8 * (4.0 * (double)basis->patches + sample_values), &store));
  PetscCall(StoreWriteAttribute(&store, "format_version", STORE_INTEGER, 1, &version));
  PetscCall(StoreWriteAttribute(&store, "threshold", STORE_REAL, 1, &basis->threshold));
  PetscCall(StoreWriteAttribute(&store, "patch", STORE_INTEGER, 1, &sample));
  PetscCall(StoreWriteAttribute(&store, "coarse_cells", STORE_INTEGER, (int)PetscMax(centre_dim, 1),
                                cells));
  const PetscInt listed = store.rank ? 0 : basis->patches;
  PetscCall(StoreWriteIntegers(&store, "patches/modes", listed, basis->modes));
  PetscCall(PetscMalloc1(basis->patches * centre_dim + 1, &centre));
  PetscCall(FindCentres(basis, centre_dim, coordinates, centre));
  if (centre_dim)
    PetscCall(StoreWrite(&store, "patches/centre", STORE_REAL, listed, centre_dim, centre));
  PetscCall(PetscFree(centre));
  if (size) PetscCall(WriteSampleRows(&store, basis, naming, dim, coordinates));
  if (size) PetscCall(WriteSampleModes(&store, basis, size));
  PetscCall(StoreCommit(&store));
  PetscFunctionReturn(PETSC_SUCCESS);
}
