#include "mesh/plex/plex.h"
#include "mesh/plex/labels.h"

#include <sys/mman.h>
#include <unistd.h>

/* Gives the whole pages of an array of zeros back to the system. They still read as zeros. */
static void ReleaseZeros(void *array, size_t bytes)
{
  const size_t page = (size_t)sysconf(_SC_PAGESIZE), skipped = -(uintptr_t)array % page;

  if (bytes >= skipped + page)
    (void)madvise((char *)array + skipped, (bytes - skipped) / page * page, MADV_DONTNEED);
}

static void Swap(PetscInt *a, PetscInt *b)
{
  const PetscInt first = *a;

  *a = *b;
  *b = first;
}

/* PETSc's triangles have a positive determinant, and its tetrahedra a negative one. */
static PetscErrorCode SetCones(const ShaleSerialMesh *serial, const ShaleLayout *layout, DM dm)
{
  const PetscInt dim = serial->dim, corners = dim + 1, cells = serial->cell_count;
  PetscInt *cones, *orientations;
  PetscSection supports;

  PetscFunctionBeginUser;
  PetscCall(DMPlexSetChart(dm, 0, cells + serial->vertex_count));
  PetscCall(DMPlexGetSupportSection(dm, &supports));
  PetscCall(PetscSectionSetChart(supports, 0, 0));
  for (PetscInt c = 0; c < cells; c++) PetscCall(DMPlexSetConeSize(dm, c, corners));
  PetscCall(DMSetUp(dm));
  PetscCall(DMPlexGetConeOrientations(dm, &orientations));
  ReleaseZeros(orientations, cells * corners * sizeof *orientations);
  PetscCall(DMPlexGetCones(dm, &cones));
  for (int32_t c = 0; c < cells; c++) {
    PetscInt *cone = cones + c * corners;

    for (PetscInt k = 0; k < corners; k++)
      cone[k] = cells + layout->position[serial->cells[c * corners + k]];
    if (ShaleSerialDeterminant(serial, c) <= 0) Swap(&cone[dim - 1], &cone[dim]);
    if (dim == 3) Swap(&cone[0], &cone[1]);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* DMPlexStratify would need the supports, and would enter each point's type in a hash table. */
static PetscErrorCode SetStrata(const ShaleSerialMesh *serial, DM dm)
{
  const PetscInt first[] = {serial->cell_count, 0},
                 count[] = {serial->vertex_count, serial->cell_count};
  const DMPolytopeType type[] = {DM_POLYTOPE_POINT,
                                 serial->dim == 2 ? DM_POLYTOPE_TRIANGLE : DM_POLYTOPE_TETRAHEDRON};
  DMLabel depths, types;

  PetscFunctionBeginUser;
  PetscCall(DMCreateLabel(dm, "celltype"));
  PetscCall(DMCreateLabel(dm, "depth"));
  PetscCall(DMGetLabel(dm, "celltype", &types));
  PetscCall(DMGetLabel(dm, "depth", &depths));
  for (PetscInt depth = 0; depth < 2; depth++) {
    PetscCall(DMLabelAddStratum(depths, depth));
    if (!count[depth]) continue;
    PetscCall(DMLabelSetStratumBounds(depths, depth, first[depth], first[depth] + count[depth]));
    PetscCall(
        DMLabelSetStratumBounds(types, type[depth], first[depth], first[depth] + count[depth]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A ghost vertex knows its index in its owner's subdomain, and asks which point that has become. */
static PetscErrorCode SetPointSF(const ShaleSubdomain *subdomain, const ShaleLayout *layout, DM dm)
{
  const PetscInt cells = subdomain->serial.cell_count, vertices = subdomain->serial.vertex_count;
  const PetscInt ghosts = vertices - layout->owned;
  PetscInt *points, *remote_points, *leaves;
  PetscSFNode *roots;
  PetscSF sf;

  PetscFunctionBeginUser;
  PetscCall(
      PetscMalloc4(vertices, &points, ghosts, &remote_points, ghosts, &leaves, ghosts, &roots));
  for (PetscInt v = 0; v < vertices; v++) {
    const PetscInt ghost = layout->position[v] - layout->owned;

    points[v] = cells + layout->position[v];
    if (ghost < 0) continue;
    leaves[ghost] = points[v];
    roots[ghost] = subdomain->owner[v];
  }
  PetscCall(PetscSFCreate(subdomain->comm, &sf));
  PetscCall(
      PetscSFSetGraph(sf, vertices, ghosts, NULL, PETSC_COPY_VALUES, roots, PETSC_COPY_VALUES));
  PetscCall(ShaleSFToLeaves(sf, sizeof *points, points, remote_points));
  PetscCall(PetscSFDestroy(&sf));
  for (PetscInt i = 0; i < ghosts; i++) roots[i].index = remote_points[i];
  PetscCall(DMGetPointSF(dm, &sf));
  PetscCall(PetscSFSetGraph(sf, cells + vertices, ghosts, leaves, PETSC_COPY_VALUES, roots,
                            PETSC_COPY_VALUES));
  PetscCall(PetscFree4(points, remote_points, leaves, roots));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetCoordinates(const ShaleSerialMesh *serial, const ShaleLayout *layout,
                                     PetscReal length_unit, DM dm)
{
  const PetscInt dim = serial->dim, first = serial->cell_count, count = serial->vertex_count;
  PetscSection section;
  PetscScalar *values;
  Vec coordinates;

  PetscFunctionBeginUser;
  PetscCall(DMSetCoordinateDim(dm, dim));
  PetscCall(DMGetCoordinateSection(dm, &section));
  PetscCall(PetscSectionSetNumFields(section, 1));
  PetscCall(PetscSectionSetFieldComponents(section, 0, dim));
  PetscCall(PetscSectionSetChart(section, first, first + count));
  for (PetscInt point = first; point < first + count; point++) {
    PetscCall(PetscSectionSetDof(section, point, dim));
    PetscCall(PetscSectionSetFieldDof(section, point, 0, dim));
  }
  PetscCall(PetscSectionSetUp(section));
  PetscCall(VecCreateSeq(PETSC_COMM_SELF, count * dim, &coordinates));
  PetscCall(VecSetBlockSize(coordinates, dim));
  PetscCall(PetscObjectSetName((PetscObject)coordinates, "coordinates"));
  PetscCall(VecGetArray(coordinates, &values));
  for (PetscInt v = 0; v < count; v++)
    for (PetscInt d = 0; d < dim; d++)
      values[layout->position[v] * dim + d] = serial->coordinates[v * dim + d] * length_unit;
  PetscCall(VecRestoreArray(coordinates, &values));
  PetscCall(DMSetCoordinatesLocal(dm, coordinates));
  PetscCall(VecDestroy(&coordinates));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetSection(const ShaleSubdomain *subdomain, const ShaleLayout *layout, DM dm)
{
  const PetscInt first = subdomain->serial.cell_count, count = subdomain->serial.vertex_count;
  PetscSection section;

  PetscFunctionBeginUser;
  PetscCall(PetscSectionCreate(subdomain->comm, &section));
  PetscCall(PetscSectionSetNumFields(section, SHALE_KINDS));
  PetscCall(PetscSectionSetFieldName(section, SHALE_MATRIX, "matrix"));
  PetscCall(PetscSectionSetFieldName(section, SHALE_FRACTURE, "fracture"));
  PetscCall(PetscSectionSetChart(section, first, first + count));
  for (PetscInt v = 0; v < count; v++)
    for (int kind = 0; kind < SHALE_KINDS; kind++) {
      PetscCall(PetscSectionAddDof(section, first + layout->position[v], layout->count[kind][v]));
      PetscCall(PetscSectionSetFieldDof(section, first + layout->position[v], kind,
                                        layout->count[kind][v]));
    }
  PetscCall(PetscSectionSetUp(section));
  PetscCall(DMSetLocalSection(dm, section));
  PetscCall(PetscSectionDestroy(&section));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShalePlexCreate(const ShaleSubdomain *subdomain, const ShaleLayout *layout,
                               PetscReal length_unit, DM *dm)
{
  PetscFunctionBeginUser;
  PetscCall(DMPlexCreate(subdomain->comm, dm));
  PetscCall(PetscObjectSetName((PetscObject)*dm, "mesh"));
  PetscCall(DMSetDimension(*dm, subdomain->serial.dim));
  PetscCall(SetCones(&subdomain->serial, layout, *dm));
  PetscCall(SetStrata(&subdomain->serial, *dm));
  PetscCall(SetPointSF(subdomain, layout, *dm));
  PetscCall(SetCoordinates(&subdomain->serial, layout, length_unit, *dm));
  PetscCall(SetSection(subdomain, layout, *dm));
  PetscCall(ShaleLabelCellsAndVertices(subdomain, layout, *dm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShalePlexComplete(DM dm)
{
  PetscSection supports;
  PetscInt end;

  PetscFunctionBeginUser;
  PetscCall(DMPlexGetChart(dm, NULL, &end));
  PetscCall(DMPlexGetSupportSection(dm, &supports));
  PetscCall(PetscSectionReset(supports));
  PetscCall(PetscSectionSetChart(supports, 0, end));
  PetscCall(DMPlexSymmetrize(dm));
  PetscCall(ShaleLabelSharedVertices(dm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShalePlexInterpolate(const ShaleSubdomain *subdomain, const ShaleLayout *layout,
                                    DM *dm)
{
  DM interpolated;

  PetscFunctionBeginUser;
  PetscCall(DMPlexInterpolate(*dm, &interpolated));
  PetscCall(DMDestroy(dm));
  *dm = interpolated;
  PetscCall(SetSection(subdomain, layout, *dm));
  PetscCall(ShaleLabelFacets(subdomain, layout, *dm));
  PetscFunctionReturn(PETSC_SUCCESS);
}
