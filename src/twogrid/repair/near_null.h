/* Undoes a symmetric scaling D A D, such as that of -ksp_diagonal_scale. For an M-matrix B, the
   solution of B v = f > 0 is positive and has low energy. V B V has the row sums v f > 0, and so is
   diffusion again. As in adaptive algebraic multigrid, v comes first from smoothing, and then from
   solves with the hierarchy that the last v gave. */
#pragma once
#include "twogrid/cycle/level.h"
#include "twogrid/repair/repair.h"

typedef struct {
  Vec f, v;
  int rounds;
  PetscBool done;
} NearNull;

/* Both rescale repair->symmetric. A (near) null vector of one sign that is attached to the caller's
   matrix ends the search at once. */
PETSC_INTERN PetscErrorCode NearNullBegin(Repair *repair, Mat matrix, NearNull *search);
PETSC_INTERN PetscErrorCode NearNullImprove(Repair *repair, Level *fine, NearNull *search);
PETSC_INTERN PetscErrorCode NearNullEnd(NearNull *search);
