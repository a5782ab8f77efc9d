/* A silent run of the case, with planned steps. */
#pragma once
#include "adapt/monitor.h"
#include "adapt/readings.h"

typedef struct {
  double spacing;
  bool halved;     /* the steps are */
  int refinements; /* of the coarse mesh */
  bool probed;     /* the indicator needs its pressures */
  bool candidate;  /* it may become the result, so it takes the user's solver and tolerance */
} ShaleOrder;

/* What the search learns from a trial. */
typedef struct {
  size_t steps;
  bool recalled; /* from a stopped search */
  ShaleReadings readings;
  size_t pressure_count;
  double *pressures; /* on the first rank: [the indicator's times][unknowns in natural order] */
} ShaleOutcome;

/* The user's case with the order's steps. It shares its arrays with the user's. */
ShaleCase ShaleTrialCase(const ShaleCase *description, const ShaleOrder *order);

/* Collective on the mesh, which the order's refinements have made. recording may be NULL. The
   outcome is not set if a signal has stopped the run. */
PetscErrorCode ShaleTrialRun(const ShaleMesh *mesh, const ShaleCase *description,
                             const ShaleOrder *order, const ShaleMonitor *monitor,
                             ShaleRecording *recording, ShaleOutcome *outcome, bool *stopped);
PetscErrorCode ShaleOutcomeClear(ShaleOutcome *outcome);

/* Collective. Whether any of these ranks was told to stop. */
PetscErrorCode ShaleMonitorStops(MPI_Comm comm, const ShaleMonitor *monitor, bool *stops);
