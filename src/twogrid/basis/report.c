/* The file behind the pictures of modes per patch and of one patch's modes. */
#include "base/hdf5.h"
#include "twogrid/basis/basis.h"
#include "twogrid/eigen/modes.h"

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
static PetscErrorCode WriteSampleRows(ShaleH5 *file, const Basis *basis, const Naming *naming,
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
  PetscCall(PetscSFCreate(file->comm, &sf));
  PetscCall(PetscSFSetGraphLayout(sf, layout, n, NULL, PETSC_COPY_VALUES, basis->sample_rows));
  if (naming->natural) PetscCall(HaloSend(sf, MPIU_INT, naming->natural, natural));
  ShaleH5WriteIntegers(file, "patch/natural", ShaleH5Stack(file, SHALE_H5_INT64, n, 0), natural);
  PetscCallMPI(MPI_Type_contiguous((int)dim, MPIU_REAL, &point));
  PetscCallMPI(MPI_Type_commit(&point));
  if (dim) PetscCall(HaloSend(sf, point, coordinates, points));
  if (dim)
    ShaleH5Write(file, "patch/coordinates", ShaleH5Stack(file, SHALE_H5_DOUBLE, n, dim), points);
  PetscCall(PetscSFDestroy(&sf));
  PetscCallMPI(MPI_Type_free(&point));
  PetscCall(PetscFree2(natural, points));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A few eigenpairs beyond those kept show the gap at the threshold. */
static PetscErrorCode WriteSampleModes(ShaleH5 *file, const Basis *basis, PetscInt size)
{
  Modes modes = {.threshold = basis->threshold};

  PetscFunctionBegin;
  if (basis->sample_patch.size)
    PetscCall(ModesCompute(&modes, &basis->sample_patch, basis->modes[basis->sample] + 4));
  ShaleH5Write(file, "patch/eigenvalues", ShaleH5Stack(file, SHALE_H5_DOUBLE, modes.count, 0),
               modes.values);
  ShaleH5Write(file, "patch/modes", ShaleH5Stack(file, SHALE_H5_DOUBLE, modes.count, size),
               modes.vectors);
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
  ShaleH5 file;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &size, 1, MPIU_INT, MPI_MAX, comm));
  const double sample_values = size ? (double)size * (double)(basis->modes[sample] + 9) : 0;
  ShaleH5Create(comm, path, 8 * (4.0 * (double)basis->patches + sample_values), &file);
  ShaleH5UseOneChecksum(&file);
  ShaleH5WriteNumbers(&file, "format_version", SHALE_H5_INT64, 1, &version);
  ShaleH5WriteNumbers(&file, "threshold", SHALE_H5_DOUBLE, 1, &basis->threshold);
  ShaleH5WriteNumbers(&file, "patch", SHALE_H5_INT64, 1, &sample);
  ShaleH5WriteNumbers(&file, "coarse_cells", SHALE_H5_INT64, (int)PetscMax(centre_dim, 1), cells);
  ShaleH5WriteIntegers(&file, "patches/modes",
                       ShaleH5Table(&file, SHALE_H5_INT64, basis->patches, 0), basis->modes);
  PetscCall(PetscMalloc1(basis->patches * centre_dim + 1, &centre));
  PetscCall(FindCentres(basis, centre_dim, coordinates, centre));
  if (centre_dim)
    ShaleH5Write(&file, "patches/centre",
                 ShaleH5Table(&file, SHALE_H5_DOUBLE, basis->patches, centre_dim), centre);
  PetscCall(PetscFree(centre));
  if (size) PetscCall(WriteSampleRows(&file, basis, naming, dim, coordinates));
  if (size) PetscCall(WriteSampleModes(&file, basis, size));
  PetscCall(ShaleH5Commit(&file, true));
  PetscFunctionReturn(PETSC_SUCCESS);
}
