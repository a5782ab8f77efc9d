/* The two patterns in which mesh data moves between ranks, as PetscSF. All is collective. */
#pragma once
#include "compat.h"

#include <petscsf.h>

/* Where a rank's range begins when a total is split evenly. */
static inline int64_t ShaleRangeStart(int64_t total, PetscMPIInt rank, PetscMPIInt size)
{
  return total / size * rank + total % size * rank / size;
}

/* The roots are numbered through the ranks, and this rank has root_count of them. Leaf i refers to
   the root numbers[i]. */
PetscErrorCode ShaleSFCreateByNumber(MPI_Comm comm, PetscInt root_count, PetscInt leaf_count,
                                     const PetscInt numbers[], PetscSF *sf);

/* Leaf i gets a root of its own on ranks[i]. The roots are in no particular order. */
PetscErrorCode ShaleSFCreateByRank(MPI_Comm comm, PetscInt leaf_count, const PetscMPIInt ranks[],
                                   PetscSF *sf, PetscInt *root_count);

/* Copy records whose size is a multiple of four bytes. */
PetscErrorCode ShaleSFToLeaves(PetscSF sf, size_t record_size, const void *roots, void *leaves);
PetscErrorCode ShaleSFToRoots(PetscSF sf, size_t record_size, const void *leaves, void *roots);
