/* Holds a well's periods against the file that they came from, and says how it was read. */
#pragma once
#include "case/history/entries.h"

/* Warns, with the amounts, where the file's columns disagree or gas is unknown. Fails if the
   periods lack gas or dates that the file has. */
bool ShaleAudit(ShaleEntries *in);

/* The known gas of all periods. */
double ShaleWellGas(const ShaleWellHistory *well);

/* Adds two notes to lines: the well's periods, and its gas beside the file's own figures. */
void ShaleWellDescribe(const ShaleHistory *history, const ShaleWellHistory *well,
                       ShaleNotices *lines);
