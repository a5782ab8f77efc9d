#include "twogrid/matrix/route.h"

PetscErrorCode RouteCreate(MPI_Comm comm, PetscInt items, const PetscInt destination[],
                           Route *route)
{
  PetscInt *counts;

  PetscFunctionBegin;
  *route = (Route){.comm = comm, .sent = items};
  PetscCallMPI(MPI_Comm_size(comm, &route->ranks));
  PetscCall(GroupByKey(items, destination, route->ranks, &route->sent_start, &route->order));
  PetscCall(PetscMalloc1(route->ranks, &counts));
  PetscCall(PetscMalloc1(route->ranks + 1, &route->got_start));
  for (int r = 0; r < route->ranks; r++)
    counts[r] = route->sent_start[r + 1] - route->sent_start[r];
  PetscCallMPI(MPI_Alltoall(counts, 1, MPIU_INT, route->got_start + 1, 1, MPIU_INT, comm));
  Accumulate(route->ranks, route->got_start);
  route->received = route->got_start[route->ranks];
  PetscCall(PetscFree(counts));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RouteDestroy(Route *route)
{
  PetscFunctionBegin;
  PetscCall(PetscFree(route->order));
  PetscCall(PetscFree(route->sent_start));
  PetscCall(PetscFree(route->got_start));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Exchange(const Route *route, size_t size, const PetscInt out_start[],
                               const void *out, const PetscInt in_start[], void *in)
{
  const PetscMPIInt n = route->ranks;
  PetscMPIInt *out_count, *out_first, *in_count, *in_first;
  MPI_Datatype item;

  PetscFunctionBegin;
  PetscCall(PetscMalloc4(n, &out_count, n, &out_first, n, &in_count, n, &in_first));
  for (int r = 0; r < n; r++) {
    PetscCall(PetscMPIIntCast(out_start[r], &out_first[r]));
    PetscCall(PetscMPIIntCast(out_start[r + 1] - out_start[r], &out_count[r]));
    PetscCall(PetscMPIIntCast(in_start[r], &in_first[r]));
    PetscCall(PetscMPIIntCast(in_start[r + 1] - in_start[r], &in_count[r]));
  }
  PetscCallMPI(MPI_Type_contiguous((int)size, MPI_BYTE, &item));
  PetscCallMPI(MPI_Type_commit(&item));
  PetscCallMPI(
      MPI_Alltoallv(out, out_count, out_first, item, in, in_count, in_first, item, route->comm));
  PetscCallMPI(MPI_Type_free(&item));
  PetscCall(PetscFree4(out_count, out_first, in_count, in_first));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RouteSend(const Route *route, size_t size, const void *items, void *received)
{
  char *packed, *arrived;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(size * route->sent + 1, &packed));
  PetscCall(PetscMalloc1(size * route->received + 1, &arrived));
  for (PetscInt k = 0; k < route->sent; k++)
    memcpy(packed + size * k, (const char *)items + size * route->order[k], size);
  PetscCall(Exchange(route, size, route->sent_start, packed, route->got_start, arrived));
  PetscCall(PetscFree(packed));
  *(void **)received = arrived;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscInt Offset(const PetscInt start[], PetscInt item)
{
  return start ? start[item] : item;
}

PetscErrorCode RouteAnswer(const Route *route, size_t size, const PetscInt answer_start[],
                           const void *answers, const PetscInt reply_start[], void *replies)
{
  PetscInt *out_start, *in_start;
  char *packed;

  PetscFunctionBegin;
  PetscCall(PetscCalloc2(route->ranks + 1, &out_start, route->ranks + 1, &in_start));
  for (int r = 0; r < route->ranks; r++) {
    out_start[r + 1] = Offset(answer_start, route->got_start[r + 1]);
    for (PetscInt k = route->sent_start[r]; k < route->sent_start[r + 1]; k++)
      in_start[r + 1] +=
          Offset(reply_start, route->order[k] + 1) - Offset(reply_start, route->order[k]);
  }
  Accumulate(route->ranks, in_start);
  PetscCall(PetscMalloc1(size * in_start[route->ranks] + 1, &packed));
  PetscCall(Exchange(route, size, out_start, answers, in_start, packed));
  const char *next = packed;
  for (PetscInt k = 0; k < route->sent; k++) {
    const PetscInt first = Offset(reply_start, route->order[k]);
    const size_t bytes = size * (Offset(reply_start, route->order[k] + 1) - first);
    if (bytes) memcpy((char *)replies + size * first, next, bytes);
    next += bytes;
  }
  PetscCall(PetscFree(packed));
  PetscCall(PetscFree2(out_start, in_start));
  PetscFunctionReturn(PETSC_SUCCESS);
}
