/* The fast preset's cycle: an exact solve for the stiff rows, forward Gauss-Seidel sweeps, the
   residual and its restriction in one pass over memory; then the same in reverse. */
#pragma once
#include "twogrid/cycle/kernels.h"
#include "twogrid/cycle/schedule.h"
#include "twogrid/cycle/stiff.h"

typedef struct {
  Settings settings; /* as they were at set-up */
  Stiff *stiff;
  Blocks blocks;
  Schedule schedule;
  PetscSF halo, coarse_halo;
  PetscInt coarse_owned, coarse_length;
  double *coarse;    /* with the ghosts and the spare columns */
  size_t width;      /* numbers for each row in any vector: 1, or more in batch/ */
  MPI_Datatype type; /* of that many */
  Simd simd;
  const Kernels *kernels;
} Fused;

/* Whether the operator's rows are short enough. */
PETSC_INTERN PetscErrorCode FusedSuits(Mat matrix, PetscBool *suits);
PETSC_INTERN PetscErrorCode FusedCreate(const Settings *settings, Mat matrix, Stiff *stiff,
                                        Mat prolongation, Fused *fused);

/* Takes the operator's values. */
PETSC_INTERN PetscErrorCode FusedSetUp(Fused *fused, Mat matrix, Mat prolongation);

/* Smooths from zero, and restricts the residual. The blocks keep x for the way up. */
PETSC_INTERN PetscErrorCode FusedDown(const Fused *fused, Vec b, Vec coarse_b);

/* Adds the coarse correction, and smooths. */
PETSC_INTERN PetscErrorCode FusedUp(const Fused *fused, Vec coarse_x, Vec b, Vec x);
PETSC_INTERN PetscErrorCode FusedView(const Fused *fused, PetscViewer viewer);
PETSC_INTERN PetscErrorCode FusedDestroy(Fused *fused);
