/* The nearby cases that a run's derivatives are taken towards. */
#pragma once
#include "library/variant.h"

/* Starts as zeros. They are in the order of the state's tangents, and outlast the run's steps. */
typedef struct {
  size_t count, capacity;
  struct ShaleNearbyCase {
    ShaleVariant *variant;
    PetscReal distance;
    bool of_option;
  } * items;
} ShaleSensitivities;

/* For the options that -sensitivities names. A restart goes on from the checkpoint's tangents. */
PetscErrorCode ShaleSensitivitiesInit(ShaleSetup *setup, ShaleSensitivities *sensitivities);
/* As ShaleSimulationAddSensitivity. */
PetscErrorCode ShaleSensitivitiesAdd(ShaleSetup *setup, const char *name,
                                     const struct ShaleInput *nearby, PetscReal distance,
                                     ShaleSensitivities *sensitivities);
/* Adds to the run's findings. */
void ShaleSensitivitiesReview(const ShaleSensitivities *sensitivities, ShaleRun *run);
PetscErrorCode ShaleSensitivitiesClear(ShaleSensitivities *sensitivities);
