/* -ksp_type batchcg: PETSc's CG, whose KSPMatSolve takes BATCH columns at once. */
#pragma once
#include "twogrid/support.h"

PETSC_INTERN PetscErrorCode BatchCgCreate(KSP ksp);
