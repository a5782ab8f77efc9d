/* Anderson acceleration of a fixed-point iteration. Where fractures and matrix follow different
   laws, the symmetric operator is not the whole Jacobian, and Newton's iteration slows down. */
#pragma once
#include <petscvec.h>

#define SHALE_ANDERSON_DEPTH 5

/* Starts as zeros. Its vectors are created when first needed. */
typedef struct {
  int count; /* of iterates seen; set it to 0 to forget them */
  Vec iterates[SHALE_ANDERSON_DEPTH], changes[SHALE_ANDERSON_DEPTH];
  PetscReal products[SHALE_ANDERSON_DEPTH][SHALE_ANDERSON_DEPTH]; /* of the changes */
} ShaleAnderson;

/* Remembers an iterate and the change that led to it, and replaces the iterate's owned values by
   the mixture of the last few whose change is least. change is overwritten. */
PetscErrorCode ShaleAndersonMix(ShaleAnderson *anderson, Vec iterate, Vec change);
PetscErrorCode ShaleAndersonClear(ShaleAnderson *anderson);
