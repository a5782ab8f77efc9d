/* Options that the case did not read: PETSc's and the two-grid's pass, and the rest are refused. */
#pragma once
#include "case/case.h"

/* Adds those that pass to the case's record. A mistyped one replaces the case's message. If the
   database is shared with a calling program, an unknown option may be that program's: then only
   one that is close to a name of ours gets a warning. */
PetscErrorCode ShaleCheckSpelling(ShaleCase *description, bool shared);

/* After a run, warns of the solver options that nothing read. */
PetscErrorCode ShaleWarnOfUnused(const ShaleCase *description);
