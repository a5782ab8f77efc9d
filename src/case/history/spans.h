/* A row has one time. This finds the period that it stands for. */
#pragma once
#include "case/history/entries.h"

/* Sets each entry's start and end, and the well's meaning. Drops subtotals. The first entry may get
   no length, if it only opens the count. */
bool ShaleSpansFind(ShaleEntries *in);

/* The role that the well's gas comes from: the table's, unless the well has no value in it. */
ShaleRole ShaleLeadingRole(const ShaleEntries *in);
