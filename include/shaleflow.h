/* Gas flow in fractured shale, as a library. docs/tasks/library.md has an example.

   SLEPc must be initialized. Values are SI, with gas in mol. A user's mistake is the error
   PETSC_ERR_USER_INPUT on all ranks of the simulation. Functions that read results need no other
   rank, but for ShaleSimulationGetPressure; all others are collective. */
#pragma once
#include <petscdm.h>

typedef struct ShaleSimulation *ShaleSimulation;

/* All that bin/shaleflow does: starts and ends MPI and PETSc, and returns the exit status. */
PETSC_EXTERN int ShaleMain(int argc, char **argv);

/* A case as data: options, numbers, schedules and a mesh. Of two calls that set the same thing, the
   later counts. These functions need no other rank and copy what they are given; one that is
   refused changes nothing. The case as a whole is checked when a simulation takes it. */
typedef struct ShaleInput *ShaleInput;

PETSC_EXTERN PetscErrorCode ShaleInputCreate(ShaleInput *input);
PETSC_EXTERN PetscErrorCode ShaleInputDuplicate(ShaleInput input, ShaleInput *copy);
PETSC_EXTERN PetscErrorCode ShaleInputDestroy(ShaleInput *input);

/* Options written as in an options file. */
PETSC_EXTERN PetscErrorCode ShaleInputSetOptions(ShaleInput input, const char options[]);
/* One option, named with or without its dash. The value needs no quotes; a flag's may be NULL. */
PETSC_EXTERN PetscErrorCode ShaleInputSetOption(ShaleInput input, const char name[],
                                                const char value[]);
/* A numeric option, in SI. */
PETSC_EXTERN PetscErrorCode ShaleInputSetParameter(ShaleInput input, const char name[],
                                                   PetscReal value);
/* Files that options name are looked for in this folder too. */
PETSC_EXTERN PetscErrorCode ShaleInputAddFolder(ShaleInput input, const char folder[]);

typedef enum { SHALE_WELL_PRESSURE, SHALE_WELL_RATE, SHALE_WELL_SHUT } ShaleWellControlType;

/* A well's control from a time on. Start from zeros. */
typedef struct {
  PetscReal time; /* s */
  ShaleWellControlType type;
  PetscReal pressure; /* Pa, in the wellbore: the target, or a rate's limit; 0 for the well's own */
  PetscReal rate;     /* mol/s; negative to inject */
  /* Pa. If above 0, the target or the limit is this pressure at the wellhead, and pressure is only
     the least that the wellbore may have. The pipes are those of the well's options. */
  PetscReal head_pressure;
} ShaleWellControl;

/* A well's controls in the order of time, in place of its rows of -schedule. Before the first, it
   follows its options. */
PETSC_EXTERN PetscErrorCode ShaleInputSetSchedule(ShaleInput input, const char well[],
                                                  PetscInt count,
                                                  const ShaleWellControl controls[]);

/* A mesh of triangles or tetrahedra, without groups, in place of -mesh or the geometry options:
   dim coordinates for each vertex, in m, and dim + 1 vertices for each cell, numbered from 0. */
PETSC_EXTERN PetscErrorCode ShaleInputSetMesh(ShaleInput input, PetscInt dim, PetscInt vertex_count,
                                              const PetscReal coordinates[], PetscInt cell_count,
                                              const PetscInt cells[]);
/* Names some cells, or some facets of dim vertices each, as a physical group of Gmsh does. The
   facets of a group named "fractures" are the fractures, unless -mesh_fractures names others. */
PETSC_EXTERN PetscErrorCode ShaleInputAddCellGroup(ShaleInput input, const char name[],
                                                   PetscInt count, const PetscInt cells[]);
PETSC_EXTERN PetscErrorCode ShaleInputAddFacetGroup(ShaleInput input, const char name[],
                                                    PetscInt count, const PetscInt vertices[]);

/* Writes the case for bin/shaleflow: STEM.opts, under a comment that may be NULL, and the data in
   memory as STEM_schedule.csv and STEM.msh. Call it on one rank. */
PETSC_EXTERN PetscErrorCode ShaleInputWrite(ShaleInput input, const char stem[],
                                            const char comment[]);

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

/* The same from a ShaleInput, which is copied, and must be the same on all ranks. SetInput replaces
   the whole case. GetInput makes a copy of the present one, which the caller destroys. */
PETSC_EXTERN PetscErrorCode ShaleSimulationCreateFromInput(MPI_Comm comm, ShaleInput input,
                                                           ShaleSimulation *simulation);
PETSC_EXTERN PetscErrorCode ShaleSimulationSetInput(ShaleSimulation simulation, ShaleInput input);
PETSC_EXTERN PetscErrorCode ShaleSimulationGetInput(ShaleSimulation simulation, ShaleInput *input);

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

/* Before the first step: also find the derivative of each well's cumulative gas by a parameter.
   With NULL for nearby, the parameter is the natural logarithm of the option of this name, as with
   -sensitivities. Otherwise nearby is the case with the parameter greater by distance. It may
   differ in any numbers, and in the vertices of a mesh in memory, best by about 1e-5 of their size.
   New options or a new input drop the derivatives that were added here. */
PETSC_EXTERN PetscErrorCode ShaleSimulationAddSensitivity(ShaleSimulation simulation,
                                                          const char name[], ShaleInput nearby,
                                                          PetscReal distance);
/* gas[step * wells + well], in mol, for the count steps of ShaleSimulationGetWellHistory, and
   borrowed for as long. The name is one that was added, or one of -sensitivities. */
PETSC_EXTERN PetscErrorCode ShaleSimulationGetSensitivity(ShaleSimulation simulation,
                                                          const char name[], PetscInt *count,
                                                          const PetscReal **gas);

/* The warnings about the case and its results so far, by number from 0; NULL after the last. The
   text is borrowed until the simulation next steps or takes options. */
PETSC_EXTERN PetscErrorCode ShaleSimulationGetWarning(ShaleSimulation simulation, PetscInt number,
                                                      const char **text);
/* That warning's code, such as "mesh_too_coarse". A code keeps its meaning in later releases. */
PETSC_EXTERN PetscErrorCode ShaleSimulationGetWarningCode(ShaleSimulation simulation,
                                                          PetscInt number, const char **code);

PETSC_EXTERN PetscErrorCode ShaleSimulationDestroy(ShaleSimulation *simulation);
