/* Where a run's error in space arises, and along which directions.

   A probe is the indicator at one of the plan's targets. It gives each vertex a tensor B,
   such that elements of the size H there add tr(B H^2) to the relative error of its well. */
#pragma once
#include "adapt/medium.h"
#include "adapt/places.h"
#include "stepping/plan.h"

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
  ShaleMedium medium;
} ShaleIndicator;

/* The times at which it needs a run's pressure. The caller frees them. */
PetscErrorCode ShaleIndicatorTimes(const ShalePlan *plan, size_t *count, double **times);
/* For a model on one rank, which may be destroyed afterwards. pressures is [those times][unknowns
   in natural order]. */
PetscErrorCode ShaleIndicatorInit(const ShaleModel *model, const ShalePlan *plan,
                                  const double pressures[], ShaleIndicator *indicator);
PetscErrorCode ShaleIndicatorClear(ShaleIndicator *indicator);
