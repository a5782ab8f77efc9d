/* The solver of the coarsest problem. */
#pragma once
#include "twogrid/direct/direct.h"

typedef struct {
  Mat matrix; /* a copy, scaled to a unit diagonal */
  Vec scale;
  KSP ksp;
  Direct direct;     /* behind the KSP, unless an option or the size chose otherwise */
  PetscBool single;  /* the factor is stored in single precision */
  PetscBool doubles; /* it has had to be in double precision before */
  PetscBool current; /* it is set up for the operator's present values */
} Exact;

/* Sets up the solver, or repeats that for new values in the same pattern. A numerical failure
   leaves a reason in *failure, on all ranks. */
PETSC_INTERN PetscErrorCode ExactSetUp(Exact *exact, PC parent, Mat matrix, PetscBool allow_single,
                                       const char **failure);

/* Overwrites b. */
PETSC_INTERN PetscErrorCode ExactSolve(const Exact *exact, Vec b, Vec x);
PETSC_INTERN PetscErrorCode ExactDestroy(Exact *exact);
