/* Finds out, in one pass over a matrix, whether the two-grid can take it as it is. */
#pragma once
#include "twogrid/matrix/rows.h"

/* That it is square, assembled, and AIJ, BAIJ or SBAIJ. The name is for the message. */
PETSC_INTERN PetscErrorCode CheckFormat(Mat matrix, const char name[], PetscBool *aij);

typedef struct {
  /* Why no repair will help, or NULL. Other indefinite matrices show on a coarse level, or in CG.
   */
  const char *failure;
  PetscBool symmetric;
  PetscBool positive;  /* every diagonal entry is */
  PetscBool scaled;    /* row sums are negative, so the vector of low energy is not the constant */
  PetscBool scattered; /* many rows have no neighbour with a nearby number */
  PetscBool mingled;   /* and many of their couplings go to other ranks */
  PetscBool system;    /* the rows of a block are different fields, as in elasticity */
} Survey;

/* For an AIJ matrix. The result is the same on all ranks. */
PETSC_INTERN PetscErrorCode SurveyMatrix(Mat matrix, Survey *survey);
