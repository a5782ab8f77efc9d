/* -pad: the wells of a folder, fitted together. */
#pragma once
#include "fit/pad/wells.h"

/* Collective. Finds the match and the samples of wells that are prepared, and writes pad.json. */
PetscErrorCode FitPadFit(FitJob *job, int count, const FitPadMember wells[], bool quiet);
