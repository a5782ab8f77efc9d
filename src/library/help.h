/* -help: the simulator's options by section, and then the linear solver's. */
#pragma once
#include <petscsys.h>

PetscErrorCode ShaleShowHelp(MPI_Comm comm);
