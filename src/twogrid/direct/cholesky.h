/* Multifrontal Cholesky on one rank. The last unknowns may be kept, as a Schur complement. */
#pragma once
#include "twogrid/direct/front.h"

/* One triangle of a symmetric matrix, as pairs in any order. */
typedef struct {
  PetscInt size, kept, entries;
  PetscInt *row, *column;
} Pattern;

/* Neighbouring pivots with the same structure below them. A lone pivot's factor is one column of
   doubles, with the diagonal inverted; the others' are as front.h has them. */
typedef struct {
  Front front;
  PetscInt first, children;
  size_t index, factor; /* where its other unknowns are listed, and its factor's first byte */
} Supernode;

typedef struct {
  PetscInt size, kept, supernodes; /* a last, extra supernode gathers the kept unknowns */
  PetscInt *position;              /* of each unknown in the order of elimination */
  Supernode *supernode;
  int32_t *index;
  PetscInt *entry_start, *entry; /* the pattern's entries by the position of their pivot */
  PetscInt *entry_row;           /* and the position of their other end */
  PetscInt widest;
  size_t bytes, stack;
  PetscBool single;
  char *factor;
  double *work;
} Cholesky;

/* A fill-reducing order of the unknowns that are not kept; those keep their places. */
PETSC_INTERN PetscErrorCode OrderUnknowns(const Pattern *pattern, PetscInt position[]);

PETSC_INTERN PetscErrorCode CholeskyAnalyse(const Pattern *pattern, PetscBool single,
                                            Cholesky *cholesky);

/* Takes a value for each entry of the pattern; gives the Schur complement's packed triangle. */
PETSC_INTERN PetscErrorCode CholeskyFactor(Cholesky *cholesky, const double value[],
                                           Pivoting *pivoting, double schur[]);

/* x is in the order of elimination. Between the two, the caller solves for the kept unknowns. */
PETSC_INTERN void CholeskyForward(const Cholesky *cholesky, double x[]);
PETSC_INTERN void CholeskyBackward(const Cholesky *cholesky, double x[]);
PETSC_INTERN PetscErrorCode CholeskyDestroy(Cholesky *cholesky);
