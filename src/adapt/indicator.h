/* Where a run's error in space arises, and along which directions.

   At a few of the targets a probe looks at the pseudo-pressure. It gives each vertex a tensor B,
   such that elements of the size H there add tr(B H^2) to the relative error of its well. */
#pragma once
#include "adapt/medium.h"
#include "adapt/places.h"
#include "simulation/run.h"

typedef struct {
  size_t target;
  bool recent;          /* it looks only at what the last change of control has done */
  ShaleTensor *tensors; /* [vertices], B */
  double *errors;       /* [wells], on the present mesh */
} ShaleProbe;

typedef struct {
  int32_t vertex_count;
  int well_count; /* 1 without wells */
  size_t probe_count;
  ShaleProbe *probes;
  ShaleSlotPoints slots; /* in 3D */
  size_t (*nearest)[2];  /* [targets], the probes that stand for each: a plain one, and any kind */
  double *volume;        /* [vertices] */
  int32_t *well;         /* [vertices] */
  /* These serve while the run lasts. */
  ShaleMedium medium;
  double *start; /* [unknowns], the pseudo-pressure at the last change of control */
  size_t next;   /* probe */
} ShaleIndicator;

/* For a run on one rank that has taken no step yet. */
PetscErrorCode ShaleIndicatorInit(const ShaleRun *run, ShaleIndicator *indicator);
PetscErrorCode ShaleIndicatorAddStep(ShaleIndicator *indicator, const ShaleRun *run);
PetscErrorCode ShaleIndicatorClear(ShaleIndicator *indicator);
