#pragma once
#include "compat.h"

#include <petscdm.h>

/* A global vector of the DM with room for its ghosts, whose global numbers are given. Its local
   form is laid out as the DM's local section. */
PetscErrorCode ShalePlexCreateVector(DM dm, PetscInt ghost_count, const PetscInt ghosts[],
                                     Vec *vector);
