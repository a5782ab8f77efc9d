#include "fem/boundaries.h"
#include "fem/ghosts.h"

/* Each local unknown's part of the boundary's area. */
static PetscErrorCode FindArea(const ShaleRock *rock, const ShalePlace *place, PetscReal *area)
{
  const ShaleMesh *mesh = rock->mesh;
  ShaleSelection selection;
  ShaleSimplex facet;
  int found = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscArrayzero(area, mesh->local));
  PetscCall(ShaleSelectionInit(mesh, place, mesh->dim - 1, mesh->dim - 1, &selection));
  for (PetscInt f = 0; f < mesh->boundary.count; f++) {
    ShaleSimplexOf(mesh, &mesh->boundary, f, &facet);
    if (!ShaleSelectionHolds(&selection, mesh->boundary.region[f], facet.centre)) continue;
    for (PetscInt a = 0; a < facet.corners; a++)
      area[facet.unknowns[a]] += facet.measure * rock->thickness / (PetscReal)facet.corners;
    found = 1;
  }
  PetscCall(ShaleSelectionClear(&selection));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &found, 1, MPI_INT, MPI_MAX, mesh->comm));
  ShaleRequire(found, mesh->comm, "boundary %s holds no part of the outer boundary: see %s",
               place->name, ShalePlaceDescribe(mesh, place).text);
  PetscCall(ShaleGhostsCombine(mesh, ADD_VALUES, area));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddPoint(ShaleBoundaries *boundaries, ShaleBoundaryPoint point)
{
  PetscFunctionBeginUser;
  PetscCheck(ShaleReserve(&boundaries->points, &boundaries->point_capacity, boundaries->point_count,
                          sizeof point),
             PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
  boundaries->points[boundaries->point_count++] = point;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A flux f brings b_i = f area_i. A pressure also fixes the fractures that end there. Where two
   pressures meet, the later one counts. Overwrites area. */
static PetscErrorCode Place(ShaleBoundaries *boundaries, int b, PetscReal *area)
{
  const ShaleMesh *mesh = boundaries->mesh;
  const PetscReal flux = boundaries->descriptions[b].flux;

  PetscFunctionBeginUser;
  if (!isnan(flux)) {
    for (PetscInt i = 0; i < mesh->owned; i++)
      if (area[i] > 0) PetscCall(AddPoint(boundaries, (ShaleBoundaryPoint){i, b, flux * area[i]}));
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  if (!boundaries->fixed_by) {
    PetscCall(PetscMalloc1(mesh->local + 1, &boundaries->fixed_by));
    for (PetscInt i = 0; i < mesh->local; i++) boundaries->fixed_by[i] = -1;
  }
  for (PetscInt k = 0; k < mesh->sides.count * mesh->dim; k++)
    area[mesh->sides.fracture[k]] += area[mesh->sides.matrix[k]];
  PetscCall(ShaleGhostsCombine(mesh, MAX_VALUES, area));
  for (PetscInt i = 0; i < mesh->local; i++)
    if (area[i] > 0) boundaries->fixed_by[i] = b;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleBoundariesInit(const ShaleRock *rock, const ShaleCase *description,
                                   ShaleBoundaries *boundaries)
{
  const ShaleMesh *mesh = rock->mesh;
  PetscReal *area;

  PetscFunctionBeginUser;
  *boundaries = (ShaleBoundaries){
      .mesh = mesh, .count = description->boundary_count, .descriptions = description->boundaries};
  PetscCall(
      PetscCalloc2(boundaries->count, &boundaries->rates, boundaries->count, &boundaries->sums));
  PetscCall(PetscMalloc1(mesh->local, &area));
  for (int b = 0; b < boundaries->count; b++) {
    PetscCall(FindArea(rock, &description->boundaries[b].place, area));
    PetscCall(Place(boundaries, b, area));
  }
  PetscCall(PetscFree(area));
  /* Fixed points come last, so that they also give back what a flux brings to them. */
  for (PetscInt i = 0; boundaries->fixed_by && i < mesh->owned; i++)
    if (boundaries->fixed_by[i] >= 0)
      PetscCall(AddPoint(boundaries, (ShaleBoundaryPoint){i, boundaries->fixed_by[i], NAN}));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleBoundariesClear(ShaleBoundaries *boundaries)
{
  PetscFunctionBeginUser;
  free(boundaries->points);
  free(boundaries->eliminated);
  PetscCall(PetscFree(boundaries->fixed_by));
  PetscCall(PetscFree2(boundaries->rates, boundaries->sums));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleBoundariesApply(ShaleBoundaries *boundaries, PetscReal *residual)
{
  PetscFunctionBeginUser;
  if (!boundaries->count) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscArrayzero(boundaries->sums, boundaries->count));
  for (size_t k = 0; k < boundaries->point_count; k++) {
    const ShaleBoundaryPoint *point = &boundaries->points[k];
    const PetscReal inflow = isnan(point->inflow) ? residual[point->unknown] : point->inflow;

    residual[point->unknown] -= inflow;
    boundaries->sums[point->boundary] -= inflow;
  }
  PetscCallMPI(MPI_Allreduce(boundaries->sums, boundaries->rates, boundaries->count, MPIU_REAL,
                             MPI_SUM, boundaries->mesh->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A correction dp changes the residual of a fixed unknown i by sum_j A_ij dp_j. */
PetscErrorCode ShaleBoundariesCorrect(ShaleBoundaries *boundaries, PetscReal *correction)
{
  PetscFunctionBeginUser;
  if (!boundaries->fixed_by) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt i = 0; i < boundaries->mesh->local; i++)
    if (boundaries->fixed_by[i] >= 0) correction[i] = 0;
  PetscCall(PetscArrayzero(boundaries->sums, boundaries->count));
  for (size_t k = 0; k < boundaries->eliminated_count; k++) {
    const ShaleEliminatedEntry *entry = &boundaries->eliminated[k];

    boundaries->sums[entry->boundary] += entry->value * correction[entry->column];
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, boundaries->sums, boundaries->count, MPIU_REAL, MPI_SUM,
                             boundaries->mesh->comm));
  for (int b = 0; b < boundaries->count; b++) boundaries->rates[b] -= boundaries->sums[b];
  PetscFunctionReturn(PETSC_SUCCESS);
}
