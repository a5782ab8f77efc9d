/* The range of a sum over wells whose errors are correlated. */
#pragma once
#include "fit/forecast/fan.h"

/* The correlation between the forecast errors of two wells of one group, and of any other two.
   make study-fit estimates them from blind forecasts, for one pad and for one formation. */
#define FIT_GROUP_CORRELATION 0.5
#define FIT_FIELD_CORRELATION 0.2

/* group[i] numbers the group of well i, or is negative if it has none. The wells of a group must
   follow each other. */
FitRange FitTotal(int count, const FitRange wells[], const int group[]);
