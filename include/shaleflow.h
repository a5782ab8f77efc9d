/* Gas flow in fractured shale, as a library. A simulation takes its case from PETSc's options
   database, as bin/shaleflow does. */
#pragma once
#include <petscvec.h>

typedef struct ShaleSimulation *ShaleSimulation;

/* All that bin/shaleflow does: starts and ends MPI and PETSc, and returns the exit status. */
PETSC_EXTERN int ShaleMain(int argc, char **argv);

/* Reads the case and its mesh, and a checkpoint if the case names one. SLEPc must be initialized.
   A user's mistake is the error PETSC_ERR_USER_INPUT, on all ranks. */
PETSC_EXTERN PetscErrorCode ShaleSimulationCreate(MPI_Comm comm, ShaleSimulation *simulation);

/* Steps to the end, or to a stop that the options ask for, and writes the results. */
PETSC_EXTERN PetscErrorCode ShaleSimulationRun(ShaleSimulation simulation);

/* The time reached (s), the gas produced until then (mol) and the matrix's mean pressure (Pa).
   Any may be NULL. */
PETSC_EXTERN PetscErrorCode ShaleSimulationGetResults(ShaleSimulation simulation, PetscReal *time,
                                                      PetscReal *gas_produced,
                                                      PetscReal *mean_pressure);

PETSC_EXTERN PetscErrorCode ShaleSimulationDestroy(ShaleSimulation *simulation);
