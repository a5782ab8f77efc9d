#include "mesh/source.h"
#include "base/files.h"
#include "mesh/msh/read.h"
#include "mesh/parallel/distribute.h"
#include "mesh/parallel/limits.h"
#include "mesh/serial/refine.h"
#include "mesh/store/load.h"

#include <sys/stat.h>
#include <unistd.h>

/* Subdomains of this many cells differ by less than 1 % in size. */
enum { CELLS_TO_BALANCE = 128 };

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
void ShaleSourceCheckSavePath(const ShaleMeshSource *source, ShaleMessage *message)
{
  if (ShalePathsAreSame(source->path, source->save_path))
    ShaleFail(message, "-mesh_save: %s is the mesh being read; choose another name",
              source->save_path);
  else if (!access(source->save_path, F_OK) && !IsHdf5(source->save_path))
    ShaleFail(message, "-mesh_save: %s exists and is not an HDF5 file; choose another name",
              source->save_path);
}

static PetscErrorCode BroadcastGroups(MPI_Comm comm, ShaleMeshGroups *groups)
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

static bool ReadMsh(const ShaleMeshSource *source, ShaleSubdomain *subdomain, ShaleMessage *message)
{
  const ShaleMshOptions options = {source->max_bytes, source->max_elements, source->encoding};
  char *copy;

  if (source->arrays)
    return ShaleMshFromArrays(source->path, source->arrays, &subdomain->serial, subdomain->groups,
                              message);
  if (!source->text)
    return ShaleMshRead(source->path, &options, &subdomain->serial, subdomain->groups, message);
  if (!(copy = strndup(source->text, source->size)))
    return ShaleFail(message, "%s: out of memory", source->path);
  return ShaleMshDecode(source->path, copy, strlen(copy), &options, &subdomain->serial,
                        subdomain->groups, message);
}

static bool Copy(const ShaleSubdomain *given, ShaleSubdomain *subdomain, ShaleMessage *message)
{
  const ShaleSerialMesh *from = &given->serial;
  const size_t slots = (size_t)from->cell_count * (from->dim + 1);
  ShaleSerialMesh *to = &subdomain->serial;
  ShaleMeshGroups *groups = subdomain->groups;

  *to = (ShaleSerialMesh){
      .dim = from->dim, .vertex_count = from->vertex_count, .cell_count = from->cell_count};
  *groups = *given->groups;
  if (!ShaleMeshGroupsAllocate(groups) || !ShaleSerialAllocate(to))
    return ShaleFail(message, "the mesh does not fit in memory; lower -max_elements");
  memcpy(groups->groups, given->groups->groups, groups->group_count * sizeof *groups->groups);
  memcpy(groups->regions, given->groups->regions, groups->region_count * sizeof *groups->regions);
  memcpy(groups->members, given->groups->members, groups->member_count * sizeof *groups->members);
  memcpy(to->coordinates, from->coordinates, sizeof(double) * from->vertex_count * from->dim);
  memcpy(to->cells, from->cells, slots * sizeof *to->cells);
  memcpy(to->cell_region, from->cell_region, from->cell_count * sizeof *to->cell_region);
  memcpy(to->facet_region, from->facet_region, slots * sizeof *to->facet_region);
  return true;
}

/* A mesh with too few cells to split evenly takes its first refinements here. */
static void ReadOnOneRank(const ShaleMeshSource *source, PetscMPIInt size,
                          ShaleSubdomain *subdomain, PetscInt *refinements, ShaleMessage *message)
{
  ShaleSerialMesh *serial = &subdomain->serial;

  if (source->in_memory ? !Copy(source->given, subdomain, message)
                        : !ReadMsh(source, subdomain, message) ||
                              !ShaleMeshGroupsChooseFractures(subdomain->groups, source->path,
                                                              source->fractures, message))
    return;
  if (!ShaleCheckSize(source, serial->dim, serial->cell_count, size, message)) return;
  for (; *refinements && serial->cell_count / size < CELLS_TO_BALANCE; --*refinements) {
    const ShaleBounds bounds = ShaleSerialBounds(serial);

    if (!ShaleSerialRefine(serial) || !ShaleSerialSort(serial, &bounds, NULL, NULL)) {
      ShaleFail(message, "%s: out of memory", source->path);
      return;
    }
  }
}

static PetscErrorCode ReadGmsh(const ShaleMeshSource *source, PetscPartitioner partitioner,
                               ShaleSubdomain *subdomain)
{
  ShaleSerialMesh *serial = &subdomain->serial;
  PetscInt refinements = source->refinements, *corners;
  ShaleMessage message = {0};
  PetscMPIInt rank, size;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(subdomain->comm, &rank));
  PetscCallMPI(MPI_Comm_size(subdomain->comm, &size));
  if (!rank) ReadOnOneRank(source, size, subdomain, &refinements, &message);
  PetscCall(ShaleRaise(subdomain->comm, &message));
  if (size > 1) {
    PetscCallMPI(MPI_Bcast(&refinements, 1, MPIU_INT, 0, subdomain->comm));
    PetscCall(BroadcastGroups(subdomain->comm, subdomain->groups));
    serial->dim = subdomain->groups->dim;
    PetscCall(PetscMalloc1(serial->cell_count * (serial->dim + 1), &corners));
    for (int32_t i = 0; i < serial->cell_count * (serial->dim + 1); i++)
      corners[i] = serial->cells[i];
    PetscCall(ShaleDistribute(subdomain->comm, partitioner, corners, serial));
    PetscCall(PetscFree(corners));
  }
  PetscCall(ShaleSubdomainSetUp(subdomain, refinements, size == 1, source->path));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A saved mesh keeps its fractures, unless others are named. */
static PetscErrorCode ReadSaved(const ShaleMeshSource *source, PetscPartitioner partitioner,
                                ShaleSubdomain *subdomain)
{
  ShaleMessage message = {0};

  PetscFunctionBeginUser;
  PetscCall(ShaleStoreLoad(source, partitioner, subdomain));
  PetscCall(BroadcastGroups(subdomain->comm, subdomain->groups));
  if (source->fractures[0])
    (void)ShaleMeshGroupsChooseFractures(subdomain->groups, source->path, source->fractures,
                                         &message);
  PetscCall(ShaleRaise(subdomain->comm, &message));
  PetscCall(ShaleSubdomainSetUp(subdomain, source->refinements, false, source->path));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSourceRead(MPI_Comm comm, const ShaleMeshSource *source,
                               ShaleSubdomain *subdomain)
{
  ShaleMessage message = {0};
  PetscPartitioner partitioner;
  PetscErrorCode failure;
  PetscMPIInt rank, saved;

  PetscFunctionBeginUser;
  *subdomain = (ShaleSubdomain){.comm = comm};
  ShaleRequire(source->refinements >= 0, comm, "-mesh_refine must be 0 or more");
  PetscCall(PetscNew(&subdomain->groups));
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  if (!rank) ShaleSourceCheckSavePath(source, &message);
  PetscCall(ShaleRaise(comm, &message));
  saved = !rank && !source->text && !source->arrays && !source->in_memory && IsHdf5(source->path);
  PetscCallMPI(MPI_Bcast(&saved, 1, MPI_INT, 0, comm));
  PetscCall(ShalePartitionerCreate(comm, &partitioner));
  failure =
      saved ? ReadSaved(source, partitioner, subdomain) : ReadGmsh(source, partitioner, subdomain);
  PetscCall(PetscPartitionerDestroy(&partitioner));
  PetscCall(failure);
  PetscFunctionReturn(PETSC_SUCCESS);
}
