/* Keeps pressure within the bounds that the model's own maximum principle sets. P1 elements break
   it at steep fronts where angles are obtuse, as in every tetrahedral mesh. */
#pragma once
#include "fem/model.h"

/* Clips the pressure, and gives the gas that this takes or adds to the matrix that lies between
   the bounds. totals are those of pressure, before and after. overshoot is what it found, Pa. */
PetscErrorCode ShaleLimit(const ShaleModel *model, Vec pressure, ShaleTotals *totals,
                          PetscReal *overshoot);
/* Whether it would change a pressure that has these totals. */
bool ShaleLimiterActs(const ShaleCase *description, const ShaleTotals *totals);
