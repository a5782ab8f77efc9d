/* One fit: its options, what it has to tell, and its memory. Every rank holds the same. */
#pragma once
#include "base/error.h"
#include "text/notices.h"
#include "text/options/arguments.h"
#include "text/options/table.h"
#include "text/text.h"

#define FIT_DAY 86400.0
#define FIT_YEAR (365.25 * FIT_DAY)
#define FIT_ATMOSPHERE 101325.0
#define FIT_FOOT 0.3048
#define FIT_PSI 6894.757293168361
#define FIT_NANODARCY (1e-16 / FIT_ATMOSPHERE)
#define FIT_MILLIDARCY_FOOT (1e6 * FIT_NANODARCY * FIT_FOOT)
#define FIT_SCF_PER_TON (SHALE_MOL_PER_SCF / 907.18474)
#define FIT_MSCF (1e3 * SHALE_MOL_PER_SCF)
#define FIT_P10_DEVIATIONS 1.2815515655 /* from the mean of a normal distribution */
#define FIT_DRY_GAS_YIELD 10            /* the most condensate of a dry gas, in barrels per MMscf */

typedef struct {
  MPI_Comm comm;
  PetscMPIInt rank, size;
  const char *path, *folder; /* the history, and where its results go */
  ShaleArguments arguments;  /* the user's, then the data sheet's and the assumed ones */
  ShaleNotices notices;
  ShaleMessage message; /* the first mistake */
  int lock;             /* of the folder, on the first rank */
  size_t block_count, block_capacity;
  void **blocks;
} FitJob;

void FitJobInit(MPI_Comm comm, const ShaleArguments *arguments, FitJob *job);
void FitJobClear(FitJob *job);
/* On the first rank, unless there is a mistake: makes the folder, and keeps other programs out of
   it until the job is cleared. */
void FitJobTakeFolder(FitJob *job);

/* Zeroed memory and formatted text, which last as long as the job. */
void *FitAllocate(FitJob *job, size_t count, size_t size);
char *FitFormat(FitJob *job, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Options are named with their dash. This finds the fit's own before the simulator's. */
const ShaleOption *FitOptionFind(const char *name);
/* NULL if the option is not given, or is "none". */
const char *FitText(FitJob *job, const char *name);
/* In SI. Without the option the fit's default, or else NaN. */
double FitNumber(FitJob *job, const char *name);
/* Reads a text as values of the option. Returns how many. */
int FitParse(FitJob *job, const char *name, const char *text, int capacity, double values[]);
/* Gives the option this value unless it has one, and returns whether it did. */
bool FitAssume(FitJob *job, const char *name, const char *value);

/* Warns of each given option in a list such as "-a|-b" that it has no effect, and says when. */
void FitWarnOfIdle(FitJob *job, const char *names, const char *when);

/* Whether the options give a mesh or a geometry, and not only a well's data. */
bool FitHasOwnCase(FitJob *job);
ShaleTextOptions FitTextOptions(FitJob *job);
/* Refuses wrong values and mistyped names of the fit's own options. */
void FitCheckOptions(FitJob *job);
