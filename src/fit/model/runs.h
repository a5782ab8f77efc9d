/* Spreads independent runs over groups of ranks, and keeps their results in a journal. */
#pragma once
#include "fit/journal.h"
#include "fit/model/model.h"

typedef struct {
  const FitModel *model;
  int count, resumed; /* the runs so far, and those of them that the journal held */
  int failed;
  ShaleMessage failure; /* why the first of those failed */
  FitGroup group;       /* this rank's, from the first run on */
  FitJournal journal;   /* on the first rank */
} FitRuns;

/* All are collective, and give every rank all results. */

/* Does count runs, whose standardised parameters and gas follow each other in the arrays. A run
   that fails leaves NaN. */
PetscErrorCode FitRunsDo(FitRuns *runs, FitRunSpec spec, int count, const double standardised[],
                         double gas[]);
/* The same, but run i follows spec.schedule[i]. */
PetscErrorCode FitRunsDoEach(FitRuns *runs, FitRunSpec spec, int count, const double standardised[],
                             double gas[]);
/* The derivatives of a run's gas by each parameter in turn, each as long as that gas. Those that
   cannot be found are NaN. */
PetscErrorCode FitRunsDifferentiate(FitRuns *runs, FitRunSpec spec, const double standardised[],
                                    const double gas[], double slopes[]);
/* One run that must succeed, and whose warnings the job takes. It also gives the bottom-hole
 * pressure of each row. */
PetscErrorCode FitRunsReview(FitRuns *runs, FitRunSpec spec, const double standardised[],
                             double gas[], double pressure[]);

void FitRunsClear(FitRuns *runs);
