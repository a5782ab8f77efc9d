/* The index of a well that crosses a fracture in 3D, from the shape of the facets around the
   crossing. An adapted mesh needs it: its facets there are irregular, and halving them keeps their
   shape, so the error of a formula in their size alone would go unseen. */
#pragma once
#include "fem/rock.h"

/* Corrects the index of index.h at each crossing that is a single vertex. */
PetscErrorCode ShaleWellFitToStars(const ShaleRock *rock, const ShaleWellCase *well,
                                   PetscReal index[]);
