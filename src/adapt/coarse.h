/* The coarse mesh, which the first rank shapes alone. Halving its edges gives the run's mesh. */
#pragma once
#include "adapt/remesh/draft.h"
#include "adapt/trial.h"

/* Shows one line of progress. May be NULL. */
typedef PetscErrorCode (*ShaleAdaptShow)(const char *line);

typedef struct {
  const ShaleCase *description;
  ShaleAdaptShow show;
  ShaleDraft draft;
  ShaleMesh *start, *mesh; /* the user's, and the draft's */
  int32_t *number;         /* [draft's vertices], in the mesh */
  ShaleTrial trial;
  ShaleIndicator indicator;
  double largest;      /* the greatest size, m */
  double most_cells;   /* of this mesh */
  bool limited;        /* the last sizes were enlarged to meet it */
  double efficiency;   /* the indicator on a mesh, over what its sizes promised */
  double *corrections; /* [probe][well], the true error over the indicator's */
  double spacing;
  bool steps_stalled; /* shorter steps did not lower their error, which is round-off then */
  double time_error;
  bool first_order;          /* most steps follow a change of control too closely for order 2 */
  ShaleReadings readings[2]; /* with the plan's steps, and with these halved */
} ShaleCoarse;

/* Reads the source, and makes the first mesh. most_elements is the limit once it is halved.
   The caller sets description and show, and clears the rest, also after a failure. */
PetscErrorCode ShaleCoarseStart(ShaleCoarse *coarse, const ShaleMeshSource *source,
                                double most_elements);
/* Remeshes until the mesh's error is about the goal, and takes the first readings. */
PetscErrorCode ShaleCoarseShape(ShaleCoarse *coarse, double goal);
/* Shortens the steps until their error is below the goal, and takes the second readings. */
PetscErrorCode ShaleCoarseTime(ShaleCoarse *coarse, double goal);
/* Corrects the indicator by what a run on the halved mesh has shown. */
void ShaleCoarseLearn(ShaleCoarse *coarse, const ShaleReadings *fine);
PetscErrorCode ShaleCoarseClear(ShaleCoarse *coarse);

/* The mesh's error as the indicator has it. */
double ShaleCoarseIndicated(const ShaleCoarse *coarse);
/* At most the error that the halved steps leave in one quantity of one reading, with its sign. */
double ShaleCoarseTimeError(const ShaleCoarse *coarse, size_t reading, int quantity);
