/* Wells and their controls. A well that holds a rate adds no unknown: its pressure is eliminated,
   which takes a matrix of rank one from the operator. */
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
/* When the next control starts; infinity if none does. */
PetscReal ShaleWellsNextChange(const ShaleWells *wells, PetscReal time);

/* Sets each well's rate and potential, and adds what it takes. */
PetscErrorCode ShaleWellsAddOutflow(ShaleWells *wells, const PetscReal *pressure,
                                    PetscReal *outflow);
/* Sets the conductances. */
PetscErrorCode ShaleWellsLinearize(ShaleWells *wells, ShaleSlope slope, const PetscReal *pressure);
/* Moves rates and potentials along with a correction of the unknowns. */
PetscErrorCode ShaleWellsCorrect(ShaleWells *wells, const PetscReal *correction);
/* Subtracts the rank-one terms of the wells that hold a rate from product = A x. */
PetscErrorCode ShaleWellsReturnFlow(ShaleWells *wells, const PetscReal *x, PetscReal *product);

/* Each changes the modes that the rates and potentials contradict, and returns whether it did. */
bool ShaleWellsMeetLimits(ShaleWells *wells);
bool ShaleWellsLeaveLimits(ShaleWells *wells);
/* Lets wells that closed at their limit try it again. */
bool ShaleWellsReopen(ShaleWells *wells);

PetscReal ShaleWellPressure(const ShaleWells *wells, const ShaleWell *well);
