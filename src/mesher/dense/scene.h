/* A 3D network as faces in a box, with the near misses between them. A near miss is any small
   distance between parts that the mesh must keep apart: corners, rims, faces, walls, the segments
   where two faces cross, and the points where three do. Each one becomes a sliver, or fails Gmsh.
 */
#pragma once
#include "mesher/dense/faces.h"
#include "mesher/geometry/outline.h"
#include "mesher/network/network.h"

typedef struct {
  Network *network;
  const Outline *outline;
  Box box;          /* the domain, or one that is wider than the outline */
  double tolerance; /* faces that are closer count as touching */
  int count;
  Face *faces;      /* one for each fracture, then one for each side of the outline */
  Indices *near;    /* for each face, those that come within the margin */
  Indices *touched; /* and those that touched it at first, in the same order */
  bool *abutting;   /* it shares a side or a plane with another, or one ends on the other */
  int crossings;    /* pairs that touch */
  /* Of the fractures within the box: */
  int clusters;
  double area;
} Scene;

/* Also snaps the network's corners to the walls, and notes the fractures' fates. */
Scene SceneCreate(Network *network, const Box *domain, const Outline *outline, double tolerance,
                  double margin);
void SceneDestroy(Scene *scene);
/* Takes the face from its fracture's points again. */
void SceneUpdate(Scene *scene, int face);

typedef struct {
  double distance;
  int fractures[3]; /* -1 for none */
  Point at;
} NearMiss;

/* penalty is the sum of (wanted / distance - 1) over a face's near misses. It is infinite if the
 * face no longer touches the same faces as in the input. */
typedef struct {
  double wanted; /* the distance below which a miss counts */
  double penalty;
  NearMiss nearest;
} Misses;

/* Parts that meet exactly are no miss. */
Misses SceneMisses(const Scene *scene, int face, double wanted);
/* The nearest miss of all that is narrower than wanted, and wider than ignored. */
NearMiss SceneNearestMiss(const Scene *scene, double wanted, double ignored);
