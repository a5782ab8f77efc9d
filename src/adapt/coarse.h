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
  bool steps_stalled; /* shorter steps did not lower their error, which is round-off then */
  double time_error;
  bool first_order;     /* most steps follow a change of control too closely for order 2 */
  ShaleOutcome runs[2]; /* with the plan's steps, and with these halved */
} ShaleCoarse;

/* Reads the source, and makes the first mesh. most_elements is the limit once it is halved.
   The caller sets description and ranks, and clears the rest, also after a failure. */
PetscErrorCode ShaleCoarseStart(ShaleCoarse *coarse, double most_elements);
/* Remeshes until the indicated error is about the goal, and leaves the first of the runs. */
PetscErrorCode ShaleCoarseShape(ShaleCoarse *coarse, double goal);
/* Shortens the steps until their error is below the goal, and leaves both runs. */
PetscErrorCode ShaleCoarseTime(ShaleCoarse *coarse, double goal);
/* Scales the indicator, by factors from least to most, so that it gives errors[readings] on this
   mesh. */
PetscErrorCode ShaleCoarseCalibrate(ShaleCoarse *coarse, const double errors[], double least,
                                    double most);
PetscErrorCode ShaleCoarseClear(ShaleCoarse *coarse);

/* The mesh's error as the indicator has it, with its corrections or without. */
ShaleWorst ShaleCoarseIndicated(const ShaleCoarse *coarse, bool corrected);
/* At most the error that the halved steps leave in one quantity of one reading, with its sign. */
double ShaleCoarseTimeError(const ShaleCoarse *coarse, size_t reading, int quantity);

/* Prints the line of a trial on this mesh or the halved one. what names its error. */
PetscErrorCode ShaleCoarseShow(const ShaleCoarse *coarse, int refinements,
                               const ShaleOutcome *outcome, const char *what, ShaleWorst worst);
