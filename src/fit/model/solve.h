/* Runs of the case on one group of ranks, through the simulator's library. */
#pragma once
#include "fit/model/case.h"

/* The ranks that share a run. Starts as zeros. */
typedef struct {
  MPI_Comm comm;
  PetscMPIInt rank;
  int count, number; /* of groups, and this one's */
  /* Of the last run, or NULL. The next takes over what still fits: the mesh, the two-grid's basis
     and the gas's table. */
  ShaleSimulation simulation;
} FitGroup;

/* Collective. Divides the job's ranks by -fit_ranks, or by the size of the case. */
PetscErrorCode FitGroupInit(const FitModel *model, FitGroup *group);
PetscErrorCode FitGroupClear(FitGroup *group);

/* The rest is collective on the group. */

/* Gives the group's simulation the case, at time 0. After a mistake there is no simulation. */
PetscErrorCode FitModelLoad(const FitModel *model, FitGroup *group, FitRunSpec spec,
                            const double standardised[], ShaleMessage *failure);
/* gas takes each well's gas in each row, at well * count + row. A run that fails leaves NaN there,
   and its reason in failure. */
PetscErrorCode FitModelSolve(const FitModel *model, FitGroup *group, FitRunSpec spec,
                             const double standardised[], double gas[], ShaleMessage *failure);
/* The derivatives of that gas by the parameters first, first + the count of groups, and so on to
   before end. Each takes its own place in slopes. */
PetscErrorCode FitModelDifferentiate(const FitModel *model, FitGroup *group, FitRunSpec spec,
                                     const double standardised[], const double gas[], int first,
                                     int end, double slopes[], ShaleMessage *failure);
/* Hands the last run's warnings to the job. */
PetscErrorCode FitModelWarn(const FitModel *model, const FitGroup *group);
