/* What -accuracy asks for, and what was chosen to meet it. */
#pragma once

/* Why the search for a mesh and steps ended. Checkpoints store these numbers. */
typedef enum {
  SHALE_ACCURACY_MET,
  SHALE_ACCURACY_LIMITED,   /* by -max_elements */
  SHALE_ACCURACY_UNCHECKED, /* the same, and no finer mesh fitted to compare with */
  SHALE_ACCURACY_STALLED    /* refining did not bring the error down far enough */
} ShaleAccuracyOutcome;

/* All doubles, since checkpoints store it whole. Zeros without -accuracy. */
typedef struct {
  double accuracy;
  double step_spacing, step_halvings; /* they fix the steps; see stepping/plan.h */
  double estimated_error, outcome;
  double until;    /* the end of the time that the estimate covers */
  double elements; /* of the chosen mesh */
  double controls; /* ShaleCaseHashControls of the case that it was chosen for */
} ShaleAdaptation;
