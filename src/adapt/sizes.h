/* The sizes that meet goals for the indicator with the fewest elements. */
#pragma once
#include "adapt/indicator.h"
#include "adapt/remesh/draft.h"

/* Sets the draft's sizes, so that each probe's error for each well is at most
   goals[probe][well]. Vertex v of the draft is the indicator's number[v]. */
PetscErrorCode ShaleSizesChoose(const ShaleIndicator *indicator, const double goals[],
                                const int32_t number[], double largest, ShaleDraft *draft);

/* About how many cells a draft has, once it is remeshed to its sizes. */
double ShaleSizesCountCells(const ShaleDraft *draft);
void ShaleSizesLimit(ShaleDraft *draft, const ShaleTensor *limit);
void ShaleSizesScale(ShaleDraft *draft, double factor);
