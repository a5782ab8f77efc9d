/* The paper's cycle, from PETSc's own parts: PCSOR and products with the AIJ prolongation. */
#pragma once
#include "twogrid/coarse/coarse.h"

typedef struct {
  KSP smoother;
  Vec residual;
} Plain;

PETSC_INTERN PetscErrorCode PlainSetUp(Plain *plain, PC parent, const Settings *settings,
                                       Mat matrix);
PETSC_INTERN PetscErrorCode PlainApply(const Plain *plain, const Coarse *coarse, Mat prolongation,
                                       Vec b, Vec x);
PETSC_INTERN PetscErrorCode PlainDestroy(Plain *plain);
