/* The file behind the pictures of modes per patch and of one patch's modes. */
#include "base/hdf5.h"
#include "twogrid/basis/basis.h"
#include "twogrid/eigen/modes.h"

static void FindNodes(const Basis *basis, PetscInt first, double centre[])
{
  const Grid *grid = &basis->grid;

  for (PetscInt p = 0; p < basis->listed; p++)
    for (PetscInt d = 0, rest = first + p; d < grid->dim; rest /= grid->cells[d++] + 1) {
      const double node = (double)(rest % (grid->cells[d] + 1));
      const double share = grid->cells[d] ? node / (double)grid->cells[d] : 0.5;
      centre[p * grid->dim + d] = grid->low[d] + share * (grid->high[d] - grid->low[d]);
    }
}

/* The mean position of the rows of each listed patch's modes. */
static PetscErrorCode FindCentres(const Basis *basis, PetscInt dim, const PetscReal coordinates[],
                                  double centre[])
{
  double(*part)[4], (*sum)[4]; /* the coordinates, and a count */
  PetscInt *mode, modes = 0;
  PetscLayout layout;
  MPI_Datatype four;
  PetscSF sf;
  Rows rows;

  PetscFunctionBegin;
  PetscCall(RowsOpen(basis->prolongation, &rows));
  const PetscInt columns = rows.owned_columns + rows.ghosts;
  for (PetscInt p = 0; p < basis->listed; p++) modes += basis->modes[p];
  PetscCall(PetscCalloc2(columns + 1, &part, modes + 1, &sum));
  for (PetscInt i = 0; i < rows.count; i++) {
    const Row row = RowsAt(&rows, i);
    for (PetscInt k = 0; k < row.length; k++) {
      for (PetscInt d = 0; d < dim; d++) part[row.column[k]][d] += coordinates[i * dim + d];
      part[row.column[k]][3]++;
    }
  }
  PetscCall(BasisNumberModes(basis, &rows, &mode));
  PetscCall(PetscLayoutCreateFromSizes(rows.comm, modes, PETSC_DECIDE, 1, &layout));
  PetscCall(PetscSFCreate(rows.comm, &sf));
  PetscCall(PetscSFSetGraphLayout(sf, layout, columns, NULL, PETSC_COPY_VALUES, mode));
  PetscCallMPI(MPI_Type_contiguous(4, MPI_DOUBLE, &four));
  PetscCallMPI(MPI_Type_commit(&four));
  PetscCall(PetscSFReduceBegin(sf, four, part, sum, MPI_SUM));
  PetscCall(PetscSFReduceEnd(sf, four, part, sum, MPI_SUM));
  for (PetscInt p = 0, first = 0; p < basis->listed; first += basis->modes[p++]) {
    double total[4] = {0};
    for (PetscInt m = first; m < first + basis->modes[p]; m++) AddScaled(4, total, 1, sum[m]);
    for (PetscInt d = 0; d < dim; d++) centre[p * dim + d] = total[d] / PetscMax(total[3], 1);
  }
  PetscCall(PetscSFDestroy(&sf));
  PetscCallMPI(MPI_Type_free(&four));
  PetscCall(PetscLayoutDestroy(&layout));
  PetscCall(PetscFree(mode));
  PetscCall(PetscFree2(part, sum));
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
    PetscCall(ModesCompute(&modes, &basis->sample_patch, basis->sample_modes + 4));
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
  double bytes = 8 * (4.0 * (double)basis->listed +
                      (double)basis->sample_patch.size * (double)(basis->sample_modes + 9));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_SUM, comm));
  ShaleH5Create(comm, path, bytes, &file);
  ShaleH5UseOneChecksum(&file);
  ShaleH5WriteNumbers(&file, "format_version", SHALE_H5_INT64, 1, &version);
  ShaleH5WriteNumbers(&file, "threshold", SHALE_H5_DOUBLE, 1, &basis->threshold);
  ShaleH5WriteNumbers(&file, "patch", SHALE_H5_INT64, 1, &sample);
  ShaleH5WriteNumbers(&file, "coarse_cells", SHALE_H5_INT64, (int)PetscMax(centre_dim, 1), cells);
  ShaleH5Slab patches = ShaleH5Stack(&file, SHALE_H5_INT64, basis->listed, 0);
  ShaleH5WriteIntegers(&file, "patches/modes", patches, basis->modes);
  PetscCall(PetscMalloc1(basis->listed * centre_dim + 1, &centre));
  if (grid->dim) FindNodes(basis, (PetscInt)patches.first, centre);
  else PetscCall(FindCentres(basis, dim, coordinates, centre));
  patches.type = SHALE_H5_DOUBLE;
  patches.columns = centre_dim;
  if (centre_dim) ShaleH5Write(&file, "patches/centre", patches, centre);
  PetscCall(PetscFree(centre));
  if (size) PetscCall(WriteSampleRows(&file, basis, naming, dim, coordinates));
  if (size) PetscCall(WriteSampleModes(&file, basis, size));
  PetscCall(ShaleH5Commit(&file, true));
  PetscFunctionReturn(PETSC_SUCCESS);
}
