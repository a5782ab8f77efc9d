/* Which solver a run takes when no option names one. */
#pragma once
#include "fem/model.h"

/* Collective. Whether one factorisation serves so many steps that it is far faster than the
   two-grid, and fits in memory. */
PetscErrorCode ShalePreferFactorization(const ShaleModel *model, bool *prefer);
