/* The coarse space: local modes times the partition of unity, as a prolongation matrix. */
#pragma once
#include "twogrid/eigen/patch.h"

typedef struct {
  Mat prolongation; /* its columns go by owner, then patch, then mode */
  PetscInt patches, columns;
  PetscInt *modes, *owner, *first_column; /* of every patch; an empty one has no modes */
  Grid grid;
  PetscReal threshold;
  /* One patch is kept by its owner for the report; -1 after a basis is loaded. */
  PetscInt sample;
  Patch sample_patch;
  PetscInt *sample_rows; /* global */
} Basis;

/* The caller's name for each local row, and for what the rows stand for. */
typedef struct {
  PetscInt *natural; /* NULL for the global row numbers */
  PetscInt rows;
  uint64_t identity;
} Naming;

PETSC_INTERN PetscErrorCode BasisCompute(PC pc, Problem *problem, const Settings *settings,
                                         Basis *basis);
PETSC_INTERN PetscErrorCode BasisDestroy(Basis *basis);

/* Numbers the columns from the modes and owners, then makes the prolongation from its local rows.
   On entry their columns count the modes patch by patch, whatever the owner. */
PETSC_INTERN PetscErrorCode BasisAssemble(MPI_Comm comm, PetscInt rows, const PetscInt start[],
                                          PetscInt column[], PetscScalar value[], Basis *basis);

PETSC_INTERN PetscErrorCode BasisSave(const Basis *basis, const Naming *naming, const char path[]);
PETSC_INTERN PetscErrorCode BasisLoad(Mat matrix, const Naming *naming, const char path[],
                                      Basis *basis);
PETSC_INTERN PetscErrorCode BasisReport(const Basis *basis, const Naming *naming, PetscInt dim,
                                        const PetscReal coordinates[], const char path[]);
