/* Gas flow in fractured shale, as a library. docs/library.md has an example.

   SLEPc must be initialized. Values are SI, with gas in mol. A user's mistake is the error
   PETSC_ERR_USER_INPUT on all ranks of the simulation. Functions that read results need no other
   rank, but for ShaleSimulationGetPressure; all others are collective. */
#pragma once
#include <petscdm.h>

typedef struct ShaleSimulation *ShaleSimulation;

/* All that bin/shaleflow does: starts and ends MPI and PETSc, and returns the exit status. */
PETSC_EXTERN int ShaleMain(int argc, char **argv);

/* Reads the options as bin/shaleflow does, into a database of its own. Without -output it writes no
   file, and without "-quiet false" it does not print. */
PETSC_EXTERN PetscErrorCode ShaleSimulationCreateFromString(MPI_Comm comm, const char options[],
                                                            ShaleSimulation *simulation);

/* Takes the case from PETSc's global options, and prints and writes as bin/shaleflow does. */
PETSC_EXTERN PetscErrorCode ShaleSimulationCreate(MPI_Comm comm, ShaleSimulation *simulation);

/* Overrides options and goes back to time 0. The mesh and the basis are kept if they still fit.
   If the options are refused, the simulation stays as it was. */
PETSC_EXTERN PetscErrorCode ShaleSimulationSetOptions(ShaleSimulation simulation,
                                                      const char options[]);

/* Steps to a time and lands on it. The time may lie beyond -time_end. */
PETSC_EXTERN PetscErrorCode ShaleSimulationAdvance(ShaleSimulation simulation, PetscReal time);

/* Steps to -time_end, or to a stop that the options ask for. */
PETSC_EXTERN PetscErrorCode ShaleSimulationRun(ShaleSimulation simulation);

/* The time reached (s), the gas produced until then (mol) and the matrix's mean pressure (Pa).
   Any may be NULL. */
PETSC_EXTERN PetscErrorCode ShaleSimulationGetResults(ShaleSimulation simulation, PetscReal *time,
                                                      PetscReal *gas_produced,
                                                      PetscReal *mean_pressure);

/* The mesh, and the pressure as a global vector of it. Both are borrowed. They last, and the vector
   follows the simulation, until ShaleSimulationSetOptions changes the mesh. */
PETSC_EXTERN PetscErrorCode ShaleSimulationGetDM(ShaleSimulation simulation, DM *dm);
PETSC_EXTERN PetscErrorCode ShaleSimulationGetPressure(ShaleSimulation simulation, Vec *pressure);

/* The case's gas at a pressure: mol/m^3 and Pa s. */
PETSC_EXTERN PetscErrorCode ShaleSimulationGetGas(ShaleSimulation simulation, PetscReal pressure,
                                                  PetscReal *density, PetscReal *viscosity);

/* A well at the end of a step. */
typedef struct {
  PetscReal time;       /* s */
  PetscReal rate;       /* mol/s; negative while it injects */
  PetscReal cumulative; /* mol */
  PetscReal pressure;   /* Pa, in the wellbore */
} ShaleWellRecord;

/* Wells are numbered from 0, in the order of -wells. */
PETSC_EXTERN PetscErrorCode ShaleSimulationGetWellCount(ShaleSimulation simulation,
                                                        PetscInt *count);
PETSC_EXTERN PetscErrorCode ShaleSimulationGetWellName(ShaleSimulation simulation, PetscInt well,
                                                       const char **name);
/* A record for each step so far, as in production.csv. The array is borrowed until the simulation
   next steps or takes options. */
PETSC_EXTERN PetscErrorCode ShaleSimulationGetWellHistory(ShaleSimulation simulation, PetscInt well,
                                                          PetscInt *count,
                                                          const ShaleWellRecord **history);

/* The warnings about the case and its results so far, by number from 0; NULL after the last. The
   text is borrowed until the simulation next steps or takes options. */
PETSC_EXTERN PetscErrorCode ShaleSimulationGetWarning(ShaleSimulation simulation, PetscInt number,
                                                      const char **text);
/* That warning's code, such as "mesh_too_coarse". A code keeps its meaning in later releases. */
PETSC_EXTERN PetscErrorCode ShaleSimulationGetWarningCode(ShaleSimulation simulation,
                                                          PetscInt number, const char **code);

PETSC_EXTERN PetscErrorCode ShaleSimulationDestroy(ShaleSimulation *simulation);
