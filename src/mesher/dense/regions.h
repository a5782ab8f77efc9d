/* The regions into which its wires divide one sheet. */
#pragma once
#include "mesher/dense/wireframe.h"

/* What lies at a place in a sheet. With -1 for both, nothing does. */
typedef struct {
  int source, wall;
} Cover;

/* A connected region with one cover. Its edges are numbered by the caller, and its vertices are the
   wireframe's plus 1. */
typedef struct {
  Cover cover;
  double area;
  Indices rim;             /* edges in order, negative where they are walked backwards */
  Indices loop_sizes;      /* how many of them each loop has; the outer one comes first */
  Indices edges, vertices; /* inside it */
} Patch;

typedef LIST(Patch) Patches;

typedef struct {
  const Wireframe *frame; /* welded */
  const int *edges;       /* a positive number for each of its wires */
  Cover (*cover)(void *context, Point point);
  void *context;
} Survey;

/* Appends the regions of the sheet with these wires that something covers. */
void RegionsFind(const Survey *survey, const Indices *wires, Patches *patches);
