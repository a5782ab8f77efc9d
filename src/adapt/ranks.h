/* Runs a search's trials on many ranks. The first rank holds the coarse mesh and decides. The
   others wait for its orders, and as many join a trial as its mesh can keep busy. */
#pragma once
#include "adapt/trial.h"

typedef struct {
  MPI_Comm comm;
  const ShaleCase *description;
  const ShaleMeshSource *source;
  const ShaleMonitor *monitor;
  /* Of the last candidate, on all ranks. */
  ShaleMesh **mesh;
  ShaleRecording *recording;
  /* The rest starts as zeros. */
  PetscOptions blank;
  ShaleMessage message;
  double started;
  bool stopped;
  bool abandoned; /* the first rank has left a trial, in which the others may still be */
} ShaleRanks;

/* Collective. Calls the search on the first rank, while the others serve it. A failure there, or a
   signal, ends it on all. */
PetscErrorCode ShaleRanksLead(ShaleRanks *ranks, PetscErrorCode (*search)(void *), void *context);

/* For that search: the outcome of a trial on a mesh of the first rank. */
PetscErrorCode ShaleRanksAsk(ShaleRanks *ranks, const ShaleMesh *coarse, const ShalePlan *plan,
                             ShaleOrder order, ShaleOutcome *outcome);
