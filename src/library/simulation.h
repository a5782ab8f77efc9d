/* What stands behind the public ShaleSimulation. */
#pragma once
#include "library/sensitivities.h"

#include <shaleflow.h>
#include <signal.h>

/* A well's history in the public form, as far as it has been asked for. */
typedef struct {
  size_t count, capacity;
  ShaleWellRecord *records;
} ShaleWellHistory;

struct ShaleSimulation {
  ShaleSetup *setup;
  ShaleSensitivities sensitivities;
  Vec pressure;                        /* made when first asked for */
  ShaleWellHistory *histories;         /* likewise; one for each well */
  const volatile sig_atomic_t *signal; /* not zero once this rank is asked to stop; or NULL */
};

/* ShaleSimulationCreate for a program whose options are all the simulation's, and which filled
   PETSc's global database from these arguments. Its signals go to stop, which may be NULL. */
PetscErrorCode ShaleSimulationCreateForProgram(MPI_Comm comm, const ShaleArguments *arguments,
                                               ShaleStop *stop, ShaleSimulation *simulation);
