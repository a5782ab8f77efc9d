/* A user's mistake becomes one message and a failure on every rank.

   Where all ranks know of the mistake, ShaleRequire raises it. Where only some do, they fill a
   ShaleMessage and all ranks call ShaleRaise. */
#pragma once
#include "compat.h"
#include "text/message.h"

#define ShaleRequire(condition, comm, ...)                                                         \
  PetscCheck(condition, comm, PETSC_ERR_USER_INPUT, __VA_ARGS__)

/* Collective. Gives every rank the lowest rank's message, if any rank's is not empty. */
PetscErrorCode ShaleMessageShare(MPI_Comm comm, ShaleMessage *message);

/* Collective. Fails everywhere with the lowest rank's message, if any rank's is not empty. */
PetscErrorCode ShaleRaise(MPI_Comm comm, const ShaleMessage *message);

/* Replaces PETSc's stack traces with "PROGRAM: error: ...", printed once. */
PetscErrorCode ShaleErrorsInstall(const char *program);
