/* bin/shaleflow-plan: from a fit to a comparison of spacings and delays. */
#pragma once
#include "fit/job.h"

/* Collective. */
PetscErrorCode PlanMake(FitJob *job, bool quiet);
