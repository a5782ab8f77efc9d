/* Rock zones that open at a given time, as when a well is fractured later than its neighbours.

   Until then, their fractures carry no flow along themselves or into a well, and their matrix has
   the permeability that it would have without the zone. All pores are there from the start, so an
   opening changes no stored gas. */
#pragma once
#include "fem/model.h"

/* When the next zone opens after this time; infinity if none does. */
PetscReal ShaleNextOpening(const ShaleRockCase *rock, PetscReal time);
/* Whether one opens at this time. */
bool ShaleOpensAt(const ShaleRockCase *rock, PetscReal time);

/* Collective. Gives the model the zones that are open from this time on; a new model has all of
   them. changed tells whether its conductances and well indices are now other ones. */
PetscErrorCode ShaleModelSetTime(ShaleModel *model, PetscReal time, bool *changed);
