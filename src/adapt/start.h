/* The first mesh, from the physics alone: a few layers beside each fracture, as thin as the
   drawdown is deep when it first matters there. It need only let the indicator see the flow. */
#pragma once
#include "adapt/remesh/draft.h"
#include "simulation/run.h"

/* Makes a draft in metres from the mesh of a run on one rank, and gives it those sizes. */
PetscErrorCode ShaleStartDraft(const ShaleRun *run, double largest, ShaleDraft *draft);
