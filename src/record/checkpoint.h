/* The state in one HDF5 file, in natural order. docs/reference/output.md describes the format. */
#pragma once
#include "case/case.h"
#include "record/natural.h"
#include "stepping/state.h"

PetscErrorCode ShaleCheckpointWrite(const char *path, ShaleNatural *natural,
                                    const ShaleCase *description, const ShaleState *state);

/* Fills a new state, and the description with what -accuracy had chosen. A damaged file leaves a
   message and a state that is of no use; a sound one from another mesh, other physics or a newer
   format is an error, and so is one that the system will not let us read, which may well be sound.
   same_basis says whether the two-grid's options are those of the run that wrote it. */
PetscErrorCode ShaleCheckpointRead(const char *path, ShaleNatural *natural, ShaleCase *description,
                                   ShaleState *state, bool *same_basis, ShaleMessage *damage);
