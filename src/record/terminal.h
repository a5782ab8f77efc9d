/* What a run says on the terminal. */
#pragma once
#include "simulation/run.h"

/* Starts as zeros. */
typedef struct {
  size_t notices_shown; /* of the description's */
  bool table_begun;
} ShaleTerminal;

PetscErrorCode ShaleShowVersion(MPI_Comm comm);
PetscErrorCode ShaleShowMesh(const ShaleMesh *mesh, const ShaleCase *description);
PetscErrorCode ShaleShowCase(ShaleTerminal *terminal, const ShaleRun *run);
/* A row of the table of steps; before the first, the solver and the table's head. */
PetscErrorCode ShaleShowStep(ShaleTerminal *terminal, const ShaleRun *run,
                             double linear_iterations);
/* folder is "" for a run that writes nothing. */
PetscErrorCode ShaleShowResults(const ShaleRun *run, const char *folder);
/* All warnings, also those shown before: the last lines are the ones that get read. */
PetscErrorCode ShaleShowWarnings(const ShaleRun *run);
