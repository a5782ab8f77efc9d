/* The faces of a scene cut by each other and by the box: vertices and edges that all of them share.
   Which parts meet is decided once for each pair or triple, not by comparing coordinates. So this
   takes linear time, but needs a scene without exact contacts, as SceneSeparate leaves it. */
#pragma once
#include "mesher/dense/scene.h"
#include "mesher/network/wells.h"

typedef struct {
  int vertices[2];
} Link;

/* A wall or a face. Vertices and edges count from 1, as Gmsh's do. */
typedef struct {
  Indices rim;             /* edges; a face's are in order, and a wall's are not */
  Indices edges, vertices; /* inside it */
} Patch;

typedef struct {
  Points vertices;
  LIST(Link) edges;
  Patch *patches; /* the six walls, then one for each fracture */
  int patch_count;
} Arrangement;

/* False if rounding made two faces disagree on where they meet a third. */
bool ArrangementCreate(const Scene *scene, const WellPoints *wells, Arrangement *arrangement);
void ArrangementDestroy(Arrangement *arrangement);
