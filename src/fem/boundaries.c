#include "fem/boundaries.h"
#include "fem/ghosts.h"

/* Each local unknown's part of the boundary's area. */
static PetscErrorCode FindArea(const ShaleMesh *mesh, const ShalePlace *place, PetscReal thickness,
                               PetscReal *area)
{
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
      area[facet.unknowns[a]] += facet.measure * thickness / (PetscReal)facet.corners;
    found = 1;
  }
  PetscCall(ShaleSelectionClear(&selection));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &found, 1, MPI_INT, MPI_MAX, mesh->comm));
  ShaleRequire(found, mesh->comm, "boundary %s holds no part of the outer boundary: see %s",
               place->name, ShalePlaceDescribe(mesh, place).text);
  PetscCall(ShaleGhostsCombine(mesh, ADD_VALUES, area));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal PressureAt(const ShaleMesh *mesh, const ShaleBoundaryCase *boundary,
                            PetscInt unknown, PetscReal *outside)
{
  PetscReal point[3];

  ShaleMeshPoint(mesh, unknown, point);
  if (mesh->dim == 2 && boundary->pressure.count) point[2] = boundary->pressure.points[0].point[2];
  return ShaleBoundaryPressureAt(&boundary->pressure, point, outside);
}

/* The lowest pressure's negative, the highest, and the greatest distance from the table. */
static PetscErrorCode FindExtremes(const ShaleMesh *mesh, const ShaleBoundaryCase *boundary,
                                   PetscReal extremes[3])
{
  PetscReal *area;
  PetscErrorCode failure;

  PetscFunctionBeginUser;
  for (int k = 0; k < 3; k++) extremes[k] = -PETSC_MAX_REAL;
  PetscCall(PetscMalloc1(mesh->local, &area));
  failure = FindArea(mesh, &boundary->place, 1, area);
  for (PetscInt i = 0; !failure && i < mesh->owned; i++) {
    PetscReal pressure, outside;

    if (area[i] == 0) continue;
    pressure = PressureAt(mesh, boundary, i, &outside);
    extremes[0] = PetscMax(extremes[0], -pressure);
    extremes[1] = PetscMax(extremes[1], pressure);
    extremes[2] = PetscMax(extremes[2], outside);
  }
  PetscCall(PetscFree(area));
  PetscCall(failure);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, extremes, 3, MPIU_REAL, MPI_MAX, mesh->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Survey(const ShaleMesh *mesh, ShaleCase *description,
                             const ShaleBoundaryCase *boundary)
{
  const ShaleBoundaryPressure *pressure = &boundary->pressure;
  const ShalePlace *place = &boundary->place;
  PetscReal extremes[3];

  PetscFunctionBeginUser;
  ShaleRequire((!pressure->gradient_count || pressure->gradient_count == mesh->dim) &&
                   (!pressure->origin_count || pressure->origin_count == mesh->dim),
               mesh->comm, "%sgradient and %sorigin need one value for each of the mesh's %d axes",
               place->prefix, place->prefix, (int)mesh->dim);
  for (size_t k = 1; mesh->dim == 2 && k < pressure->count; k++)
    ShaleRequire(pressure->points[k].point[2] == pressure->points[0].point[2], mesh->comm,
                 "%stable varies in z, but the mesh has only x and y; choose with %stable_columns",
                 place->prefix, place->prefix);
  PetscCall(FindExtremes(mesh, boundary, extremes));
  ShaleRequire(extremes[0] < 0 || description->physics.fluid.kind == SHALE_FLUID_CONSTANT,
               mesh->comm,
               "the pressure on boundary %s falls to %g Pa; it is absolute, and must be above 0",
               place->name, -extremes[0]);
  ShaleNote(description->notices, "The pressure on boundary %s runs from %.6g to %.6g Pa",
            place->name, -extremes[0], extremes[1]);
  if (extremes[2] > 0.05 * ShaleMeshExtent(mesh))
    ShaleWarn(description->notices, "boundary_beyond_table",
              "Boundary %s reaches %.3g m beyond the points of %stable, and takes the nearest "
              "pressure there; a length without a unit is in metres, and %s",
              place->name, extremes[2], place->prefix, ShaleMeshDescribeSpan(mesh).text);
  ShaleCaseWidenBounds(description, -extremes[0], extremes[1]);
  PetscCall(ShaleRaise(mesh->comm, &description->options.message));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleBoundariesSurvey(const ShaleMesh *mesh, ShaleCase *description)
{
  PetscFunctionBeginUser;
  for (int b = 0; b < description->boundary_count; b++)
    if (ShaleBoundaryPressureVaries(&description->boundaries[b].pressure))
      PetscCall(Survey(mesh, description, &description->boundaries[b]));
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
    PetscCall(PetscCalloc1(mesh->local, &boundaries->pressure));
    for (PetscInt i = 0; i < mesh->local; i++) boundaries->fixed_by[i] = -1;
  }
  for (PetscInt k = 0; k < mesh->sides.count * mesh->dim; k++)
    area[mesh->sides.fracture[k]] += area[mesh->sides.matrix[k]];
  PetscCall(ShaleGhostsCombine(mesh, MAX_VALUES, area));
  for (PetscInt i = 0; i < mesh->local; i++) {
    PetscReal outside;

    if (area[i] == 0) continue;
    boundaries->fixed_by[i] = b;
    boundaries->pressure[i] = PressureAt(mesh, &boundaries->descriptions[b], i, &outside);
  }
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
    PetscCall(FindArea(mesh, &description->boundaries[b].place, rock->thickness, area));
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
  PetscCall(PetscFree(boundaries->pressure));
  PetscCall(PetscFree2(boundaries->rates, boundaries->sums));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleBoundariesApply(ShaleBoundaries *boundaries, PetscReal *residual)
{
  PetscFunctionBeginUser;
  if (!boundaries->count) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscArrayzero(boundaries->sums, boundaries->count));
  boundaries->gross = 0;
  for (size_t k = 0; k < boundaries->point_count; k++) {
    const ShaleBoundaryPoint *point = &boundaries->points[k];
    const PetscReal inflow = isnan(point->inflow) ? residual[point->unknown] : point->inflow;

    residual[point->unknown] -= inflow;
    boundaries->sums[point->boundary] -= inflow;
    boundaries->gross += fabs(inflow);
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
