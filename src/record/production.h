/* production.csv, a row for each step. Both functions act on the calling rank alone. */
#pragma once
#include "case/case.h"
#include "stepping/state.h"

/* Replaces the file by the state's history up to a step. */
bool ShaleProductionWrite(const char *folder, const ShaleCase *description, const ShaleState *state,
                          PetscInt last, ShaleMessage *message);
/* Adds the last step. */
bool ShaleProductionAppend(const char *folder, const ShaleCase *description,
                           const ShaleState *state, ShaleMessage *message);
