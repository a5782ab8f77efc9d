/* Wells and their controls. A well that holds a rate or a wellhead pressure adds no unknown: its
   bottom-hole pressure is eliminated, which takes a matrix of rank one from the operator. */
#pragma once
#include "fem/rock.h"
#include "fem/wells/well.h"

typedef struct {
  MPI_Comm comm;
  const ShaleLaws *laws;
  const double *bounds;
  int count;
  ShaleWell *wells;
  PetscReal *sums; /* [count] */
} ShaleWells;

/* How a term's slope enters the operator. */
typedef enum {
  SHALE_SLOPE_BOUND,  /* its greatest, for the fixed operator */
  SHALE_SLOPE_LAGGED, /* at a given pressure */
  SHALE_SLOPE_PSEUDO  /* the same, with pseudo-pressure as the unknown */
} ShaleSlope;

PetscErrorCode ShaleWellsInit(const ShaleRock *rock, const ShaleCase *description,
                              const ShaleLaws *laws, const int *fixed_by, ShaleWells *wells);
PetscErrorCode ShaleWellsClear(ShaleWells *wells);

/* Takes up the controls that hold from this time on. Returns whether any is new. */
bool ShaleWellsSetTime(ShaleWells *wells, PetscReal time);
/* Gives a well the control that it had in a step that ended at this time, from the three numbers
   that a checkpoint keeps of it. */
void ShaleWellRestoreControl(ShaleWell *well, PetscReal time, ShaleControl control);
/* When the next control starts; infinity if none does. */
PetscReal ShaleWellsNextChange(const ShaleWells *wells, PetscReal time);

/* Sets each well's rate and potential, and adds what it takes. A lift curve is replaced by its
   tangent at the rate that the well had. */
PetscErrorCode ShaleWellsAddOutflow(ShaleWells *wells, const PetscReal *pressure,
                                    PetscReal *outflow);
/* Sets the conductances and shares: exactly, or else so that the operator is symmetric. */
PetscErrorCode ShaleWellsLinearize(ShaleWells *wells, ShaleSlope slope, bool exact,
                                   const PetscReal *pressure);
/* Moves rates and potentials along with a correction of the unknowns. */
PetscErrorCode ShaleWellsCorrect(ShaleWells *wells, const PetscReal *correction);
/* Whether any well has a rank-one term at present, and their subtraction from product = A x. */
bool ShaleWellsHaveReturnFlow(const ShaleWells *wells);
PetscErrorCode ShaleWellsReturnFlow(ShaleWells *wells, const PetscReal *x, PetscReal *product);

/* Whether the wells that hold a wellhead pressure lie on their lift curves. */
bool ShaleWellsAreOnLiftCurves(ShaleWells *wells);
/* Each changes the modes that the rates and potentials contradict, and returns whether it did. */
bool ShaleWellsMeetLimits(ShaleWells *wells);
bool ShaleWellsLeaveLimits(ShaleWells *wells);
/* Lets wells that closed at their limit try it again. */
bool ShaleWellsReopen(ShaleWells *wells);

PetscReal ShaleWellPressure(const ShaleWells *wells, const ShaleWell *well);
