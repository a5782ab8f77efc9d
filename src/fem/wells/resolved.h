/* The index in 3D, where the mesh has the flow within a fracture's plane. A formula in the size of
   the facets holds only if they are regular, so the index is computed from the facets themselves.
 */
#pragma once
#include "fem/wells/contacts.h"

/* Sets index[vertices of the contacts], which starts as zeros. */
PetscErrorCode ShaleResolvedIndex(const ShaleWellCase *well, const ShaleContacts *contacts,
                                  PetscReal index[]);
