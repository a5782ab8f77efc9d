/* How far into the rock a run can drain. */
#pragma once
#include "case/case.h"

/* The distance from the fractures, in m, beyond which a sealed wall does not change the wells'
   results. */
double ShaleDrainedDistance(const ShaleCase *description);
