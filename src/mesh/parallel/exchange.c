/* Messages that move parts of a mesh between ranks. */
#include "mesh/parallel/subdomain.h"

#include <stdlib.h>

PetscErrorCode ShaleRequireMemory(MPI_Comm comm, bool enough)
{
  ShaleMessage message = {0};

  PetscFunctionBeginUser;
  if (!enough)
    ShaleFail(&message, "the mesh does not fit in memory; lower -mesh_refine or use more machines");
  PetscCall(ShaleRaise(comm, &message));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleExchange(MPI_Comm comm, size_t record_size, const void *records,
                             const PetscMPIInt sent[], PetscMPIInt received[], PetscInt *count,
                             void *result)
{
  PetscMPIInt size, *send_start, *receive_start;
  MPI_Datatype record;
  char *bytes;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(comm, &size));
  PetscCallMPI(MPI_Alltoall(sent, 1, MPI_INT, received, 1, MPI_INT, comm));
  PetscCall(PetscCalloc2(size + 1, &send_start, size + 1, &receive_start));
  for (PetscMPIInt rank = 0; rank < size; rank++) {
    send_start[rank + 1] = send_start[rank] + sent[rank];
    receive_start[rank + 1] = receive_start[rank] + received[rank];
  }
  *count = receive_start[size];
  PetscCall(PetscMalloc1(*count * record_size + 1, &bytes));
  PetscCallMPI(MPI_Type_contiguous((int)record_size, MPI_BYTE, &record));
  PetscCallMPI(MPI_Type_commit(&record));
  PetscCallMPI(MPI_Alltoallv(records, sent, send_start, record, bytes, received, receive_start,
                             record, comm));
  PetscCallMPI(MPI_Type_free(&record));
  PetscCall(PetscFree2(send_start, receive_start));
  *(void **)result = bytes;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Most of a run of cells' corners lie in one range, which an array covers; the rest are sorted. */
static PetscErrorCode NumberLocally(const PetscInt corners[], ShaleSerialMesh *piece,
                                    PetscInt **wanted)
{
  const PetscInt slots = (PetscInt)piece->cell_count * (piece->dim + 1);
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
    piece->cells[i] = found < 0 ? local[offset] - 1 : (int32_t)(near + found);
  }
  piece->vertex_count = (int32_t)(near + far);
  PetscCall(PetscFree2(local, others));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleFetchVertices(MPI_Comm comm, PetscInt held, const double *coordinates,
                                  const PetscInt corners[], ShaleSerialMesh *piece)
{
  PetscInt *wanted;
  PetscLayout layout;
  PetscSF sf;
  MPI_Datatype point;

  PetscFunctionBeginUser;
  PetscCall(NumberLocally(corners, piece, &wanted));
  free(piece->coordinates);
  piece->coordinates = ShaleArray(piece->vertex_count, piece->dim * sizeof(double));
  PetscCall(ShaleRequireMemory(comm, piece->coordinates));
  PetscCall(PetscLayoutCreateFromSizes(comm, held, PETSC_DECIDE, 1, &layout));
  PetscCall(PetscSFCreate(comm, &sf));
  PetscCall(
      PetscSFSetGraphLayout(sf, layout, piece->vertex_count, NULL, PETSC_OWN_POINTER, wanted));
  PetscCallMPI(MPI_Type_contiguous(piece->dim, MPI_DOUBLE, &point));
  PetscCallMPI(MPI_Type_commit(&point));
  PetscCall(PetscSFBcastBegin(sf, point, coordinates, piece->coordinates, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(sf, point, coordinates, piece->coordinates, MPI_REPLACE));
  PetscCall(PetscSFDestroy(&sf));
  PetscCallMPI(MPI_Type_free(&point));
  PetscCall(PetscLayoutDestroy(&layout));
  PetscCall(PetscFree(wanted));
  PetscFunctionReturn(PETSC_SUCCESS);
}
