/* Reasons to doubt a run's results. */
#pragma once
#include "simulation/run.h"

/* Renews run->findings for the steps taken so far. It needs no other rank. */
void ShaleRunReview(ShaleRun *run);

/* The warnings about the case and then the findings, by number from 0; NULL after the last. */
const ShaleNotice *ShaleRunWarning(const ShaleRun *run, size_t number);
