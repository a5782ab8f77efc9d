/* Creates one mesh for each line of a list, and writes each rank's arrays as JSON for
   tests/test_mesh.py to judge. PETSc's own checks also see the DMPlex.

   A line holds, between tabs: path, fractures, refinements, length unit, path to save to, element
   limit, byte limit, and the groups to choose. Line N gives LIST.N.RANK.json. */
#include "compat.h"
#include "mesh/mesh.h"

#include <petscdmplex.h>
#include <stdlib.h>

static char refusal[2048];

static PetscErrorCode Remember(MPI_Comm comm, int line, const char *function, const char *file,
                               PetscErrorCode code, PetscErrorType type, const char *text,
                               void *context)
{
  if (code != PETSC_ERR_USER_INPUT)
    return PetscTraceBackErrorHandler(comm, line, function, file, code, type, text, context);
  if (type == PETSC_ERROR_INITIAL) (void)snprintf(refusal, sizeof refusal, "%s", text);
  return code;
}

static void PutText(FILE *out, const char *name, const char *text)
{
  (void)fprintf(out, "\"%s\":\"", name);
  for (; *text; text++) (void)fprintf(out, *text == '"' || *text == '\\' ? "\\%c" : "%c", *text);
  (void)fprintf(out, "\",\n");
}

static void PutInts(FILE *out, const char *name, PetscInt count, const PetscInt values[])
{
  (void)fprintf(out, "\"%s\":[", name);
  for (PetscInt i = 0; i < count; i++)
    (void)fprintf(out, "%s%" PetscInt_FMT, i ? "," : "", values[i]);
  (void)fprintf(out, "],\n");
}

static void PutReals(FILE *out, const char *name, PetscInt count, const PetscReal values[])
{
  (void)fprintf(out, "\"%s\":[", name);
  for (PetscInt i = 0; i < count; i++) (void)fprintf(out, "%s%.17e", i ? "," : "", values[i]);
  (void)fprintf(out, "],\n");
}

static void PutMesh(FILE *out, const ShaleMesh *mesh)
{
  const PetscInt dim = mesh->dim;
  const PetscInt sizes[] = {dim, mesh->matrix_size, mesh->fracture_size, mesh->owned};
  PetscInt *cells = calloc(mesh->cells.count + 1, 4 * sizeof *cells);

  PutInts(out, "sizes", 4, sizes);
  PutInts(out, "global", mesh->local, mesh->global);
  PutInts(out, "natural", mesh->local, mesh->natural);
  PutInts(out, "first_unknown", mesh->vertex_count + 1, mesh->first_unknown);
  PutReals(out, "coordinates", mesh->local * dim, mesh->coordinates);
  PutReals(out, "lower", dim, mesh->lower);
  PutReals(out, "upper", dim, mesh->upper);
  for (PetscInt c = 0; c < mesh->cells.count; c++)
    ShaleMeshUnknownsOf(mesh, &mesh->cells, c, cells + c * (dim + 1));
  PutInts(out, "cells", mesh->cells.count * (dim + 1), cells);
  free(cells);
  PutInts(out, "cells_region", mesh->cells.count, mesh->cells.region);
  PutInts(out, "fractures", mesh->fractures.count * dim, mesh->fractures.unknowns);
  PutInts(out, "fractures_region", mesh->fractures.count, mesh->fractures.region);
  PutInts(out, "boundary", mesh->boundary.count * dim, mesh->boundary.unknowns);
  PutInts(out, "boundary_region", mesh->boundary.count, mesh->boundary.region);
  PutInts(out, "sides", mesh->sides.count * dim, mesh->sides.fracture);
  PutInts(out, "sides_cell", mesh->sides.count, mesh->sides.cell);
  PutReals(out, "sides_fraction", mesh->sides.count, mesh->sides.fraction);
  PutReals(out, "aperture", mesh->region_count, mesh->region_aperture);
  PutReals(out, "permeability", mesh->region_count, mesh->region_permeability);
  PutText(out, "z_axis", mesh->z_is_depth ? "depth" : "elevation");
  PutText(out, "choice", mesh->fracture_choice);
  (void)fprintf(out, "\"identity\":%llu,\n", (unsigned long long)mesh->identity);
}

/* Every local unknown's natural number, as its owner sends it through a ghosted vector. */
static PetscErrorCode PutGhosted(FILE *out, const ShaleMesh *mesh)
{
  PetscScalar *values;
  Vec vector, local;

  PetscFunctionBeginUser;
  PetscCall(ShaleMeshCreateVector(mesh, &vector));
  PetscCall(VecGetArray(vector, &values));
  for (PetscInt i = 0; i < mesh->owned; i++) values[i] = (PetscScalar)mesh->natural[i];
  PetscCall(VecRestoreArray(vector, &values));
  PetscCall(VecGhostUpdateBegin(vector, INSERT_VALUES, SCATTER_FORWARD));
  PetscCall(VecGhostUpdateEnd(vector, INSERT_VALUES, SCATTER_FORWARD));
  PetscCall(VecGhostGetLocalForm(vector, &local));
  PetscCall(VecGetArray(local, &values));
  PutReals(out, "ghosted", mesh->local, values);
  PetscCall(VecRestoreArray(local, &values));
  PetscCall(VecGhostRestoreLocalForm(vector, &local));
  PetscCall(VecDestroy(&vector));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PutChosen(FILE *out, const ShaleMesh *mesh, const char *names)
{
  PetscBool *chosen;
  PetscInt count = 0, *regions;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(mesh->region_count, &chosen, mesh->region_count, &regions));
  if (!ShaleMeshChooseRegions(mesh, "-group", names, mesh->dim - 1, mesh->dim, chosen))
    for (PetscInt r = 0; r < mesh->region_count; r++)
      if (chosen[r]) regions[count++] = r;
  PutInts(out, "chosen", count, regions);
  PetscCall(PetscFree2(chosen, regions));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PutLabel(FILE *out, DM dm, const char *name, PetscInt value)
{
  const PetscInt *points = NULL;
  PetscInt count;
  IS stratum;

  PetscFunctionBeginUser;
  PetscCall(DMGetStratumSize(dm, name, value, &count));
  PetscCall(DMGetStratumIS(dm, name, value, &stratum));
  if (stratum) PetscCall(ISGetIndices(stratum, &points));
  (void)fprintf(out, "\"label %s\":[", name);
  for (PetscInt i = 0; points && i < count; i++)
    (void)fprintf(out, "%s%" PetscInt_FMT, i ? "," : "", points[i]);
  (void)fprintf(out, "],\n");
  if (stratum) PetscCall(ISRestoreIndices(stratum, &points));
  PetscCall(ISDestroy(&stratum));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What PETSc itself makes of the DM: its checks, each cell's volume, and the natural numbers in a
   local vector. */
static PetscErrorCode PutPlex(FILE *out, ShaleMesh *mesh)
{
  PetscScalar *values;
  PetscReal *volumes;
  Vec global, local;
  DM dm;

  PetscFunctionBeginUser;
  PetscCall(ShaleMeshGetDM(mesh, &dm));
  PetscCall(DMPlexCheckSymmetry(dm));
  PetscCall(DMPlexCheckSkeleton(dm, 0));
  PetscCall(PetscMalloc1(mesh->cells.count, &volumes));
  for (PetscInt c = 0; c < mesh->cells.count; c++) {
    PetscReal origin[3], jacobian[9];

    PetscCall(DMPlexComputeCellGeometryAffineFEM(dm, c, origin, jacobian, NULL, &volumes[c]));
    volumes[c] *= mesh->dim == 2 ? 2 : 4.0 / 3; /* the reference cell's */
  }
  PutReals(out, "volumes", mesh->cells.count, volumes);
  PetscCall(PetscFree(volumes));
  PetscCall(ShaleMeshCreateVector(mesh, &global));
  PetscCall(VecGetArray(global, &values));
  for (PetscInt i = 0; i < mesh->owned; i++) values[i] = (PetscScalar)mesh->natural[i];
  PetscCall(VecRestoreArray(global, &values));
  PetscCall(VecViewFromOptions(global, NULL, "-natural_view"));
  PetscCall(DMCreateLocalVector(dm, &local));
  PetscCall(DMGlobalToLocal(dm, global, INSERT_VALUES, local));
  PetscCall(VecGetArray(local, &values));
  PutReals(out, "local", mesh->local, values);
  PetscCall(VecRestoreArray(local, &values));
  PetscCall(VecDestroy(&local));
  PetscCall(VecDestroy(&global));
  PetscCall(PutLabel(out, dm, "fractures", 1));
  PetscCall(PutLabel(out, dm, "boundary", 1));
  PetscCall(PutLabel(out, dm, "Cell Sets", 1));
  PetscCall(PutLabel(out, dm, "Vertex Sets", 3));
  PetscCall(PutLabel(out, dm, "Face Sets", 3));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Dump(FILE *out, char *line)
{
  ShaleMeshSource source = {0};
  ShaleMesh *mesh;
  PetscErrorCode failure;

  PetscFunctionBeginUser;
  PetscCall(PetscStrncpy(source.path, strsep(&line, "\t"), sizeof source.path));
  PetscCall(PetscStrncpy(source.fractures, strsep(&line, "\t"), sizeof source.fractures));
  source.refinements = (PetscInt)strtol(strsep(&line, "\t"), NULL, 10);
  source.length_unit = strtod(strsep(&line, "\t"), NULL);
  PetscCall(PetscStrncpy(source.save_path, strsep(&line, "\t"), sizeof source.save_path));
  source.max_elements = strtod(strsep(&line, "\t"), NULL);
  source.max_bytes = strtoul(strsep(&line, "\t"), NULL, 10);
  refusal[0] = 0;
  failure = ShaleMeshCreate(PETSC_COMM_WORLD, &source, &mesh);
  if (failure != PETSC_ERR_USER_INPUT) PetscCall(failure);
  (void)fprintf(out, "{");
  if (!failure) {
    PutMesh(out, mesh);
    PetscCall(PutGhosted(out, mesh));
    if (line[0] != '\n') PetscCall(PutChosen(out, mesh, strsep(&line, "\n")));
    PetscCall(PutPlex(out, mesh));
    PetscCall(ShaleMeshDestroy(&mesh));
  }
  PutText(out, "error", refusal);
  (void)fprintf(out, "\"end\":true}\n");
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  char line[8192], path[PETSC_MAX_PATH_LEN];
  PetscMPIInt rank;
  FILE *list;

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCallMPI(MPI_Comm_rank(PETSC_COMM_WORLD, &rank));
  PetscCall(PetscPushErrorHandler(Remember, NULL));
  PetscCall(PetscFOpen(PETSC_COMM_SELF, argv[1], "r", &list));
  for (int number = 0; fgets(line, sizeof line, list); number++) {
    FILE *out;

    PetscCall(PetscSNPrintf(path, sizeof path, "%s.%d.%d.json", argv[1], number, rank));
    PetscCall(PetscFOpen(PETSC_COMM_SELF, path, "w", &out));
    PetscCall(Dump(out, line));
    PetscCall(PetscFClose(PETSC_COMM_SELF, out));
  }
  PetscCall(PetscFClose(PETSC_COMM_SELF, list));
  PetscCall(PetscPopErrorHandler());
  PetscCall(PetscFinalize());
  return 0;
}
