/* What the hierarchy reports of itself. */
#pragma once
#include "twogrid/cycle/level.h"
#include <twogrid.h>

/* Collective. */
PETSC_INTERN PetscErrorCode MeasureLevels(const Level *fine, TwoGridLevels *levels);

/* What -ksp_view prints. */
PETSC_INTERN PetscErrorCode ViewLevels(const Level *fine, const Settings *settings,
                                       PetscViewer viewer);
