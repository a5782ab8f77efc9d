/* The histories in a folder, and the names of the subfolders for their results. */
#pragma once
#include "fit/job.h"

/* The names of the tables and workbooks in the job's path, but for one path, which may be NULL.
   Leaves a mistake in the job's message. */
const char **FitListHistories(FitJob *job, const char *but, int *count);

/* A file's name without its ending. */
const char *FitStem(FitJob *job, const char *file);
/* The same, unless another of the files has that too. */
const char *FitShortName(FitJob *job, const char **files, int count, int own);

typedef struct FitSubfolder {
  const char *name;
  const struct FitSubfolder *earlier;
} FitSubfolder;

/* Makes of any name that of a visible folder which no earlier one has. earlier starts as NULL. */
const FitSubfolder *FitSubfolderAdd(FitJob *job, const FitSubfolder *earlier, const char *name);
