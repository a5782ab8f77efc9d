/* What shaleflow-fit and shaleflow-plan do around their work. */
#pragma once
#include "fit/job.h"

typedef struct {
  const char *name;
  const char *usage; /* the start of -help */
  ShaleProgram options;
  PetscErrorCode (*run)(FitJob *job, bool quiet);
} FitProgram;

/* Starts and ends MPI and PETSc, and returns the exit status. */
int FitMain(int argc, char **argv, const FitProgram *program);

/* Whether one of the fit's flags is set. */
bool FitIsSet(FitJob *job, const char *name);
