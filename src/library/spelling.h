/* Options that the case did not read: PETSc's and the two-grid's pass, and the rest are refused. */
#pragma once
#include "case/case.h"

/* Adds those that pass to the case's record. A mistyped one replaces the case's message. */
PetscErrorCode ShaleCheckSpelling(ShaleCase *description);

/* After a run, names the solver options that nothing read. */
PetscErrorCode ShaleWarnOfUnused(MPI_Comm comm);
