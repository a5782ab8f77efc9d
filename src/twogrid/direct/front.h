/* A front: a dense symmetric matrix whose leading unknowns, the pivots, are eliminated. */
#pragma once
#include "twogrid/support.h"

enum { QUAD = 4 }; /* a factor is stored in square blocks of this order */

typedef struct {
  PetscInt pivots, rest;
} Front;

/* For a matrix whose diagonal is near one. */
typedef struct {
  double least;      /* a smaller pivot marks a dependent unknown, and is replaced by one */
  double lowest;     /* the lowest pivot met */
  PetscInt replaced; /* how many were */
  PetscBool single;  /* the factor is stored in single precision */
} Pivoting;

/* One over the root of the pivot, or of what replaces it. */
static inline double PivotingScale(Pivoting *pivoting, double *pivot)
{
  pivoting->lowest = PetscMin(pivoting->lowest, *pivot);
  if (!(*pivot > pivoting->least)) {
    *pivot = 1;
    pivoting->replaced++;
  }
  return 1 / sqrt(*pivot);
}

static inline PetscInt Padded(PetscInt n)
{
  return (n + QUAD - 1) / QUAD * QUAD;
}

static inline size_t Triangle(PetscInt n)
{
  return (size_t)n * (n + 1) / 2;
}

static inline size_t FrontBytes(Front front, PetscBool single)
{
  const size_t p = Padded(front.pivots), q = Padded(front.rest);

  return (p * (p + QUAD) / 2 + p * q) * (single ? sizeof(float) : sizeof(double));
}

/* Works on the lower triangle of a matrix stored by columns. Writes the factor, then the Schur
   complement's lower triangle, packed by columns. */
PETSC_INTERN PetscErrorCode FrontEliminate(Front front, double matrix[], Pivoting *pivoting,
                                           void *factor, double schur[]);

/* Adds a packed lower triangle, whose unknown k is the matrix's place[k]. */
PETSC_INTERN void FrontAdd(PetscInt order, double matrix[], PetscInt count, const PetscInt place[],
                           const double packed[]);

/* Forward and back substitution on x, which holds the pivots' part and then the rest, both padded
   with zeros. */
PETSC_INTERN void FrontForward(Front front, const void *factor, PetscBool single, double x[]);
PETSC_INTERN void FrontBackward(Front front, const void *factor, PetscBool single, double x[]);
