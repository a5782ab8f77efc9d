/* One well: where gas enters it, and what it does at present. */
#pragma once
#include "case/case.h"

/* What a well does at present. Checkpoints store these numbers. */
typedef enum { SHALE_WELL_AT_PRESSURE, SHALE_WELL_AT_RATE, SHALE_WELL_CLOSED } ShaleWellMode;

/* An unknown has one for each flux that brings gas to the well there. */
typedef struct {
  PetscInt unknown;
  ShaleLaw law;
  PetscReal index;       /* WI_i: the rate over the difference in the law */
  PetscReal conductance; /* what it adds to the operator's diagonal */
  PetscReal share;       /* its part of the flow that a rise of the well's pressure holds back */
} ShalePerforation;

typedef struct {
  const ShaleWellCase *description;
  PetscInt count;       /* of this rank's perforations */
  PetscInt total_count; /* of the unknowns that have any, on all ranks */
  ShalePerforation *perforations;
  PetscReal law_index[SHALE_LAW_COUNT]; /* the sum of each law's WI_i */
  PetscReal total_index;
  ShaleControl control;
  ShaleLift lift; /* of a control at the wellhead */
  ShaleWellMode mode;
  PetscReal rate;      /* mol/s */
  PetscReal potential; /* u_w, in the wellbore: the mean over the perforations, weighted by WI_i */
  /* d u_w / dQ times sum_i WI_i, on the lift curve; 0 for a control at the bottom. */
  PetscReal lift_slope;
} ShaleWell;
