#include "mesh/plex/layout.h"
#include "mesh/parallel/limits.h"

/* As many as the two-grid's fused cycle takes in one block, so that its blocks stay compact. */
enum { UNKNOWNS_OF_BLOCK = 512 };

/* From this rank's cells alone, and as if there were no faults. */
static void CountUnknowns(const ShaleSubdomain *subdomain, ShaleLayout *layout)
{
  const ShaleSerialMesh *serial = &subdomain->serial;

  for (int32_t v = 0; v < serial->vertex_count; v++) layout->count[SHALE_MATRIX][v] = 1;
  for (int32_t slot = 0; slot < serial->cell_count * (serial->dim + 1); slot++) {
    const int32_t region = serial->facet_region[slot];
    int32_t vertices[3];

    if (region == SHALE_NO_REGION || !subdomain->groups->regions[region].fracture) continue;
    ShaleSerialFacet(serial, slot, vertices);
    for (int k = 0; k < serial->dim; k++) layout->count[SHALE_FRACTURE][vertices[k]] = 1;
  }
}

/* The roots of sf are all vertices in natural order. A rank may have a fracture's vertex and none
   of its facets, so each count becomes the greatest of any rank's. Their running sum is the
   numbering. */
static PetscErrorCode NumberKind(MPI_Comm comm, PetscSF sf, int kind, ShaleLayout *layout)
{
  PetscInt roots, *values, next;
  int64_t sum = 0, through, total;

  PetscFunctionBeginUser;
  PetscCall(PetscSFGetGraph(sf, &roots, NULL, NULL, NULL));
  PetscCall(PetscCalloc1(roots, &values));
  PetscCall(PetscSFReduceBegin(sf, MPIU_INT, layout->count[kind], values, MPI_MAX));
  PetscCall(PetscSFReduceEnd(sf, MPIU_INT, layout->count[kind], values, MPI_MAX));
  PetscCall(ShaleSFToLeaves(sf, sizeof *values, values, layout->count[kind]));
  for (PetscInt i = 0; i < roots; i++) sum += values[i];
  PetscCallMPI(MPI_Scan(&sum, &through, 1, MPI_INT64_T, MPI_SUM, comm));
  PetscCallMPI(MPI_Allreduce(&sum, &total, 1, MPI_INT64_T, MPI_SUM, comm));
  ShaleRequire(total < PETSC_MAX_INT / 2, comm,
               "the mesh has over %lld unknowns, which needs a PETSc with 64-bit indices",
               (long long)total);
  layout->total[kind] = (PetscInt)total;
  next = (PetscInt)(through - sum);
  for (PetscInt i = 0; i < roots; i++) {
    const PetscInt count = values[i];

    values[i] = next;
    next += count;
  }
  PetscCall(ShaleSFToLeaves(sf, sizeof *values, values, layout->natural[kind]));
  PetscCall(PetscFree(values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode NumberUnknowns(const ShaleSubdomain *subdomain, ShaleLayout *layout)
{
  const PetscInt total = subdomain->vertex_total;
  PetscMPIInt rank, size;
  PetscSF sf;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(subdomain->comm, &rank));
  PetscCallMPI(MPI_Comm_size(subdomain->comm, &size));
  PetscCall(ShaleSFCreateByNumber(
      subdomain->comm,
      (PetscInt)(ShaleRangeStart(total, rank + 1, size) - ShaleRangeStart(total, rank, size)),
      subdomain->serial.vertex_count, subdomain->natural, &sf));
  for (int kind = 0; kind < SHALE_KINDS; kind++)
    PetscCall(NumberKind(subdomain->comm, sf, kind, layout));
  PetscCall(PetscSFDestroy(&sf));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Cuts the owned vertices along the curve into blocks, and orders each block along a slanted line.
   Then about half of a vertex's neighbours come before it, which is where Gauss-Seidel sweeps do
   best. The other vertices follow. */
static PetscErrorCode OrderVertices(const ShaleSubdomain *subdomain, ShaleLayout *layout)
{
  static const double slant[3] = {0.7, 0.21, 0.08};
  const ShaleSerialMesh *serial = &subdomain->serial;
  const double scale = UINT32_MAX / ShaleBoundsSide(&subdomain->bounds);
  ShaleKeyed *keyed;
  PetscMPIInt rank;
  uint64_t unknowns = 0;
  int32_t next = 0;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(subdomain->comm, &rank));
  PetscCall(PetscMalloc1(serial->vertex_count + 1, &keyed));
  for (int32_t v = 0; v < serial->vertex_count; v++) {
    const double *point = serial->coordinates + (size_t)v * serial->dim;
    double along = 0;

    if (subdomain->owner[v].rank != rank) continue;
    for (int d = 0; d < serial->dim && d < 3; d++)
      along += slant[d] * (point[d] - subdomain->bounds.lower[d]);
    keyed[next++] = (ShaleKeyed){unknowns / UNKNOWNS_OF_BLOCK << 32 | (uint32_t)(along * scale), v};
    unknowns += layout->count[SHALE_MATRIX][v] + layout->count[SHALE_FRACTURE][v];
  }
  layout->owned = next;
  PetscCall(ShaleRequireMemory(subdomain->comm, ShaleKeyedSort(next, keyed)));
  for (int32_t i = 0; i < next; i++) layout->position[keyed[i].index] = i;
  for (int32_t v = 0; v < serial->vertex_count; v++)
    if (subdomain->owner[v].rank != rank) layout->position[v] = next++;
  PetscCall(PetscFree(keyed));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleLayoutInit(const ShaleMeshSource *source, const ShaleSubdomain *subdomain,
                               PetscReal length_unit, ShaleLayout *layout)
{
  const size_t count = subdomain->serial.vertex_count;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc5(count, &layout->count[0], count, &layout->count[1], count,
                         &layout->natural[0], count, &layout->natural[1], count,
                         &layout->position));
  CountUnknowns(subdomain, layout);
  PetscCall(ShaleFaultsInit(source, subdomain, length_unit, layout->count[SHALE_MATRIX],
                            layout->count[SHALE_FRACTURE], &layout->faults));
  PetscCall(NumberUnknowns(subdomain, layout));
  PetscCall(OrderVertices(subdomain, layout));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleLayoutClear(ShaleLayout *layout)
{
  PetscFunctionBeginUser;
  PetscCall(ShaleFaultsClear(&layout->faults));
  PetscCall(PetscFree5(layout->count[0], layout->count[1], layout->natural[0], layout->natural[1],
                       layout->position));
  PetscFunctionReturn(PETSC_SUCCESS);
}
