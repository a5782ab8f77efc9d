/* The faces of a scene cut by each other and by the walls, into plane patches that share their
   vertices and edges. Parts that are within a tolerance of each other are joined. */
#pragma once
#include "mesher/dense/regions.h"
#include "mesher/dense/scene.h"
#include "mesher/network/wells.h"

typedef struct {
  int vertices[2];
} Link;

/* Vertices and edges count from 1, as Gmsh's do. Some may be in no patch. */
typedef struct {
  Points vertices;
  LIST(Link) edges;
  Patches patches;
} Arrangement;

/* Also notes the fractures' fates. False if the joining does not settle. */
bool ArrangementCreate(const Scene *scene, const WellPoints *wells, double tolerance,
                       Arrangement *arrangement);
void ArrangementDestroy(Arrangement *arrangement);

/* The area of the fractures, and how many connected clusters they form. */
double ArrangementMeasure(const Arrangement *arrangement, const Network *network, int *clusters);
