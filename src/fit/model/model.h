/* What the fit learns of its case before the first run. */
#pragma once
#include "fit/model/solve.h"

/* Collective. Checks the case, and finds each series' well in it. */
PetscErrorCode FitModelInit(FitJob *job, const FitRecords *records, FitModel *model);
/* Collective. Meshes a case that has geometry options once, for this run, unless one of them is
   fitted. Differences between runs are then not those between meshes. */
PetscErrorCode FitModelFreezeMesh(FitModel *model, FitRunSpec spec);

/* m(p) = 2 integral of p / (mu Z) dp */
double FitModelPseudoPressure(const FitModel *model, double pressure);
