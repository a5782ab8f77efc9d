/* What a PC holds. */
#pragma once
#include "twogrid/batch/cycle.h"
#include "twogrid/repair/repair.h"

/* Tells when a kept basis has become poor, from the cycles between one set-up and the next. The
   solver that calls for them may be out of sight, as it is in CPR. */
typedef struct {
  PetscInt cycles, fewest; /* since the last set-up; and the least such count with this basis */
  double wasted;
} Wear;

typedef struct {
  Settings settings;
  /* From the caller. */
  PetscInt dim, points;
  PetscReal *coordinates;
  Mat stiffness;
  Naming naming;
  /* From set-up. */
  Repair repair;
  PetscReal *moved_coordinates; /* these two in the repair's order, if it has one */
  Naming moved_naming;
  Level fine;
  BatchLevel *batch; /* these two from the first KSPMatSolve after a set-up */
  Vec batch_vectors[4];
  Mat prolongation; /* for the caller's unknowns, if they are not the fine level's */
  PetscBool from_stiffness;
  Wear wear;
  PetscInt basis_setups, coarse_setups;
  PetscObjectId operator_id;
  PetscObjectState pattern_state;
  const char *failure; /* why the last set-up failed, or NULL */
  PetscBool cautious;  /* the usual repair has failed */
  PetscBool doubtful;  /* the matrix is far from diffusion, so convergence is checked */
  PetscBool warned_of_failure, warned_of_kind;
} TwoGrid;

/* Gives NULL if pc is something else. */
PETSC_INTERN PetscErrorCode TwoGridOf(PC pc, TwoGrid **twogrid);

/* Frees what is made on demand from the levels, before those change. */
PETSC_INTERN PetscErrorCode TwoGridDropDerived(TwoGrid *twogrid);

/* Prints a warning, unless *warned says that it has been given. */
PETSC_INTERN PetscErrorCode TwoGridWarn(PC pc, PetscBool *warned, const char what[],
                                        const char why[]);

/* One cycle, between the caller's vectors. */
PETSC_INTERN PetscErrorCode TwoGridCycle(const TwoGrid *twogrid, PetscBool transposed, Vec b,
                                         Vec x);

/* The names and points of the fine level's rows. */
static inline const Naming *TwoGridNaming(const TwoGrid *twogrid)
{
  return twogrid->repair.order.old ? &twogrid->moved_naming : &twogrid->naming;
}

static inline const PetscReal *TwoGridPoints(const TwoGrid *twogrid)
{
  return twogrid->repair.order.old ? twogrid->moved_coordinates : twogrid->coordinates;
}

#define TWOGRID_KEY "TwoGrid"
