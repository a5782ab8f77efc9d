/* The checkpoints of a search: one file for each finished trial, FOLDER/search/KEY.h5. The search
   depends only on the case and its trials' outcomes. So it goes on by starting over and reading
   these in place of running them, on any number of ranks. Only the first rank calls this. */
#pragma once
#include "adapt/trial.h"

/* A hash of all that a trial's outcome depends on. */
uint64_t ShaleJournalKey(const ShaleCase *description, const ShaleMesh *coarse,
                         const ShaleOrder *order);

PetscErrorCode ShaleJournalWrite(const char *folder, uint64_t key, const ShaleOutcome *outcome);
/* The outcome's readings must have their size. A damaged file counts as missing. */
PetscErrorCode ShaleJournalRead(const char *folder, uint64_t key, ShaleOutcome *outcome,
                                bool *found);

/* Starts a journal that is empty, unless there is one. */
PetscErrorCode ShaleJournalOpen(const char *folder);
bool ShaleJournalExists(const char *folder);
void ShaleJournalRemove(const char *folder);

/* Whether a setting can change the search. */
bool ShaleShapesSearch(const ShaleSetting *setting);
