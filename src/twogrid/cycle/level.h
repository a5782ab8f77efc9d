/* One level of the hierarchy: its smoother, its coarse space, and what solves the coarse problem.
   That is an exact solver, or cycles on a further level. */
#pragma once
#include "twogrid/basis/basis.h"
#include "twogrid/coarse/exact.h"
#include "twogrid/cycle/fused.h"
#include "twogrid/cycle/plain.h"

typedef struct Level {
  PetscInt depth;      /* 0 for the caller's matrix */
  PetscInt exact_rows; /* by default, a coarse problem of this size is the last */
  double entries;      /* of the finest level's matrix; kept only there */
  Basis basis;
  Stiff stiff;
  Fused fused; /* one of the two smoothers is in use */
  Plain plain;
  /* The coarse problem. */
  Mat coarse;
  Vec b, x, residual, correction;
  Exact exact;
  struct Level *next;
  PetscInt visits; /* cycles on the next level, for each one here */
} Level;

/* What a level is built from. Only the matrix is needed. */
typedef struct {
  Mat matrix, stiffness;
  PetscInt dim;
  const PetscReal *coordinates;
} Given;

/* Sets up the level and all below it. It computes the basis if it has none, and keeps the layout of
   its smoother if it has one. A numerical failure leaves a reason in *failure, on all ranks. */
PETSC_INTERN PetscErrorCode LevelSetUp(Level *level, PC pc, const Settings *settings, Given given,
                                       const char **failure);

/* One cycle for A x = b, from x = 0. */
PETSC_INTERN PetscErrorCode LevelApply(const Level *level, Vec b, Vec x);

/* x = P (P^T A P)^-1 P^T b, with an exact solve even if there are more levels. */
PETSC_INTERN PetscErrorCode LevelSolveCoarse(Level *level, PC pc, Vec b, Vec x,
                                             const char **failure);

/* Frees all but the basis. */
PETSC_INTERN PetscErrorCode LevelClear(Level *level);
