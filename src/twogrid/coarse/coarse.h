/* The Galerkin operator A_H = P^T A P and its solver. */
#pragma once
#include "twogrid/coarse/galerkin.h"
#include "twogrid/direct/direct.h"
#include "twogrid/settings.h"

typedef struct {
  Mat matrix;   /* scaled to a unit diagonal */
  Vec scale, b; /* the scaling, and the right-hand side for CoarseSolve to use up */
  Vec x;
  Galerkin galerkin;
  KSP ksp;
  Direct direct; /* behind the KSP, unless an option or the size chose otherwise */
  PetscBool single;
} Coarse;

/* Builds the operator and sets up the solver, or repeats that for new values. */
PETSC_INTERN PetscErrorCode CoarseSetUp(Coarse *coarse, PC parent, Mat matrix, Mat prolongation);

/* A factor rounded to single precision is good enough inside CG, but not for an answer. */
PETSC_INTERN PetscErrorCode CoarseUseDoubles(Coarse *coarse);

/* From coarse->b to coarse->x. */
PETSC_INTERN PetscErrorCode CoarseSolve(const Coarse *coarse);

/* x += P A_H^-1 P^T b. */
PETSC_INTERN PetscErrorCode CoarseCorrect(const Coarse *coarse, Mat prolongation, Vec b, Vec x);
PETSC_INTERN PetscErrorCode CoarseDestroy(Coarse *coarse);

/* A KSP with the parent's options, under its prefix and then this one. */
PETSC_INTERN PetscErrorCode CreateInnerSolver(PC parent, const char prefix[], KSP *ksp);

/* Beyond this many unknowns a merger of the direct solver, which one rank works on, is too slow. */
enum { LARGEST_INTERFACE = 6000 };
