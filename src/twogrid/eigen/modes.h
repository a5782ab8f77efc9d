/* The lowest eigenpairs of patches. One solver serves patch after patch with the same memory. */
#pragma once
#include "twogrid/eigen/band.h"
#include "twogrid/settings.h"
#include <slepceps.h>

typedef struct {
  const Settings *settings;
  PetscReal threshold;
  PetscBool localise; /* combine the modes into functions like indicators, which sum to one */
  PC parent;          /* lends its options and prefix */
  Band band;
  EPS eps;
  Buffer work, noise;
  /* The last result, in ascending order. */
  PetscInt count;
  double *values, *vectors; /* [count], [count][size] */
  Buffer result;
} Modes;

/* Finds the modes psi that the settings ask for, each scaled to a largest entry of one. */
PETSC_INTERN PetscErrorCode ModesSelect(Modes *modes, const Patch *patch);

/* The same for a given number of modes, to full accuracy. */
PETSC_INTERN PetscErrorCode ModesCompute(Modes *modes, const Patch *patch, PetscInt count);
PETSC_INTERN PetscErrorCode ModesDestroy(Modes *modes);

/* For programs that know only PETSc. Collective. */
PETSC_INTERN PetscErrorCode ModesStartSlepc(void);

/* The two eigensolvers fill in modes->count orthonormal eigenvectors of the standard form. The
   first iterates on a block of so many vectors; the second knows how many eigenvalues lie below
   the threshold, or is told -1. */
PETSC_INTERN PetscErrorCode ModesBySubspace(Modes *modes, const Patch *patch, PetscInt block,
                                            PetscInt steps);
PETSC_INTERN PetscErrorCode ModesBySlepc(Modes *modes, const Patch *patch, PetscInt below);
