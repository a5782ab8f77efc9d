/* A domain that is a polygon with holes; in 3D, its plan. Without sides, the domain is a box. */
#pragma once
#include "mesher/geometry/tree.h"
#include "text/message.h"

typedef struct {
  Point ends[2];
  int wall; /* the group that it belongs to */
  int ring; /* 0 for the outer one, then the holes */
} Side;

typedef LIST(Side) Sides;

typedef struct {
  char text[104];
} WallLabel;

typedef struct {
  Sides sides; /* ring by ring, each starting where the one before it ends */
  int ring_count;
  LIST(WallLabel) walls;
  Box box;
  double area;
  Tree tree;
} Outline;

/* The number of the wall with this name, which is added if it is new. */
int OutlineWall(Outline *outline, const char *name);

/* Joins sides, given in any order and direction, into rings. A side whose wall is -1 gets the wall
   "outline" or "holes". Fails unless they form one polygon whose rings do not touch. */
bool OutlineJoin(Outline *outline, const Sides *loose, ShaleMessage *message);
void OutlineMove(Outline *outline, Point shift);
void OutlineDestroy(Outline *outline);

/* These ignore z. For a point on a side, the answer of the first is either. */
bool OutlineContains(const Outline *outline, Point point);
double OutlineDistance(const Outline *outline, int side, Point point);
/* The nearest side closer than reach, other than the one given as except; -1 for none. */
int OutlineNearest(const Outline *outline, Point point, double reach, int except);
/* The nearest point of a side, with the same z. */
Point OutlineFoot(const Outline *outline, int side, Point point);
