/* Where a well meets the fractures, and how easily gas enters it there. */
#pragma once
#include "fem/rock.h"
#include "physics/laws.h"

/* index[local] becomes each unknown's well index, m^3: the rate over the difference in the
   fracture's flow law. A well that drains only fractures and touches none is an error. */
PetscErrorCode ShaleWellFindIndex(const ShaleRock *rock, const ShaleWellCase *well,
                                  const int *fixed_by, PetscReal *index);

/* Collective. In 2D, warns if a well runs along a fracture that is too tall for its index to hold
   at the first report. */
PetscErrorCode ShaleWellWarnOfHeight(const ShaleRock *rock, const ShaleCase *description,
                                     const ShaleLaws *laws, const ShaleWellCase *well);
