/* Advances the state by one step of the chosen scheme. */
#pragma once
#include "stepping/anderson.h"
#include "stepping/linear.h"
#include "stepping/plan.h"
#include "stepping/rows.h"

typedef struct {
  ShaleModel *model;
  const ShaleTimeCase *time;
  ShaleState *state;
  ShaleLinear linear;
  ShaleAnderson anderson;
  ShalePlan plan;
  ShaleRows rows;
  ShaleRowPlan row; /* for the step that is being taken */
  Vec trial, residual, correction;
  /* For each storage term's law, at the local unknowns: its rate of change, and the part of the
     conservative scheme's difference that comes from past levels. */
  PetscReal *change[SHALE_STORAGE_TERMS], *known[SHALE_STORAGE_TERMS];
  PetscReal assembled_step; /* of the fixed operator; 0 if it must be assembled */
  bool wells_changed;       /* since the operator was assembled */
  PetscReal until;          /* no step goes past this time */
  PetscLogEvent explicit_event;
  /* Of the last step. */
  ShaleTotals totals;
  PetscInt nonlinear_iterations;
  bool at_report;
} ShaleStepper;

/* The state may come from a checkpoint. */
PetscErrorCode ShaleStepperCreate(ShaleModel *model, ShaleState *state, ShaleStepper **stepper);
/* The same, with what still fits of the linear solver of a run on the same mesh. */
PetscErrorCode ShaleStepperCreateAfter(const ShaleStepper *earlier, ShaleModel *model,
                                       ShaleState *state, ShaleStepper **stepper);
PetscErrorCode ShaleStepperDestroy(ShaleStepper **stepper);

/* Gives the wells the controls and modes that the state has for them. */
void ShaleStepperRestoreWells(ShaleStepper *stepper);

/* Takes one step, which ends at this time or before it. */
PetscErrorCode ShaleStepperAdvanceTowards(ShaleStepper *stepper, PetscReal until);
bool ShaleStepperReached(const ShaleStepper *stepper, PetscReal time);

/* The same two, for -time_end. */
PetscErrorCode ShaleStepperAdvance(ShaleStepper *stepper);
bool ShaleStepperFinished(const ShaleStepper *stepper);
