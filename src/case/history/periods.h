/* Turns a well's entries into periods without gaps, and finds the gas of each. */
#pragma once
#include "case/history/entries.h"

/* Afterwards each entry's rates are volumes, and its cumulative value holds at its end. */
bool ShalePeriodsMake(ShaleEntries *in);

/* Drops the empty periods at the end, and finds the first gas. */
void ShalePeriodsTrim(ShaleWellHistory *well);
