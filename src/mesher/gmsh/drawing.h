/* Points and straight edges in Gmsh's built-in kernel.

   Gmsh's surface mesher can take two separate pieces of one straight line for crossing, by
   rounding, and then silently leaves one out. So a drawing may be rough: each element of an edge is
   then a curve of its own, and all points are nudged off their lines while Gmsh works. */
#pragma once
#include "mesher/gmsh/engine.h"

#include <stdint.h>

typedef struct {
  int first, count;
} Curves;

typedef struct {
  Engine *engine;
  bool rough;
  Points points; /* where they belong, by their tag less 1 */
  int curves, status;
  uint64_t random;
  Tree obstacles; /* of some of the points */
} Drawing;

/* Returns the point's tag. Tags count from 1. */
int DrawPoint(Drawing *drawing, Point at);
Curves DrawEdge(Drawing *drawing, int from, int to);
/* The elements of later edges are halved until no point that is there now lies in the sphere around
   them, within a limit. They are then edges of the Delaunay mesh of these points. */
void DrawingAvoidPoints(Drawing *drawing);
/* Appends the curves to a list of tags, reversed and negative for a negative sense. */
void CurvesAppend(Curves curves, int sense, Indices *tags);

/* Meshes the model, and puts the points back where they belong. */
bool DrawingGenerate(Drawing *drawing);
void DrawingDestroy(Drawing *drawing);
