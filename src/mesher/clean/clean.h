/* Turns traces into a planar graph that has no feature smaller than a tolerance. */
#pragma once
#include "mesher/clean/graph.h"

/* The least tolerance, over the domain's diagonal: Gmsh cannot resolve less. */
#define MIN_TOLERANCE 1e-7

typedef struct {
  double tolerance;
  double size;      /* of the elements on fractures */
  double max_edges; /* traces that all cross each other make very many */
} CleanSettings;

typedef struct {
  int clusters; /* of the traces as they were drawn; -1 if not counted */
  int thinned, merged, attached, walled, wedges;
  int attempts;
  ShaleMessage failure;    /* of the first one */
  Clusters drawn, cleaned; /* in 2D, within the domain */
  /* In 3D: */
  int shifted;
  double longest_shift;
  double area_inside; /* of the fractures as drawn, within the domain; 0 if not measured */
} Changes;

/* Also leaves each fracture's fate in the network. */
bool GraphClean(Graph *graph, const CleanSettings *settings, Changes *changes,
                ShaleMessage *message);

/* Removes points from traces that are drawn finer than the mesh. Returns how many. */
int GraphThin(Graph *graph, const CleanSettings *settings);
