/* The element size at a point: small at given shapes, and growing with the distance from them. */
#pragma once
#include "mesher/clean/graph.h"

typedef struct {
  int first, count; /* in the layer's points */
  double size;
} SizeSource;

typedef struct {
  double growth; /* size gained per unit of distance */
  Points points;
  LIST(SizeSource) sources;
  Tree tree;
  double *smallest; /* by node of the tree */
} SizeLayer;

typedef struct {
  double largest;
  SizeLayer fractures, gaps;
} Sizing;

typedef struct {
  double matrix, fracture, well, tip, line;
  double least; /* in narrow gaps between traces */
  double growth;
} Sizes;

Sizing SizingCreate(const Network *network, const Sizes *sizes);
void SizingDestroy(Sizing *sizing);
/* Refines where edges are short or close together, which would otherwise make slivers.
   False if that would take more than so many elements. */
bool SizingAddGaps(Sizing *sizing, const Graph *graph, double least, double max_elements);
double SizingAt(const Sizing *sizing, Point point);
/* About how many cells the mesh will have, before any refinement at short edges and gaps. */
double SizingEstimate(const Sizing *sizing, const Box *domain, int dimension);
