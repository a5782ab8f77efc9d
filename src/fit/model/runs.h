/* Spreads independent runs over the ranks, and keeps their results in a journal.

   A fit always asks for the same runs in the same order. So one that was killed starts again from
   the beginning, and takes its results from the journal for as long as they are there. */
#pragma once
#include "fit/model/model.h"

#define FIT_JOURNAL "runs.journal"

typedef struct {
  const FitModel *model;
  int count, resumed; /* the runs so far, and those of them that the journal held */
  int failed;
  ShaleMessage failure; /* why the first of those failed */
  uint64_t key;
  FILE *journal; /* on the first rank */
  bool reading;
} FitRuns;

/* Collective. Does count runs, whose scores and gas follow each other in the arrays. Every rank
   gets all results. */
PetscErrorCode FitRunsDo(FitRuns *runs, FitCourse course, int count, const double scores[],
                         double gas[]);
void FitRunsClear(FitRuns *runs);
