/* The four local edits of a draft. Each keeps the features and leaves no cell inside out. */
#pragma once
#include "adapt/remesh/draft.h"

/* Edges outside this range of length in the metric are collapsed or split. */
#define SHALE_SHORT_EDGE 0.68
#define SHALE_LONG_EDGE 1.42

/* Puts a vertex at this fraction of the way from a to b, and returns it; -1 if ab is no edge. */
int32_t ShaleEditSplit(ShaleDraft *draft, int32_t a, int32_t b, double fraction);

/* The others return whether they did it. */

/* Merges one end of an edge into the other, unless that spoils the cells. */
bool ShaleEditCollapse(ShaleDraft *draft, int32_t a, int32_t b);
/* Connects the vertices around an edge without it, if that improves the worst cell. It tries only
   if that cell has the given quality, so that a sweep over the cells tries each edge once. */
bool ShaleEditSwap(ShaleDraft *draft, int32_t a, int32_t b, double worst);
/* Moves a vertex towards the middle of its neighbours, if that improves its cells. */
bool ShaleEditSmooth(ShaleDraft *draft, int32_t vertex);
