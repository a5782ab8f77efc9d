#include "fem/grid_rock.h"

enum { WHOLE, OUTSIDE, INACTIVE, UNSET, OBLIQUE, SHARES };

static PetscErrorCode MeasureShares(const ShaleMesh *mesh, const ShaleGridSample *sample,
                                    double percent[SHARES])
{
  ShaleSimplex simplex;

  PetscFunctionBeginUser;
  for (PetscInt c = 0; c < mesh->cells.count; c++) {
    const ShaleGridRock *rock = &sample->rocks[sample->slots[c]];
    const bool is[SHARES] = {true, sample->outside[c], rock->inactive, rock->unset, rock->oblique};

    ShaleSimplexOf(mesh, &mesh->cells, c, &simplex);
    for (int s = 0; s < SHARES; s++) percent[s] += is[s] * simplex.measure;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, percent, SHARES, MPI_DOUBLE, MPI_SUM, mesh->comm));
  for (int s = SHARES - 1; s >= 0; s--) percent[s] = 100 * (percent[s] / percent[WHOLE]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Report(const ShaleMesh *mesh, const ShaleGrid *grid,
                             const ShaleGridSample *sample)
{
  ShaleNotices *notices = grid->source.options.notices;
  const char *path = grid->source.path;
  double percent[SHARES] = {0};

  PetscFunctionBeginUser;
  PetscCall(MeasureShares(mesh, sample, percent));
  ShaleRequire(percent[INACTIVE] < 100, mesh->comm,
               "%s: the whole mesh lies in inactive cells; see -grid_box and -z_axis", path);
  ShaleWarn(notices, percent[OUTSIDE] > 1 ? "mesh_outside_grid" : NULL,
            "%s: %.3g %% of the mesh is outside the grid%s", path, percent[OUTSIDE],
            percent[OUTSIDE] > 0 ? ", and takes the nearest cell's rock" : "");
  if (percent[INACTIVE] > 0)
    ShaleNote(notices, "%s: %.3g %% of the mesh is in inactive cells, whose matrix holds no gas",
              path, percent[INACTIVE]);
  if (percent[UNSET] > 0)
    ShaleWarn(notices, "grid_values_missing",
              "%s: in %.3g %% of the mesh an array has no value; there PERMY and PERMZ are PERMX, "
              "and -matrix_permeability and -matrix_porosity hold",
              path, percent[UNSET]);
  if (percent[OBLIQUE] > 0)
    ShaleWarn(
        notices, "grid_turned",
        "%s: the grid is turned against the mesh, and in %.3g %% of it PERMX and PERMY differ; "
        "only their parts along x and y are kept",
        path, percent[OBLIQUE]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Sample(const ShaleMesh *mesh, const ShaleGrid *grid, ShaleGridSample *sample)
{
  ShaleMeshExtents extents = {
      .dim = (int)mesh->dim, .z_is_depth = mesh->z_is_depth, .length_unit = mesh->length_unit};
  ShaleMessage message = {""};
  ShaleSimplex simplex;
  double *centres;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(3 * (size_t)mesh->cells.count + 1, &centres));
  for (int d = 0; d < extents.dim; d++) {
    extents.lower[d] = mesh->lower[d];
    extents.upper[d] = mesh->upper[d];
  }
  for (PetscInt c = 0; c < mesh->cells.count; c++) {
    ShaleSimplexOf(mesh, &mesh->cells, c, &simplex);
    for (int d = 0; d < extents.dim; d++) centres[3 * (size_t)c + d] = simplex.centre[d];
  }
  (void)ShaleGridSampleAt(grid, &extents, (size_t)mesh->cells.count, centres, sample, &message);
  PetscCall(PetscFree(centres));
  PetscCall(ShaleRaise(mesh->comm, &message));
  PetscCall(Report(mesh, grid, sample));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleGridRockLoad(const ShaleMesh *mesh, const ShaleRockCase *earlier,
                                 ShaleRockCase *rock)
{
  ShaleMeshGrid *known =
      earlier && earlier->grid_file == rock->grid_file ? earlier->mesh_grid : NULL;
  int same = known && known->mesh == mesh;
  ShaleGrid grid = rock->grid;

  PetscFunctionBeginUser;
  rock->mesh_grid = NULL;
  if (!rock->grid_file) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &same, 1, MPI_INT, MPI_MIN, mesh->comm));
  rock->mesh_grid = same ? known : calloc(1, sizeof *known);
  PetscCheck(rock->mesh_grid, PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
  rock->mesh_grid->users++;
  rock->mesh_grid->mesh = mesh;
  grid.source.options.notices = &rock->mesh_grid->notices;
  if (!same) PetscCall(Sample(mesh, &grid, &rock->mesh_grid->sample));
  ShaleNoticesAppend(rock->grid.source.options.notices, &rock->mesh_grid->notices);
  PetscFunctionReturn(PETSC_SUCCESS);
}
