#include "mesh/parallel/sf.h"

PetscErrorCode ShaleSFCreateByNumber(MPI_Comm comm, PetscInt root_count, PetscInt leaf_count,
                                     const PetscInt numbers[], PetscSF *sf)
{
  PetscLayout layout;

  PetscFunctionBeginUser;
  PetscCall(PetscLayoutCreateFromSizes(comm, root_count, PETSC_DECIDE, 1, &layout));
  PetscCall(PetscSFCreate(comm, sf));
  PetscCall(PetscSFSetGraphLayout(*sf, layout, leaf_count, NULL, PETSC_OWN_POINTER, numbers));
  PetscCall(PetscLayoutDestroy(&layout));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each rank has one root, which PETSc's multi-SF splits into one for each of its leaves. */
PetscErrorCode ShaleSFCreateByRank(MPI_Comm comm, PetscInt leaf_count, const PetscMPIInt ranks[],
                                   PetscSF *sf, PetscInt *root_count)
{
  PetscSFNode *roots;
  PetscSF to_ranks;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(leaf_count, &roots));
  for (PetscInt i = 0; i < leaf_count; i++) roots[i] = (PetscSFNode){.rank = ranks[i]};
  PetscCall(PetscSFCreate(comm, &to_ranks));
  PetscCall(PetscSFSetRankOrder(to_ranks, PETSC_FALSE));
  PetscCall(
      PetscSFSetGraph(to_ranks, 1, leaf_count, NULL, PETSC_OWN_POINTER, roots, PETSC_OWN_POINTER));
  PetscCall(PetscSFGetMultiSF(to_ranks, sf));
  PetscCall(PetscObjectReference((PetscObject)*sf));
  PetscCall(PetscSFDestroy(&to_ranks));
  PetscCall(PetscSFGetGraph(*sf, root_count, NULL, NULL, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateRecordType(size_t record_size, MPI_Datatype *record)
{
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Type_contiguous((int)(record_size / sizeof(int)), MPI_INT, record));
  PetscCallMPI(MPI_Type_commit(record));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSFToLeaves(PetscSF sf, size_t record_size, const void *roots, void *leaves)
{
  MPI_Datatype record;

  PetscFunctionBeginUser;
  PetscCall(CreateRecordType(record_size, &record));
  PetscCall(PetscSFBcastBegin(sf, record, roots, leaves, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(sf, record, roots, leaves, MPI_REPLACE));
  PetscCallMPI(MPI_Type_free(&record));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSFToRoots(PetscSF sf, size_t record_size, const void *leaves, void *roots)
{
  MPI_Datatype record;

  PetscFunctionBeginUser;
  PetscCall(CreateRecordType(record_size, &record));
  PetscCall(PetscSFReduceBegin(sf, record, leaves, roots, MPI_REPLACE));
  PetscCall(PetscSFReduceEnd(sf, record, leaves, roots, MPI_REPLACE));
  PetscCallMPI(MPI_Type_free(&record));
  PetscFunctionReturn(PETSC_SUCCESS);
}
