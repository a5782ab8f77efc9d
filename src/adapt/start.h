/* The first mesh, from the physics alone: a few layers beside each fracture, as thin as the
   drawdown is deep when it first matters there. It need only let the indicator see the flow. */
#pragma once
#include "adapt/remesh/draft.h"
#include "fem/model.h"
#include "stepping/plan.h"

/* Makes a draft in metres from the mesh of a model on one rank, and gives it those sizes. */
PetscErrorCode ShaleStartDraft(const ShaleModel *model, const ShalePlan *plan, double largest,
                               ShaleDraft *draft);
