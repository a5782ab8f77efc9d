/* The paper's smoother: a KSP, by default Richardson with PCSOR, and PETSc's own products. */
#pragma once
#include "twogrid/settings.h"

typedef struct {
  KSP smoother;
  Vec residual;
} Plain;

PETSC_INTERN PetscErrorCode PlainSetUp(Plain *plain, PC parent, const Settings *settings,
                                       Mat matrix);

/* Smooths from x = 0, and restricts the residual. */
PETSC_INTERN PetscErrorCode PlainDown(const Plain *plain, Mat prolongation, Vec b, Vec x,
                                      Vec coarse_b);

/* Adds the coarse correction to x, and smooths. */
PETSC_INTERN PetscErrorCode PlainUp(const Plain *plain, Mat prolongation, Vec coarse_x, Vec b,
                                    Vec x);
PETSC_INTERN PetscErrorCode PlainDestroy(Plain *plain);
