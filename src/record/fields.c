#include "record/fields.h"

#include <dirent.h>
#include <inttypes.h>
#include <unistd.h>

#define FORMAT_VERSION 1
#define STEP_FILE "fields/step_%06" PetscInt_FMT ".h5"

static const char *const parts[2] = {"matrix", "fractures"};

static PetscErrorCode WriteCoordinates(ShaleNatural *natural, ShaleH5 *file)
{
  const ShaleMesh *mesh = natural->mesh;
  const PetscInt count = natural->end - natural->first;
  const PetscReal *column;
  PetscReal *points, *values;
  Vec axis;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(count * mesh->dim + 1, &points));
  PetscCall(ShaleMeshCreateVector(mesh, &axis));
  for (PetscInt d = 0; d < mesh->dim; d++) {
    PetscCall(VecGetArray(axis, &values));
    for (PetscInt i = 0; i < mesh->owned; i++)
      values[i] = mesh->coordinates[i * mesh->dim + d] / mesh->length_unit;
    PetscCall(VecRestoreArray(axis, &values));
    PetscCall(ShaleNaturalMove(natural, SCATTER_FORWARD, axis));
    PetscCall(VecGetArrayRead(natural->vector, &column));
    for (PetscInt i = 0; i < count; i++) points[i * mesh->dim + d] = column[i];
    PetscCall(VecRestoreArrayRead(natural->vector, &column));
  }
  for (int part = 0; part < 2; part++) {
    PetscInt offset;
    ShaleH5Slab slab = ShaleNaturalSlab(natural, part, &offset);

    slab.columns = mesh->dim;
    ShaleH5Write(file, part ? "/fractures/coordinates" : "/matrix/coordinates", slab,
                 &points[offset * mesh->dim]);
  }
  PetscCall(VecDestroy(&axis));
  PetscCall(PetscFree(points));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WriteCells(const ShaleFields *fields, ShaleH5 *file, int part)
{
  const ShaleMesh *mesh = fields->natural->mesh;
  const ShaleSimplices *list = part ? &mesh->fractures : &mesh->cells;
  ShaleH5Slab slab = {SHALE_H5_INT64, fields->cell_counts[part], mesh->dim + 1 - part, 0,
                      list->count};
  int64_t *corners;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Scan(&slab.count, &slab.first, 1, MPI_INT64_T, MPI_SUM, mesh->comm));
  slab.first -= slab.count;
  PetscCall(PetscMalloc1(slab.count * slab.columns, &corners));
  for (PetscInt i = 0; i < list->count; i++) {
    PetscInt unknowns[4] = {0};

    ShaleMeshUnknownsOf(mesh, list, i, unknowns);
    for (PetscInt k = 0; k < list->corners; k++)
      corners[i * slab.columns + k] = mesh->natural[unknowns[k]] - (part ? mesh->matrix_size : 0);
  }
  ShaleH5Write(file, part ? "/fractures/cells" : "/matrix/cells", slab, corners);
  PetscCall(PetscFree(corners));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WriteMesh(ShaleFields *fields)
{
  const ShaleMesh *mesh = fields->natural->mesh;
  const int64_t counts[2] = {mesh->cells.count, mesh->fractures.count};
  ShaleMessage message = {""};
  char path[PATH_MAX];
  PetscMPIInt rank;
  ShaleH5 file;

  PetscFunctionBeginUser;
  if (fields->cell_counts[0]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  PetscCall(PetscSNPrintf(path, sizeof path, "%s/fields", fields->folder));
  if (rank == 0) ShaleFolderCreate(path, &message);
  PetscCall(ShaleRaise(mesh->comm, &message));
  PetscCallMPI(MPI_Allreduce(counts, fields->cell_counts, 2, MPI_INT64_T, MPI_SUM, mesh->comm));
  PetscCall(PetscSNPrintf(path, sizeof path, "%s/fields/mesh.h5", fields->folder));
  ShaleH5Create(mesh->comm, path,
                8.0 * (double)(mesh->dim + 1) *
                    (double)(fields->cell_counts[0] + fields->cell_counts[1] + mesh->matrix_size +
                             mesh->fracture_size),
                &file);
  ShaleH5WriteNumber(&file, "format_version", FORMAT_VERSION);
  ShaleH5WriteNumber(&file, "length_unit", mesh->length_unit);
  PetscCall(WriteCoordinates(fields->natural, &file));
  for (int part = 0; part < 2; part++) PetscCall(WriteCells(fields, &file, part));
  PetscCall(ShaleH5Commit(&file, false));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void ListGrid(const ShaleFields *fields, FILE *file, int part, PetscInt step, double time)
{
  static const char *const shapes[] = {"Polyline", "Triangle", "Tetrahedron"};
  const ShaleMesh *mesh = fields->natural->mesh;
  const int corners = (int)mesh->dim + 1 - part;
  const PetscInt points = part ? mesh->fracture_size : mesh->matrix_size;

  (void)fprintf(
      file,
      "      <Grid Name=\"%s\" GridType=\"Uniform\">\n"
      "        <Time Value=\"%.17g\"/>\n"
      "        <Topology TopologyType=\"%s\" NodesPerElement=\"%d\" NumberOfElements=\"%" PRId64
      "\">\n"
      "          <DataItem Format=\"HDF\" NumberType=\"Int\" Precision=\"8\" Dimensions=\"%" PRId64
      " %d\">fields/mesh.h5:/%s/cells</DataItem>\n"
      "        </Topology>\n",
      parts[part], time, shapes[corners - 2], corners, fields->cell_counts[part],
      fields->cell_counts[part], corners, parts[part]);
  (void)fprintf(file,
                "        <Geometry GeometryType=\"%s\">\n"
                "          <DataItem Format=\"HDF\" NumberType=\"Float\" Precision=\"8\" "
                "Dimensions=\"%" PetscInt_FMT " %d\">fields/mesh.h5:/%s/coordinates</DataItem>\n"
                "        </Geometry>\n"
                "        <Attribute Name=\"pressure\" AttributeType=\"Scalar\" Center=\"Node\">\n"
                "          <DataItem Format=\"HDF\" NumberType=\"Float\" Precision=\"8\" "
                "Dimensions=\"%" PetscInt_FMT "\">" STEP_FILE ":/%s/pressure</DataItem>\n"
                "        </Attribute>\n"
                "      </Grid>\n",
                mesh->dim == 2 ? "XY" : "XYZ", points, (int)mesh->dim, parts[part], points, step,
                parts[part]);
}

static bool HasFields(const ShaleState *state, PetscInt step)
{
  return step <= state->step && ShaleStateRow(state, step)[SHALE_ROW_HAS_FIELDS] != 0;
}

static void WriteIndex(const ShaleFields *fields, const ShaleState *state, ShaleMessage *message)
{
  char path[PATH_MAX];
  FILE *file;

  (void)snprintf(path, sizeof path, "%s/solution.xmf", fields->folder);
  file = ShaleFileBegin(path, message);
  if (!file) return;
  (void)fputs("<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n  <Domain>\n", file);
  for (int part = 0; part < 2 && fields->cell_counts[part]; part++) {
    (void)fprintf(file,
                  "    <Grid Name=\"%s\" GridType=\"Collection\" CollectionType=\"Temporal\">\n",
                  parts[part]);
    for (PetscInt step = 0; step <= state->step; step++)
      if (HasFields(state, step))
        ListGrid(fields, file, part, step, ShaleStateRow(state, step)[SHALE_ROW_TIME]);
    (void)fputs("    </Grid>\n", file);
  }
  (void)fputs("  </Domain>\n</Xdmf>\n", file);
  ShaleFileEnd(file, path, message);
}

PetscErrorCode ShaleFieldsList(ShaleFields *fields, const ShaleState *state)
{
  const MPI_Comm comm = fields->natural->mesh->comm;
  ShaleMessage message = {""};
  PetscMPIInt rank;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  if (rank == 0 && fields->unlisted) WriteIndex(fields, state, &message);
  fields->unlisted = false;
  PetscCall(ShaleRaise(comm, &message));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleFieldsWrite(ShaleFields *fields, ShaleState *state, PetscInt step, Vec pressure)
{
  const ShaleMesh *mesh = fields->natural->mesh;
  char path[PATH_MAX];
  ShaleH5 file;

  PetscFunctionBeginUser;
  PetscCall(WriteMesh(fields));
  PetscCall(PetscSNPrintf(path, sizeof path, "%s/" STEP_FILE, fields->folder, step));
  ShaleH5Create(mesh->comm, path, 8.0 * (double)(mesh->matrix_size + mesh->fracture_size), &file);
  ShaleH5WriteNumber(&file, "format_version", FORMAT_VERSION);
  ShaleH5WriteNumber(&file, "time", ShaleStateRow(state, step)[SHALE_ROW_TIME]);
  PetscCall(ShaleNaturalMove(fields->natural, SCATTER_FORWARD, pressure));
  PetscCall(ShaleNaturalWrite(fields->natural, &file, "/matrix/pressure", SHALE_PART_MATRIX));
  PetscCall(ShaleNaturalWrite(fields->natural, &file, "/fractures/pressure", SHALE_PART_FRACTURES));
  PetscCall(ShaleH5Commit(&file, false));
  ShaleStateRow(state, step)[SHALE_ROW_HAS_FIELDS] = 1;
  fields->unlisted = true;
  /* The index is written whole, so a long run lists its times in batches. */
  if (step < 200 || step % 100 == 0) PetscCall(ShaleFieldsList(fields, state));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void CopySteps(const ShaleFields *fields, const char *source, ShaleState *state,
                      ShaleMessage *message)
{
  char from[PATH_MAX], to[PATH_MAX];

  for (PetscInt step = 0; step <= state->step; step++) {
    (void)snprintf(from, sizeof from, "%s/" STEP_FILE, source, step);
    (void)snprintf(to, sizeof to, "%s/" STEP_FILE, fields->folder, step);
    if (HasFields(state, step) && access(from, R_OK) == 0) ShaleFileCopy(from, to, message);
    else ShaleStateRow(state, step)[SHALE_ROW_HAS_FIELDS] = 0;
  }
}

static void RemoveOthers(const ShaleFields *fields, const ShaleState *state)
{
  char path[PATH_MAX], *end;
  DIR *folder;

  (void)snprintf(path, sizeof path, "%s/fields", fields->folder);
  folder = opendir(path);
  for (const struct dirent *entry; folder && (entry = readdir(folder));) {
    const long step =
        strncmp(entry->d_name, "step_", 5) == 0 ? strtol(entry->d_name + 5, &end, 10) : -1;

    if (step >= 0 && strcmp(end, ".h5") == 0 &&
        (step > state->step || !HasFields(state, (PetscInt)step)))
      (void)unlinkat(dirfd(folder), entry->d_name, 0);
  }
  if (folder) (void)closedir(folder);
}

PetscErrorCode ShaleFieldsAdopt(ShaleFields *fields, const char *source, ShaleState *state)
{
  const MPI_Comm comm = fields->natural->mesh->comm;
  ShaleMessage message = {""};
  PetscMPIInt rank;
  bool any = false;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  for (PetscInt step = 0; step <= state->step; step++) any = any || HasFields(state, step);
  if (any) PetscCall(WriteMesh(fields));
  if (any && rank == 0) CopySteps(fields, source, state, &message);
  PetscCall(ShaleRaise(comm, &message));
  PetscCallMPI(
      MPI_Bcast(state->history, (int)((state->step + 1) * state->row_width), MPI_DOUBLE, 0, comm));
  fields->unlisted = any;
  PetscCall(ShaleFieldsList(fields, state));
  if (rank == 0) RemoveOthers(fields, state);
  PetscFunctionReturn(PETSC_SUCCESS);
}
