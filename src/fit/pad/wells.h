/* The wells of -pad: where they lie, and one clock for all. */
#pragma once
#include "fit/pad/pad.h"
#include "fit/report/result.h"
#include "fit/report/well_table.h"

typedef struct {
  FitResult *fit; /* on the well's own clock */
  const FitWellRow *row;
  double beyond; /* the -well_spacing that it was given, or NaN; for an outer well, to the next */
  double shift;  /* the pad's time at its time 0 */
  double start;  /* the pad's time at its first gas */
  int first_observation;
} FitPadMember;

typedef struct {
  FitJob *job;
  int count, first; /* the first is the well that starts first; the pad has its gas and rock */
  FitPadMember wells[FIT_MOST_PAD_WELLS]; /* by rising offset */
  int size;                               /* of each well's parameters */
  /* The steps of the pad's runs, and each well's pressure in them. The first seen ones cover all
     that is fitted. */
  FitSchedule steps;
  int seen;
} FitPadWells;

/* Checks the places in the pad's table. Leaves a mistake in the job's message. */
bool FitPadCheckTable(FitJob *job, const FitWellTable *table);
/* Keeps the -well_spacing of the well's options or data sheet, and replaces it in those options by
   the mean distance to its neighbours. */
void FitPadSetSpacing(FitJob *job, const FitWellTable *table, const char *path, FitPadMember *well,
                      ShaleArguments *arguments);

/* For wells with their prepared fit and their row. Leaves a mistake in the job's message. */
bool FitPadWellsFind(FitJob *job, int count, const FitPadMember wells[], FitPadWells *pad);
