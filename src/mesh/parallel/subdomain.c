/* Reading, partitioning and refining. Cells are sorted along the curve, so a partition is one run
   of them for each rank. */
#include "mesh/parallel/subdomain.h"

#include "base/files.h"
#include "mesh/msh/msh.h"
#include "mesh/serial/curve.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Runs of this many cells differ by less than 1 % in size. */
enum { CELLS_TO_BALANCE = 128 };
/* Less than the mesh alone takes, so that only a hopeless case is refused for memory. */
enum { BYTES_OF_CELL = 150 };

static bool IsHdf5(const char *path)
{
  char start[4] = {0};
  struct stat status;
  FILE *stream = !stat(path, &status) && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
  const bool found = stream && fread(start, 1, 4, stream) == 4 && !memcmp(start, "\211HDF", 4);

  if (stream) (void)fclose(stream);
  return found;
}

/* Saving must not destroy the input, or some other mesh or file of the user's. */
static void CheckSavePath(const ShaleMeshSource *source, ShaleMessage *message)
{
  if (ShalePathsAreSame(source->path, source->save_path))
    ShaleFail(message, "-mesh_save: %s is the mesh being read; choose another name",
              source->save_path);
  else if (!access(source->save_path, F_OK) && !IsHdf5(source->save_path))
    ShaleFail(message, "-mesh_save: %s exists and is not an HDF5 file; choose another name",
              source->save_path);
}

bool ShaleCheckSize(const ShaleMeshSource *source, int dim, double cells, PetscMPIInt ranks,
                    ShaleMessage *message)
{
  const double limit = source->max_elements > 0 ? source->max_elements : SHALE_MSH_MAX_ELEMENTS;
  const double refined = cells * pow(2, dim * (double)source->refinements);
  const double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  char subject[PETSC_MAX_PATH_LEN + 80];

  if (source->refinements)
    (void)snprintf(subject, sizeof subject,
                   "-mesh_refine %" PetscInt_FMT " would give %.3g elements", source->refinements,
                   refined);
  else (void)snprintf(subject, sizeof subject, "%s has %.0f elements", source->path, refined);
  if (refined > limit)
    return ShaleFail(message, "%s, over the limit of %.0f; if that is right, raise -max_elements",
                     subject, limit);
  if (refined / ranks > INT32_MAX / 16 || (memory > 0 && refined / ranks * BYTES_OF_CELL > memory))
    return ShaleFail(message, "%s, too many for %d rank%s; use a coarser mesh or more machines",
                     subject, ranks, ranks > 1 ? "s" : "");
  return true;
}

static PetscErrorCode ShareGroups(MPI_Comm comm, ShaleMeshGroups *groups)
{
  ShaleMeshGroups header = *groups;
  PetscMPIInt rank;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Bcast(&header, sizeof header, MPI_BYTE, 0, comm));
  if (rank) *groups = header;
  PetscCall(ShaleRequireMemory(comm, !rank || ShaleMeshGroupsAllocate(groups)));
  PetscCallMPI(
      MPI_Bcast(groups->groups, groups->group_count * (int)sizeof(ShaleGroup), MPI_BYTE, 0, comm));
  PetscCallMPI(MPI_Bcast(groups->regions, groups->region_count * (int)(sizeof(ShaleRegion) / 4),
                         MPI_INT32_T, 0, comm));
  PetscCallMPI(MPI_Bcast(groups->members, groups->member_count, MPI_INT32_T, 0, comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ScatterRuns(MPI_Comm comm, int32_t total, int width, const int32_t *all,
                                  int32_t *run)
{
  PetscMPIInt rank, size, *counts, *starts;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &size));
  PetscCall(PetscMalloc2(size, &counts, size, &starts));
  for (PetscMPIInt r = 0; r < size; r++) {
    starts[r] = (PetscMPIInt)(width * ShaleRunStart(total, r, size));
    counts[r] = (PetscMPIInt)(width * ShaleRunStart(total, r + 1, size)) - starts[r];
  }
  PetscCallMPI(
      MPI_Scatterv(all, counts, starts, MPI_INT32_T, run, counts[rank], MPI_INT32_T, 0, comm));
  PetscCall(PetscFree2(counts, starts));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Scatter(MPI_Comm comm, PetscMPIInt rank, PetscMPIInt size,
                              ShaleSerialMesh *piece)
{
  ShaleSerialMesh whole = *piece;
  const int corners = piece->dim + 1;
  int32_t total = whole.cell_count;
  PetscInt *numbers;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Bcast(&total, 1, MPI_INT32_T, 0, comm));
  *piece = (ShaleSerialMesh){.dim = whole.dim};
  piece->cell_count =
      (int32_t)(ShaleRunStart(total, rank + 1, size) - ShaleRunStart(total, rank, size));
  PetscCall(ShaleRequireMemory(comm, ShaleSerialAllocate(piece)));
  PetscCall(ScatterRuns(comm, total, corners, whole.cells, piece->cells));
  PetscCall(ScatterRuns(comm, total, corners, whole.facet_region, piece->facet_region));
  PetscCall(ScatterRuns(comm, total, 1, whole.cell_region, piece->cell_region));
  PetscCall(PetscMalloc1(piece->cell_count * corners, &numbers));
  for (int32_t i = 0; i < piece->cell_count * corners; i++) numbers[i] = piece->cells[i];
  PetscCall(ShaleFetchVertices(comm, whole.vertex_count, whole.coordinates, numbers, piece));
  PetscCall(PetscFree(numbers));
  ShaleSerialDestroy(&whole);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A mesh with too few cells to deal out evenly takes its first refinements here. */
static void ReadOnOneRank(const ShaleMeshSource *source, PetscMPIInt size, ShaleSubdomain *share,
                          PetscInt *refinements, ShaleMessage *message)
{
  const ShaleMshOptions options = {source->max_bytes, source->max_elements, source->encoding};
  ShaleSerialMesh *piece = &share->piece;

  if (!ShaleMshRead(source->path, &options, piece, share->groups, message) ||
      !ShaleMeshGroupsChooseFractures(share->groups, source->path, source->fractures, message) ||
      !ShaleCheckSize(source, piece->dim, piece->cell_count, size, message))
    return;
  for (; *refinements && piece->cell_count / size < CELLS_TO_BALANCE; --*refinements) {
    const ShaleBounds bounds = ShaleSerialBounds(piece);

    if (!ShaleSerialRefine(piece) || !ShaleSerialSort(piece, &bounds, NULL, NULL)) {
      ShaleFail(message, "%s: out of memory", source->path);
      return;
    }
  }
}

static PetscErrorCode ReadGmsh(ShaleSubdomain *share, const ShaleMeshSource *source,
                               PetscInt *refinements)
{
  ShaleMessage message = {0};
  PetscMPIInt rank, size;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(share->comm, &rank));
  PetscCallMPI(MPI_Comm_size(share->comm, &size));
  if (!rank) ReadOnOneRank(source, size, share, refinements, &message);
  PetscCall(ShaleRaise(share->comm, &message));
  if (size == 1) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCallMPI(MPI_Bcast(refinements, 1, MPIU_INT, 0, share->comm));
  PetscCall(ShareGroups(share->comm, share->groups));
  share->piece.dim = share->groups->dim;
  PetscCall(Scatter(share->comm, rank, size, &share->piece));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A saved mesh keeps its fractures, unless others are named. */
static PetscErrorCode ReadSaved(ShaleSubdomain *share, const ShaleMeshSource *source)
{
  ShaleMessage message = {0};

  PetscFunctionBeginUser;
  PetscCall(ShaleSubdomainLoad(share, source));
  PetscCall(ShareGroups(share->comm, share->groups));
  if (source->fractures[0])
    (void)ShaleMeshGroupsChooseFractures(share->groups, source->path, source->fractures, &message);
  PetscCall(ShaleRaise(share->comm, &message));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Vertices are known by their coordinates, so no two may have the same. */
static PetscErrorCode CheckDistinct(const ShaleSubdomain *share, const char *path)
{
  const ShaleSerialMesh *piece = &share->piece;
  ShaleMessage message = {0};

  PetscFunctionBeginUser;
  for (size_t v = 1; v < (size_t)piece->vertex_count && !message.text[0]; v++) {
    const double *point = piece->coordinates + v * piece->dim;

    if (!ShalePointsCompare(piece->dim, point - piece->dim, point))
      ShaleFail(&message,
                "%s: refinement puts two vertices at %s, where elements overlap or are too small "
                "for their coordinates; mend the mesh there or lower -mesh_refine",
                path, ShalePointFormat(piece->dim, point).text);
  }
  PetscCall(ShaleRaise(share->comm, &message));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode RefineAndSort(ShaleSubdomain *share, PetscInt refinements, bool sorted)
{
  ShaleBounds *bounds = &share->bounds;
  bool ok = true;

  PetscFunctionBeginUser;
  *bounds = ShaleSerialBounds(&share->piece);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, bounds->lower, 3, MPI_DOUBLE, MPI_MIN, share->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, bounds->upper, 3, MPI_DOUBLE, MPI_MAX, share->comm));
  for (PetscInt level = 0; ok && level < refinements; level++)
    ok = ShaleSerialRefine(&share->piece);
  if (ok && (refinements || !sorted)) ok = ShaleSerialSort(&share->piece, bounds, NULL, NULL);
  PetscCall(ShaleRequireMemory(share->comm, ok));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSubdomainCreate(MPI_Comm comm, const ShaleMeshSource *source,
                                    ShaleSubdomain *share)
{
  const ShaleSerialMesh *piece = &share->piece;
  PetscInt refinements = source->refinements;
  ShaleMessage message = {0};
  PetscMPIInt rank, size, saved;

  PetscFunctionBeginUser;
  *share = (ShaleSubdomain){.comm = comm};
  ShaleRequire(refinements >= 0, comm, "-mesh_refine must be 0 or more");
  PetscCall(PetscNew(&share->groups));
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &size));
  if (!rank) CheckSavePath(source, &message);
  PetscCall(ShaleRaise(comm, &message));
  saved = !rank && IsHdf5(source->path);
  PetscCallMPI(MPI_Bcast(&saved, 1, MPI_INT, 0, comm));
  if (saved) PetscCall(ReadSaved(share, source));
  else PetscCall(ReadGmsh(share, source, &refinements));
  PetscCall(RefineAndSort(share, refinements, !saved && size == 1));
  PetscCall(CheckDistinct(share, source->path));
  PetscCall(PetscMalloc2(piece->vertex_count, &share->natural, piece->vertex_count, &share->owner));
  PetscCall(ShaleNumberPoints(share, piece->vertex_count, piece->coordinates, share->natural,
                              share->owner, &share->vertex_total));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSubdomainDestroy(ShaleSubdomain *share)
{
  PetscFunctionBeginUser;
  ShaleSerialDestroy(&share->piece);
  if (share->groups) ShaleMeshGroupsDestroy(share->groups);
  PetscCall(PetscFree(share->groups));
  PetscCall(PetscFree2(share->natural, share->owner));
  PetscFunctionReturn(PETSC_SUCCESS);
}
