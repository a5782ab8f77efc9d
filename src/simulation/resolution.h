/* Whether the mesh resolves the drawdown at the times that a run reports. */
#pragma once
#include "case/case.h"
#include "stepping/state.h"

/* Collective. After each step, until the mesh is found fine enough. */
PetscErrorCode ShaleResolutionCheck(const ShaleMesh *mesh, const ShaleCase *description,
                                    ShaleState *state);

/* Warns if the checks found the mesh too coarse. */
void ShaleResolutionReview(const ShaleCase *description, const ShaleResolution *resolution,
                           ShaleNotices *findings);
