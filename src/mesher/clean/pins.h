/* Vertices for the wells of a 2D network. */
#pragma once
#include "mesher/clean/graph.h"

/* Puts a pinned vertex where a well's path crosses or ends on a fracture of the planar graph, and
   at the place on a fracture that is nearest to a point well. Adds these to the network's wells. */
void GraphPinWells(Graph *graph, double tolerance);

/* Lists the point wells that are clear of the cleaned graph's edges as its loose points. */
void GraphAddLooseWells(Graph *graph, double tolerance);
