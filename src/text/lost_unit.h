/* A plain number is SI. One that no gas reservoir has is a field value that has lost its unit. */
#pragma once
#include "text/units.h"

/* What to tell the user of such a number; NULL if it is plausible. */
const char *ShaleLostUnit(ShaleDimension dimension, double value);
