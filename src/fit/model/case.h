/* The case that is fitted, and a run of it as the simulator's input. */
#pragma once
#include "fit/history/history.h"
#include "fit/model/parameters.h"

#include <shaleflow.h>

enum { FIT_PSEUDO_PRESSURES = 200 };

typedef struct {
  FitJob *job;
  bool element; /* the symmetry element, and not the user's own case */
  FitParameters parameters;
  /* A mesh is made once from the geometry options and saved. Then it takes their place. */
  const char *mesh_to_save, *saved_mesh;
  uint64_t key; /* of the options and the files that they name */
  int well_count;
  const char **names; /* of the wells that have a history */
  PetscInt *wells;    /* their numbers in the case */
  double initial_pressure;
  double first_used;                                /* the end of the first period that is fitted */
  double pseudo_pressure[FIT_PSEUDO_PRESSURES + 1]; /* Pa / s, from 0 to the initial pressure */
} FitModel;

/* A run to the end of the first count rows of a schedule. A coarse one takes one step a row, and
   the element's coarse mesh. */
typedef struct {
  const FitSchedule *schedule;
  int count;
  bool coarse;
} FitRunSpec;

/* Fills an empty input. A run without a schedule leaves out the controls and the steps. */
PetscErrorCode FitCaseFill(const FitModel *model, FitRunSpec spec, const double standardised[],
                           ShaleInput input);
/* Writes STEM.opts, STEM_schedule.csv and, for the element, STEM.msh. */
bool FitCaseWrite(const FitModel *model, FitRunSpec spec, const double standardised[],
                  const char *stem, ShaleMessage *message);

/* Makes a call into the library whose error becomes a message, and is not printed. */
#define FitTry(call, message)                                                                      \
  FitKeepError(PetscPushErrorHandler(PetscReturnErrorHandler, NULL) ? PETSC_ERR_PLIB : (call),     \
               message)
bool FitKeepError(PetscErrorCode code, ShaleMessage *message);
