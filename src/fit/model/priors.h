/* What is fitted by default, and what is assumed of the rest. docs/tasks/fit.md says why. */
#pragma once
#include "fit/model/parameters.h"

/* Each chooses the parameters, and leaves a mistake in the job's message. The first also adds the
   options that the symmetry element needs and the job lacks. */
bool FitPriorsOfElement(FitJob *job, FitParameters *parameters);
bool FitPriorsOfCase(FitJob *job, FitParameters *parameters);
