/* Rows of one well and one period: zones and products are summed, and repeats dropped. */
#pragma once
#include "case/history/entries.h"

/* Sorts the entries by time, and leaves one for each period. */
bool ShaleEntriesMerge(ShaleEntries *in);
