#include "record/probe.h"
#include "base/files.h"
#include "fem/geometry/selection.h"
#include "fem/ghosts.h"

#define SLACK 1e-7

PetscErrorCode ShaleProbeCheck(const ShaleMesh *mesh, const ShaleOutputCase *output)
{
  const PetscReal slack = SLACK * ShaleMeshExtent(mesh);

  PetscFunctionBeginUser;
  ShaleRequire(!output->probe_count || output->probe_count == 2 * mesh->dim, mesh->comm,
               "-probe_line needs %s for this mesh",
               mesh->dim == 2 ? "x0,y0,x1,y1" : "x0,y0,z0,x1,y1,z1");
  for (int k = 0; k < output->probe_count; k++)
    ShaleRequire(output->probe[k] >= mesh->lower[k % mesh->dim] - slack &&
                     output->probe[k] <= mesh->upper[k % mesh->dim] + slack,
                 mesh->comm, "-probe_line ends outside the mesh; %s",
                 ShaleMeshDescribeSpan(mesh).text);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Hat functions are linear along the line, so the points in a cell are one run of them. */
static void SampleCell(const ShaleSimplex *cell, PetscReal ends[2][3], PetscInt count,
                       const PetscReal *pressure, PetscReal *samples)
{
  PetscReal from[4], to[4], first = 0, last = 1;

  ShaleSimplexWeights(cell, ends[0], from);
  ShaleSimplexWeights(cell, ends[1], to);
  for (PetscInt a = 0; a < cell->corners; a++) {
    if (from[a] < -SLACK && to[a] < -SLACK) return;
    if (from[a] < -SLACK) first = PetscMax(first, (from[a] + SLACK) / (from[a] - to[a]));
    if (to[a] < -SLACK) last = PetscMin(last, (from[a] + SLACK) / (from[a] - to[a]));
  }
  for (PetscInt k = (PetscInt)ceil(first * (PetscReal)(count - 1));
       (PetscReal)k <= last * (PetscReal)(count - 1); k++) {
    const PetscReal t = (PetscReal)k / (PetscReal)(count - 1);

    samples[k] = 0;
    for (PetscInt a = 0; a < cell->corners; a++)
      samples[k] += (from[a] + t * (to[a] - from[a])) * pressure[cell->unknowns[a]];
  }
}

static void WriteSamples(const char *folder, PetscReal ends[2][3], PetscReal unit, PetscInt count,
                         const PetscReal *samples, ShaleMessage *message)
{
  char path[PATH_MAX];
  FILE *file;

  (void)snprintf(path, sizeof path, "%s/line.csv", folder);
  file = ShaleFileBegin(path, message);
  if (!file) return;
  (void)fputs("x,y,z,pressure\n", file);
  for (PetscInt k = 0; k < count; k++) {
    for (int d = 0; d < 3; d++)
      (void)fprintf(
          file, "%.15g,",
          (ends[0][d] + (ends[1][d] - ends[0][d]) * (PetscReal)k / (PetscReal)(count - 1)) / unit);
    (void)fprintf(file, "%.15g\n", samples[k] > -PETSC_MAX_REAL ? samples[k] : NAN);
  }
  ShaleFileEnd(file, path, message);
}

PetscErrorCode ShaleProbeWrite(const ShaleMesh *mesh, const ShaleOutputCase *output,
                               const char *folder, Vec pressure)
{
  const PetscInt count = output->probe_points;
  PetscReal ends[2][3] = {{0}}, *samples;
  ShaleMessage message = {""};
  ShaleSimplex cell;
  PetscMPIInt rank;
  ShaleView view;

  PetscFunctionBeginUser;
  if (!output->probe_count) PetscFunctionReturn(PETSC_SUCCESS);
  for (int k = 0; k < output->probe_count; k++)
    ends[k / mesh->dim][k % mesh->dim] = output->probe[k];
  PetscCall(PetscMalloc1(count, &samples));
  for (PetscInt k = 0; k < count; k++) samples[k] = -PETSC_MAX_REAL;
  PetscCall(ShaleViewOpen(pressure, &view));
  for (PetscInt c = 0; c < mesh->cells.count; c++) {
    ShaleSimplexOf(mesh, &mesh->cells, c, &cell);
    SampleCell(&cell, ends, count, view.values, samples);
  }
  PetscCall(ShaleViewClose(&view));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, samples, (int)count, MPIU_REAL, MPI_MAX, mesh->comm));
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  if (rank == 0) WriteSamples(folder, ends, mesh->length_unit, count, samples, &message);
  PetscCall(PetscFree(samples));
  PetscCall(ShaleRaise(mesh->comm, &message));
  PetscFunctionReturn(PETSC_SUCCESS);
}
