/* What a PC holds, and the operations that PETSc calls on it. */
#pragma once
#include "twogrid/cycle/level.h"

typedef struct {
  Settings settings;
  /* From the caller. */
  PetscInt dim, points;
  PetscReal *coordinates;
  Mat stiffness;
  Naming naming;
  /* From set-up. */
  Level fine;
  PetscInt basis_setups, coarse_setups;
  PetscObjectId operator_id;
  PetscObjectState pattern_state;
  const char *failure; /* why the last set-up failed, or NULL */
  PetscBool warned_of_failure, warned_of_blocks;
} TwoGrid;

/* Gives NULL if pc is something else. */
PETSC_INTERN PetscErrorCode TwoGridOf(PC pc, TwoGrid **twogrid);
PETSC_INTERN PetscErrorCode TwoGridInstall(PC pc);

/* Makes the next PCSetUp start afresh, also if the operator has not changed. */
PETSC_INTERN PetscErrorCode TwoGridForgetBasis(PC pc, TwoGrid *twogrid);
