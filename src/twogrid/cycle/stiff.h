/* The rows that are far stiffer than a neighbour: a fracture's, beside the rock; and tied pairs.
   The smoother solves for them together and exactly, which leaves no large entries for the other
   rows. */
#pragma once
#include "twogrid/basis/problem.h"
#include "twogrid/direct/direct.h"

typedef struct {
  int *flag; /* for each local column of the operator */
  PetscInt total;
  IS rows;
  Mat matrix;
  Direct direct;
  double *x;
} Stiff;

/* Takes none if their factor would be much larger than the matrix. */
PETSC_INTERN PetscErrorCode StiffCreate(Mat matrix, const Problem *problem, PetscReal ratio,
                                        Stiff *stiff);
PETSC_INTERN PetscErrorCode StiffFactor(Stiff *stiff, Mat matrix);

/* In place, on stiff->x, which holds `width` numbers for each of the `rows` local rows. If that is
   more than one, it has room for a further number for each. */
PETSC_INTERN PetscErrorCode StiffSolve(const Stiff *stiff, size_t rows, size_t width);
PETSC_INTERN PetscErrorCode StiffDestroy(Stiff *stiff);
