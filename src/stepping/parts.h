/* The inside of the stepper, for this folder alone. stepper.c drives it, through control.c and
   schemes.c. */
#pragma once
#include "stepping/anderson.h"
#include "stepping/last_step.h"
#include "stepping/multiscale.h"
#include "stepping/plan.h"
#include "stepping/rows.h"

typedef struct ShaleStepRule ShaleStepRule;

struct ShaleStepper {
  ShaleModel *model;
  const ShaleTimeCase *time;
  ShaleState *state;
  ShaleLinear linear;
  ShaleMultiscale multiscale;
  ShaleAnderson anderson;
  const ShaleStepRule *rule;
  ShalePlan plan;
  ShaleScheduleRows rows;
  ShaleRowPlan row; /* for the step that is being taken */
  Vec trial, residual, correction;
  /* For each storage term's law, at the local unknowns: its rate of change, and the part of the
     conservative scheme's difference that comes from past levels. */
  PetscReal *change[SHALE_STORAGE_TERMS], *known[SHALE_STORAGE_TERMS];
  PetscReal assembled_step; /* of the fixed operator; 0 if it must be assembled */
  bool wells_changed;       /* since the operator was assembled */
  PetscReal until;          /* no step goes past this time */
  PetscLogEvent explicit_event;
  ShaleLastStep last;
  struct ShaleTangents *tangents; /* NULL until one is added */
};

/* Gives the wells the controls and modes that the state has for them. */
void ShaleStepperRestoreWells(ShaleStepper *stepper);
