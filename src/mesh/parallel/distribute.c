#include "mesh/parallel/distribute.h"
#include "mesh/parallel/limits.h"
#include "mesh/parallel/sf.h"

#include <dlfcn.h>
#include <petscdmplex.h>

/* Debian's PETSc with 64-bit indices loads a Scotch with 32-bit ones, which then overruns memory.
 */
static bool ScotchFits(void)
{
  int (*index_size)(void) = (int (*)(void))dlsym(RTLD_DEFAULT, "SCOTCH_numSizeof");

  return !index_size || index_size() == (int)sizeof(PetscInt);
}

static bool IsInstalled(const char *type)
{
  /* PETSc knows these names also where it was built without their libraries. */
  const struct {
    const char *type;
    bool installed;
  } external[] = {{"ptscotch", PetscDefined(HAVE_PTSCOTCH) && ScotchFits()},
                  {"parmetis", PetscDefined(HAVE_PARMETIS)},
                  {"chaco", PetscDefined(HAVE_CHACO)}};

  for (size_t i = 0; i < sizeof external / sizeof external[0]; i++)
    if (!strcmp(type, external[i].type)) return external[i].installed;
  return true;
}

PetscErrorCode ShalePartitionerCreate(MPI_Comm comm, PetscPartitioner *partitioner)
{
  char type[64] = "";
  PetscBool given;
  bool known;

  PetscFunctionBeginUser;
  *partitioner = NULL;
  PetscCall(PetscOptionsGetString(NULL, NULL, "-petscpartitioner_type", type, sizeof type, &given));
  if (!given) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscPartitionerCreate(comm, partitioner));
  PetscCall(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
  known =
      type[0] && IsInstalled(type) && PetscPartitionerSetType(*partitioner, type) == PETSC_SUCCESS;
  PetscCall(PetscPopErrorHandler());
  if (!known) PetscCall(PetscPartitionerDestroy(partitioner));
  ShaleRequire(
      known, comm,
      "-petscpartitioner_type: this PETSc has no partitioner '%s' that works; use %s%ssimple", type,
      IsInstalled("ptscotch") ? "ptscotch or " : "", IsInstalled("parmetis") ? "parmetis or " : "");
  PetscCall(PetscPartitionerSetFromOptions(*partitioner));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Here and below, the roots of sf are the cells as they are, and its leaves the cells to come. */
static PetscErrorCode SplitEvenly(MPI_Comm comm, PetscInt count, PetscSF *sf)
{
  PetscInt total, first, new_count, *numbers;
  PetscMPIInt rank, size;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &size));
  PetscCallMPI(MPI_Allreduce(&count, &total, 1, MPIU_INT, MPI_SUM, comm));
  first = (PetscInt)ShaleRangeStart(total, rank, size);
  new_count = (PetscInt)ShaleRangeStart(total, rank + 1, size) - first;
  PetscCall(PetscMalloc1(new_count, &numbers));
  for (PetscInt c = 0; c < new_count; c++) numbers[c] = first + c;
  PetscCall(ShaleSFCreateByNumber(comm, count, new_count, numbers, sf));
  PetscCall(PetscFree(numbers));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Partition(MPI_Comm comm, PetscPartitioner partitioner,
                                const PetscInt corners[], const ShaleSerialMesh *serial,
                                PetscSF *sf)
{
  PetscInt new_count = 0, points;
  const PetscInt *places;
  const PetscSFNode *origins;
  PetscSFNode *roots;
  PetscSF migration;
  int ranks_with_cells = serial->cell_count > 0;
  DM before, after;

  PetscFunctionBeginUser;
  /* PETSc finds a cell's neighbours on other ranks only through facets. */
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &ranks_with_cells, 1, MPI_INT, MPI_SUM, comm));
  PetscCall(DMPlexCreateFromCellListParallelPetsc(
      comm, serial->dim, serial->cell_count, serial->vertex_count, PETSC_DECIDE, serial->dim + 1,
      ranks_with_cells > 1 ? PETSC_TRUE : PETSC_FALSE, corners, serial->dim, serial->coordinates,
      NULL, NULL, &before));
  PetscCall(DMPlexSetPartitioner(before, partitioner));
  PetscCall(DMPlexDistribute(before, 0, &migration, &after));
  PetscCall(DMPlexGetHeightStratum(after, 0, NULL, &new_count));
  PetscCall(PetscSFGetGraph(migration, NULL, &points, &places, &origins));
  PetscCall(PetscMalloc1(new_count, &roots));
  for (PetscInt i = 0; i < points; i++)
    if ((places ? places[i] : i) < new_count) roots[places ? places[i] : i] = origins[i];
  PetscCall(PetscSFCreate(comm, sf));
  PetscCall(PetscSFSetGraph(*sf, serial->cell_count, new_count, NULL, PETSC_OWN_POINTER, roots,
                            PETSC_OWN_POINTER));
  PetscCall(PetscSFDestroy(&migration));
  PetscCall(DMDestroy(&after));
  PetscCall(DMDestroy(&before));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Renumbers the corners from 0, and lists the global numbers of the vertices. Most lie in one
 * range, which an array covers; the rest are sorted. */
static PetscErrorCode NumberLocally(const PetscInt corners[], ShaleSerialMesh *serial,
                                    PetscInt **wanted)
{
  const PetscInt slots = (PetscInt)serial->cell_count * (serial->dim + 1);
  const PetscInt first = slots ? corners[0] : 0;
  PetscInt near = 0, far = 0, *others;
  int32_t *local;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(slots + 1, wanted));
  PetscCall(PetscCalloc2(slots, &local, slots, &others));
  for (PetscInt i = 0; i < slots; i++) {
    const PetscInt offset = corners[i] - first;

    if (offset < 0 || offset >= slots) others[far++] = corners[i];
    else if (!local[offset]) {
      (*wanted)[near++] = corners[i];
      local[offset] = (int32_t)near;
    }
  }
  PetscCall(PetscSortRemoveDupsInt(&far, others));
  PetscCall(PetscArraycpy(*wanted + near, others, far));
  for (PetscInt i = 0; i < slots; i++) {
    const PetscInt offset = corners[i] - first;
    PetscInt found = -1;

    if (offset < 0 || offset >= slots) PetscCall(PetscFindInt(corners[i], far, others, &found));
    serial->cells[i] = found < 0 ? local[offset] - 1 : (int32_t)(near + found);
  }
  serial->vertex_count = (int32_t)(near + far);
  PetscCall(PetscFree2(local, others));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FetchVertices(MPI_Comm comm, const ShaleSerialMesh *from,
                                    const PetscInt corners[], ShaleSerialMesh *to)
{
  PetscInt *wanted;
  PetscSF sf;

  PetscFunctionBeginUser;
  PetscCall(NumberLocally(corners, to, &wanted));
  PetscCall(ShaleSFCreateByNumber(comm, from->vertex_count, to->vertex_count, wanted, &sf));
  PetscCall(PetscFree(wanted));
  free(to->coordinates);
  to->coordinates = ShaleArray(to->vertex_count, to->dim * sizeof(double));
  PetscCall(ShaleRequireMemory(comm, to->coordinates));
  PetscCall(ShaleSFToLeaves(sf, to->dim * sizeof(double), from->coordinates, to->coordinates));
  PetscCall(PetscSFDestroy(&sf));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleDistribute(MPI_Comm comm, PetscPartitioner partitioner,
                               const PetscInt corners[], ShaleSerialMesh *serial)
{
  const size_t width = serial->dim + 1;
  ShaleSerialMesh subdomain = {.dim = serial->dim};
  PetscInt count, *new_corners;
  PetscMPIInt size;
  PetscSF sf;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(comm, &size));
  if (partitioner && size > 1) PetscCall(Partition(comm, partitioner, corners, serial, &sf));
  else PetscCall(SplitEvenly(comm, serial->cell_count, &sf));
  PetscCall(PetscSFGetGraph(sf, NULL, &count, NULL, NULL));
  subdomain.cell_count = (int32_t)count;
  PetscCall(ShaleRequireMemory(comm, ShaleSerialAllocate(&subdomain)));
  PetscCall(PetscMalloc1(count * width, &new_corners));
  PetscCall(ShaleSFToLeaves(sf, width * sizeof(PetscInt), corners, new_corners));
  PetscCall(
      ShaleSFToLeaves(sf, width * sizeof(int32_t), serial->facet_region, subdomain.facet_region));
  PetscCall(ShaleSFToLeaves(sf, sizeof(int32_t), serial->cell_region, subdomain.cell_region));
  PetscCall(PetscSFDestroy(&sf));
  PetscCall(FetchVertices(comm, serial, new_corners, &subdomain));
  PetscCall(PetscFree(new_corners));
  ShaleSerialDestroy(serial);
  *serial = subdomain;
  PetscFunctionReturn(PETSC_SUCCESS);
}
