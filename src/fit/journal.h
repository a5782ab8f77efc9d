/* Keeps the results of runs in a file, from which a program that was killed resumes.

   A program always asks for the same runs in the same order. So it starts again from the beginning,
   and takes its results from the journal for as long as they are there. The first result is never
   recalled. It is part of every later checksum, so that a journal does not outlive a change in the
   program. Without its file a program only cannot resume. */
#pragma once
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define FIT_JOURNAL "runs.journal"

/* For one rank. Start with the path alone. */
typedef struct {
  const char *path;
  uint64_t key;
  FILE *file;
  bool reading;
} FitJournal;

/* inputs is a hash of all that the result depends on. If the next record is another, the journal is
   cut off there, and result holds nothing of use. */
bool FitJournalRecall(FitJournal *journal, uint64_t inputs, size_t size, double result[]);
/* For each result that was not recalled. */
void FitJournalRecord(FitJournal *journal, uint64_t inputs, size_t size, const double result[]);
void FitJournalClose(FitJournal *journal);
