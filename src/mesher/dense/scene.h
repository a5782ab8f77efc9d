/* A 3D network as faces in a box, with the near misses between them. A near miss is any small
   distance between parts that the mesh must keep apart: corners, rims, faces, walls, the segments
   where two faces cross, and the points where three do. Each one becomes a sliver, or fails Gmsh.
 */
#pragma once
#include "mesher/dense/faces.h"
#include "mesher/network/network.h"

typedef struct {
  Network *network;
  Box box;
  double tolerance; /* faces that are closer count as touching */
  Face *faces;      /* one for each fracture */
  Indices *near;    /* for each face, those that come within the margin */
  Indices *touched; /* and those that touched it at first, in the same order */
  int crossings;    /* pairs that touch */
  int contacts; /* of those, pairs that share a side or a plane, or of which one ends on the other
                 */
  int clusters;
  double area; /* of the fractures, within the box */
  bool broken; /* some face is */
} Scene;

/* Also snaps the network's corners to the walls, and notes the fractures' fates. */
Scene SceneCreate(Network *network, const Box *box, double tolerance, double margin);
void SceneDestroy(Scene *scene);
/* Takes the face from its fracture's points again. */
void SceneUpdate(Scene *scene, int face);

typedef struct {
  double distance;
  int fractures[3]; /* -1 for none */
  Point at;
} NearMiss;

typedef struct {
  double wanted; /* the distance below which a miss counts */
  double
      penalty; /* the sum of wanted / distance - 1; infinite if other faces touch than at first */
  NearMiss nearest;
} Misses;

Misses SceneMisses(const Scene *scene, int face, double wanted);
/* The nearest miss of all, if it is nearer than wanted. Distances up to ignored do not count. */
NearMiss SceneNearestMiss(const Scene *scene, double wanted, double ignored);
