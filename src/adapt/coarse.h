/* The coarse mesh, which the first rank shapes. Halving its edges gives the run's mesh. */
#pragma once
#include "adapt/indicator.h"
#include "adapt/ranks.h"

typedef struct {
  const ShaleCase *description;
  ShaleRanks *ranks;
  ShaleDraft draft;
  ShaleMesh *start, *mesh; /* the user's, and the draft's */
  int32_t *number;         /* [draft's vertices], in the mesh */
  ShalePlan plan;          /* for its targets and changes, which no spacing moves */
  ShaleCase modelled;
  ShaleModel *model; /* of that case, while sizes are being found */
  ShaleIndicator indicator;
  double largest;      /* the greatest size, m */
  double most_cells;   /* of this mesh */
  bool limited;        /* the last sizes were enlarged to meet it */
  double efficiency;   /* the indicator on a mesh, over what its sizes promised */
  double *corrections; /* [probe][well], the true error over the indicator's */
  double spacing;
  ShaleOutcome run;     /* on this mesh, with the plan's steps */
  ShaleOutcome halved;  /* of the last step doubling */
  bool first_order;     /* most steps follow a change of control too closely for order 2 */
  size_t value_count;   /* readings times quantities */
  double *step_changes; /* [values], from the run to that */
  bool doubled;         /* that was on this mesh, with these steps */
  double time_error;    /* the greatest that follows from it */
  bool steps_stalled;   /* shorter steps did not lower their error, which is round-off then */
} ShaleCoarse;

/* Reads the source, and makes the first mesh. most_elements is the limit once it is halved.
   The caller sets description and ranks, and clears the rest, also after a failure. */
PetscErrorCode ShaleCoarseStart(ShaleCoarse *coarse, double most_elements);
/* Remeshes until the indicated error is about the goal, and leaves the run. */
PetscErrorCode ShaleCoarseShape(ShaleCoarse *coarse, double goal);
/* Runs the mesh with its steps halved, unless that has been done. */
PetscErrorCode ShaleCoarseDouble(ShaleCoarse *coarse);
/* After that: shortens the steps until their error is about the goal. */
PetscErrorCode ShaleCoarseTime(ShaleCoarse *coarse, double goal);
/* Scales the indicator, by factors from least to most, so that it gives errors[readings] on this
   mesh. */
PetscErrorCode ShaleCoarseCalibrate(ShaleCoarse *coarse, const double errors[], double least,
                                    double most);
PetscErrorCode ShaleCoarseClear(ShaleCoarse *coarse);

/* The mesh's error as the indicator has it, with its corrections or without. */
ShaleWorst ShaleCoarseIndicated(const ShaleCoarse *coarse, bool corrected);
/* At most the error that the steps leave in one value, with its sign. */
double ShaleCoarseTimeError(const ShaleCoarse *coarse, size_t value);

/* Prints the line of a trial on this mesh or the halved one. what names its error. */
PetscErrorCode ShaleCoarseShow(const ShaleCoarse *coarse, int refinements,
                               const ShaleOutcome *outcome, const char *what, ShaleWorst worst);
