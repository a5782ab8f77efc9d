/* Joins a well to the unknowns that it drains. */
#pragma once
#include "fem/rock.h"
#include "fem/wells/well.h"

/* Sets the perforations and their sums. fixed_by is that of the boundaries, and may be NULL. */
PetscErrorCode ShaleWellPerforate(const ShaleRock *rock, const int *fixed_by, ShaleWell *well);
