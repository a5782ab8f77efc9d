/* The index in 2D, where a fracture's pressure is its mean over the height. */
#pragma once
#include "fem/wells/contacts.h"

/* How far from the path the contacts' facets must reach, over the height. */
#define SHALE_TIP_REACH 0.25

/* G of a round slot, without its skin. */
PetscReal ShaleAveragedResistance(const ShaleWellCase *well, PetscReal height);

/* Sets index[vertices of the contacts], which starts as zeros. */
PetscErrorCode ShaleAveragedIndex(const ShaleWellCase *well, const ShaleContacts *contacts,
                                  PetscReal height, const int held[], PetscReal index[]);
