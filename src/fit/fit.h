/* One history, from its file to its results. */
#pragma once
#include "fit/report/result.h"

/* The wells to fit, of the file's table if that has been read. Without one, the fit reads it. */
typedef struct {
  const ShaleHistory *table;
  size_t first, count;
} FitSource;

/* Collective. Clear the result also after a failure. With quiet it prints only warnings. */
PetscErrorCode FitHistoryFile(MPI_Comm comm, const ShaleArguments *arguments, const char *path,
                              FitSource source, const char *folder, bool quiet, FitResult *result);
/* Its first and its last part. Between them, a pad finds its wells' matches and samples. */
PetscErrorCode FitPrepare(MPI_Comm comm, const ShaleArguments *arguments, const char *path,
                          FitSource source, const char *folder, FitResult *result);
PetscErrorCode FitConclude(FitResult *result, bool quiet);
void FitResultClear(FitResult *result);

/* Deletes what a finished fit needs no more to resume. */
void FitForget(const char *folder);
