/* sensitivities.csv, a row for each step and well. */
#pragma once
#include "simulation/run.h"

/* Collective. Writes nothing if the run has no derivatives. */
PetscErrorCode ShaleSensitivitiesWrite(const char *folder, const ShaleRun *run);
