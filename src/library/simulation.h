/* A run: its parts, in the order in which they are made. */
#pragma once
#include "record/fields.h"
#include "stepping/stepper.h"

#include <shaleflow.h>
#include <signal.h>

/* The output folder, and what a run found to go on from. */
typedef struct {
  char output[PATH_MAX];
  char source[PATH_MAX]; /* the folder of the checkpoint; "" for a fresh run */
  bool has_basis;        /* the output folder holds this run's basis */
  PetscInt saved_step;   /* of the newest checkpoint there; -1 if there is none */
  double saved_at;
} ShaleFolder;

struct ShaleSimulation {
  MPI_Comm comm;
  PetscMPIInt rank;
  double clock; /* when the state's total time was last brought up to date */
  ShaleCase *description;
  ShaleMesh *mesh;
  ShaleNatural natural;
  ShaleState state;
  ShaleFolder folder;
  ShaleModel *model;
  ShaleStepper *stepper;
  ShaleFields fields;
  const volatile sig_atomic_t *signal; /* not zero once this rank is asked to stop; or NULL */
};

/* Takes over the description. */
PetscErrorCode ShaleSimulationCreateFrom(MPI_Comm comm, ShaleCase *description,
                                         ShaleSimulation *simulation);

/* Brings the state's total time up to date. */
void ShaleSimulationTick(ShaleSimulation simulation);
