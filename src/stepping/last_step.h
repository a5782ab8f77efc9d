/* What the stepper shows of itself outside this folder. */
#pragma once
#include "fem/model.h"

typedef struct ShaleStepper ShaleStepper;

/* What the last step leaves beside the state. Before the first, the totals are the state's. */
typedef struct {
  ShaleTotals totals;
  PetscInt nonlinear_iterations;
  bool at_report;
} ShaleLastStep;
