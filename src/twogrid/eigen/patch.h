/* One patch's eigenproblem, A psi = lambda D psi, in its standard form. */
#pragma once
#include "twogrid/basis/problem.h"

/* The matrix D^-1/2 A D^-1/2, where A is the principal submatrix of the couplings with rows that
   sum to zero. Its rows are ordered for a narrow band. */
typedef struct {
  PetscInt size;
  PetscInt *member;         /* each row's place in the list that the patch was made from */
  PetscInt *start, *column; /* the entries left of the diagonal */
  PetscReal *value, *diagonal;
  PetscReal *root; /* D^1/2 */
  Buffer integers, reals;
} Patch;

/* The rows that a rank's patches need: its own, then copies of other ranks'. */
typedef struct {
  PetscInt size, owned, first_row;
  PetscInt *foreign; /* the global numbers of the copies, sorted */
  PetscInt *start, *column;
  PetscReal *coupling, *diagonal;
  PetscInt *place; /* -1, but for the patch in hand */
} Pool;

/* Collective. Turns the list's global row numbers into the pool's. */
PETSC_INTERN PetscErrorCode PoolCreate(const Problem *problem, PetscInt length, PetscInt list[],
                                       Pool *pool);
PETSC_INTERN PetscErrorCode PoolDestroy(Pool *pool);

/* Reuses the memory of a patch that is zeroed or was filled before. */
PETSC_INTERN PetscErrorCode PatchReserve(PetscInt size, size_t entries, Patch *patch);

/* Makes the standard form from the roots, and from values that are the couplings. */
PETSC_INTERN void PatchScale(Patch *patch);

PETSC_INTERN PetscErrorCode PatchFill(const Pool *pool, PetscInt size, const PetscInt rows[],
                                      Patch *patch);
PETSC_INTERN PetscErrorCode PatchDestroy(Patch *patch);
