/* summary.json */
#pragma once
#include "simulation/run.h"

PetscErrorCode ShaleSummaryWrite(const char *folder, const ShaleRun *run);
