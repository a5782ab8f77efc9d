/* A sample sort. Ranks that have the same vertex send it to the same rank, so the sort also tells
   them which vertices they share. */
#include "mesh/parallel/natural.h"
#include "mesh/parallel/limits.h"

enum { SAMPLES = 32 };

typedef struct {
  PetscInt natural, rank, index; /* of the owner */
} Vertex;

static ShaleKeyed Key(const ShaleBounds *bounds, const ShaleSerialMesh *serial, int64_t vertex)
{
  ShaleKeyed keyed;

  ShaleCurveKeys(serial->dim, bounds, 1, serial->coordinates + vertex * serial->dim, &keyed);
  return keyed;
}

/* Sets the rank that sorts each vertex, so that all get about as many. */
static PetscErrorCode Split(MPI_Comm comm, const ShaleBounds *bounds, const ShaleSerialMesh *serial,
                            PetscMPIInt sorter[])
{
  const int32_t count = serial->vertex_count;
  ShaleKeyed mine[SAMPLES] = {0}, *samples;
  PetscMPIInt size;
  int32_t kept = 0;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(comm, &size));
  for (int64_t s = 0; s < SAMPLES; s++)
    if (count) mine[s] = Key(bounds, serial, s * count / SAMPLES);
    else mine[s].index = -1;
  PetscCall(PetscMalloc1(SAMPLES * size, &samples));
  PetscCallMPI(MPI_Allgather(mine, sizeof mine, MPI_BYTE, samples, sizeof mine, MPI_BYTE, comm));
  for (int32_t s = 0; s < SAMPLES * size; s++)
    if (samples[s].index >= 0) samples[kept++] = samples[s];
  PetscCall(ShaleRequireMemory(comm, ShaleKeyedSort(kept, samples)));
  for (int32_t rank = 0, next = 0; rank < size; rank++) {
    int32_t low = rank + 1 < size ? next : count, high = count;

    while (low < high) {
      const int32_t middle = low + (high - low) / 2;

      if (Key(bounds, serial, middle).key < samples[(int64_t)(rank + 1) * kept / size].key)
        low = middle + 1;
      else high = middle;
    }
    while (next < low) sorter[next++] = rank;
  }
  PetscCall(PetscFree(samples));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* On entry each vertex holds its sender's rank and index. Copies take those of the lowest rank. */
static PetscErrorCode Merge(MPI_Comm comm, const ShaleBounds *bounds, int dim, PetscInt count,
                            const double *points, Vertex vertices[], PetscInt *total)
{
  ShaleKeyed *order = ShaleCurveOrder(dim, bounds, (int32_t)count, points);
  int64_t distinct = 0, through, all;

  PetscFunctionBeginUser;
  PetscCall(ShaleRequireMemory(comm, order));
  for (PetscInt first = 0, end; first < count; first = end) {
    const double *point = points + (size_t)order[first].index * dim;
    Vertex owner = vertices[order[first].index];

    for (end = first + 1; end < count && order[end].key == order[first].key &&
                          !ShalePointsCompare(dim, point, points + (size_t)order[end].index * dim);
         end++)
      if (vertices[order[end].index].rank < owner.rank) owner = vertices[order[end].index];
    owner.natural = (PetscInt)distinct++;
    for (PetscInt i = first; i < end; i++) vertices[order[i].index] = owner;
  }
  free(order);
  PetscCallMPI(MPI_Scan(&distinct, &through, 1, MPI_INT64_T, MPI_SUM, comm));
  PetscCallMPI(MPI_Allreduce(&distinct, &all, 1, MPI_INT64_T, MPI_SUM, comm));
  ShaleRequire(all < PETSC_MAX_INT / 2, comm,
               "the mesh has %lld vertices, which needs a PETSc with 64-bit indices",
               (long long)all);
  for (PetscInt i = 0; i < count; i++) vertices[i].natural += (PetscInt)(through - distinct);
  *total = (PetscInt)all;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Sort(MPI_Comm comm, const ShaleBounds *bounds, const ShaleSerialMesh *serial,
                           Vertex mine[], PetscInt *total)
{
  PetscMPIInt *sorter;
  PetscInt count;
  Vertex *received;
  double *points;
  PetscSF sf;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(serial->vertex_count, &sorter));
  PetscCall(Split(comm, bounds, serial, sorter));
  PetscCall(ShaleSFCreateByRank(comm, serial->vertex_count, sorter, &sf, &count));
  PetscCall(PetscFree(sorter));
  PetscCall(PetscMalloc2(count * serial->dim, &points, count, &received));
  PetscCall(ShaleSFToRoots(sf, serial->dim * sizeof(double), serial->coordinates, points));
  PetscCall(ShaleSFToRoots(sf, sizeof(Vertex), mine, received));
  PetscCall(Merge(comm, bounds, serial->dim, count, points, received, total));
  PetscCall(ShaleSFToLeaves(sf, sizeof(Vertex), received, mine));
  PetscCall(PetscFree2(points, received));
  PetscCall(PetscSFDestroy(&sf));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleNumberVertices(MPI_Comm comm, const ShaleBounds *bounds,
                                   const ShaleSerialMesh *serial, PetscInt natural[],
                                   PetscSFNode owner[], PetscInt *total)
{
  PetscMPIInt rank, size;
  Vertex *vertices;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &size));
  PetscCall(PetscMalloc1(serial->vertex_count, &vertices));
  for (int32_t v = 0; v < serial->vertex_count; v++) vertices[v] = (Vertex){v, rank, v};
  *total = serial->vertex_count;
  if (size > 1) PetscCall(Sort(comm, bounds, serial, vertices, total));
  for (int32_t v = 0; v < serial->vertex_count; v++) {
    natural[v] = vertices[v].natural;
    owner[v] = (PetscSFNode){.rank = vertices[v].rank, .index = vertices[v].index};
  }
  PetscCall(PetscFree(vertices));
  PetscFunctionReturn(PETSC_SUCCESS);
}
