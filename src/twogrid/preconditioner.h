/* What a PC holds, and the operations that PETSc calls on it. */
#pragma once
#include "twogrid/basis/basis.h"
#include "twogrid/cycle/fused.h"
#include "twogrid/cycle/plain.h"

typedef struct {
  Settings settings;
  /* From the caller. */
  PetscInt dim, coordinate_rows;
  PetscReal *coordinates;
  Mat stiffness;
  Naming naming;
  /* From set-up. */
  Basis basis;
  PetscInt basis_setups, coarse_setups;
  PetscObjectId operator_id;
  PetscObjectState pattern_state;
  Coarse coarse;
  Fused fused; /* one of the two cycles is in use */
  Plain plain;
} TwoGrid;

/* Gives NULL if pc is something else. */
PETSC_INTERN PetscErrorCode TwoGridOf(PC pc, TwoGrid **twogrid);
PETSC_INTERN PetscErrorCode TwoGridInstall(PC pc);
PETSC_INTERN PetscErrorCode TwoGridView(PC pc, PetscViewer viewer);

/* Makes the next PCSetUp start afresh, also if the operator has not changed. */
PETSC_INTERN PetscErrorCode TwoGridForgetBasis(PC pc, TwoGrid *twogrid);
