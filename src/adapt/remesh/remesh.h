/* Edits a draft until its edges have about the sizes that its vertices ask for. */
#pragma once
#include "adapt/remesh/draft.h"

typedef struct {
  int32_t a, b;
  double length; /* in the metric */
} ShaleEdge;

typedef struct {
  size_t count, room;
  ShaleEdge *items;
} ShaleEdges;

/* Replaces the list with the edges that have an end edited in this pass or a later one. */
void ShaleRemeshListEdges(ShaleDraft *draft, int32_t since, ShaleEdges *edges);

/* Lowers sizes, so that none exceeds a neighbour's by more than growth times their distance. */
void ShaleRemeshGrade(ShaleDraft *draft, const ShaleEdges *edges, double growth);

/* Splits no more edges once there are this many cells. */
void ShaleRemesh(ShaleDraft *draft, double most_cells);
