/* From the caller's matrix to the one that the levels are built on, and from the caller's vectors
   to theirs. A symmetric AIJ matrix in a good order is used as it is. */
#pragma once
#include "twogrid/matrix/check.h"
#include "twogrid/repair/order.h"
#include "twogrid/repair/symmetric.h"

typedef struct {
  Mat converted, ordered; /* the matrix as AIJ, and in the new order; each NULL if not needed */
  Order order;
  Symmetric symmetric;
  Mat matrix; /* the last of these stages, or the caller's; not a reference of its own */
  Vec b, x;
  Survey survey;                                   /* of the caller's matrix */
  enum { CONSTANT, ATTACHED, COMPUTED } near_null; /* the vector that the matrix is scaled by */
  PetscObjectId id;                                /* of the caller's matrix, and its pattern */
  PetscObjectState pattern;
} Repair;

/* Converts and surveys the matrix. */
PETSC_INTERN PetscErrorCode RepairBegin(Repair *repair, Mat matrix);

/* Puts repair->matrix in order. Without `anew`, that is the last order. */
PETSC_INTERN PetscErrorCode RepairOrder(Repair *repair, PetscBool anew);

/* Replaces it by its symmetric stand-in, or lets the last one go. */
PETSC_INTERN PetscErrorCode RepairSymmetry(Repair *repair, Mat given, PetscBool needed,
                                           PetscBool cautious);

/* A new reference to another matrix, such as the stiffness, as AIJ and in the same order. */
PETSC_INTERN PetscErrorCode RepairAlike(const Repair *repair, Mat other, Mat *alike);

/* Whether the levels need vectors of their own. Then RepairEnter fills repair->b, and RepairLeave
   takes repair->x and overwrites it. */
static inline PetscBool RepairHasVectors(const Repair *repair)
{
  return (PetscBool)(repair->order.old || repair->symmetric.matrix);
}
PETSC_INTERN PetscErrorCode RepairEnter(const Repair *repair, PetscBool transposed, Vec b);
PETSC_INTERN PetscErrorCode RepairLeave(const Repair *repair, PetscBool transposed, Vec x);

/* Only the change of order. */
PETSC_INTERN PetscErrorCode RepairMove(const Repair *repair, ScatterMode mode, Vec from, Vec to);

/* The prolongation for the caller's unknowns. The caller destroys it. */
PETSC_INTERN PetscErrorCode RepairProlongation(const Repair *repair, Mat inner, Mat *outer);
PETSC_INTERN PetscErrorCode RepairView(const Repair *repair, PetscViewer viewer);
PETSC_INTERN PetscErrorCode RepairDestroy(Repair *repair);
