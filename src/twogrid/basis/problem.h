/* What the basis is built from. */
#pragma once
#include "twogrid/matrix/rows.h"

typedef struct {
  Rows rows; /* of the stiffness, or of the operator if that is all there is */
  /* For each local column, the sum of its row's couplings: the diagonal D of the global stiffness.
     Zero marks a row that the smoother solves alone, which is in no patch. */
  PetscReal *diagonal;
  PetscBool ties; /* whether the smoother solves tied rows together */
  PetscInt dim;   /* 0 without coordinates */
  const PetscReal *coordinates;
} Problem;

PETSC_INTERN PetscErrorCode ProblemOpen(Mat matrix, Mat stiffness, Problem *problem);
PETSC_INTERN PetscErrorCode ProblemClose(Problem *problem);

/* The neighbour that holds most of row i's coupling, or -1. */
PETSC_INTERN PetscInt ProblemDominantNeighbour(const Problem *problem, PetscInt i,
                                               PetscReal *coupling);

/* The same if it is mutual: the two rows are tied, as a fracture and its rock by a large transfer.
 */
PETSC_INTERN PetscInt ProblemTiedNeighbour(const Problem *problem, PetscInt i, PetscReal *coupling);

/* Takes the ties out of the diagonal, for a smoother that solves tied rows together. Otherwise each
   pair would count as a slow mode. */
PETSC_INTERN PetscErrorCode ProblemDiscountTies(Problem *problem);
