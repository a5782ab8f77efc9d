/* Points, boxes, segments and planar polygons. In 2D, z is zero. */
#pragma once
#include "mesher/list.h"

#include <math.h>

typedef struct {
  double x[3];
} Point;

typedef struct {
  Point low, high;
} Box;

typedef LIST(Point) Points;

#define EMPTY_BOX ((Box){{{INFINITY, INFINITY, INFINITY}}, {{-INFINITY, -INFINITY, -INFINITY}}})
#define DEGREE (M_PI / 180)

/* a + factor * b */
static inline Point Add(Point a, double factor, Point b)
{
  return (Point){{a.x[0] + factor * b.x[0], a.x[1] + factor * b.x[1], a.x[2] + factor * b.x[2]}};
}

static inline Point Subtract(Point a, Point b)
{
  return Add(a, -1, b);
}

static inline Point Scale(double factor, Point a)
{
  return Add((Point){{0}}, factor, a);
}

static inline Point Between(Point a, Point b, double share)
{
  return Add(a, share, Subtract(b, a));
}

static inline double Dot(Point a, Point b)
{
  return a.x[0] * b.x[0] + a.x[1] * b.x[1] + a.x[2] * b.x[2];
}

static inline Point Cross(Point a, Point b)
{
  return (Point){{a.x[1] * b.x[2] - a.x[2] * b.x[1], a.x[2] * b.x[0] - a.x[0] * b.x[2],
                  a.x[0] * b.x[1] - a.x[1] * b.x[0]}};
}

static inline double Norm(Point a)
{
  return sqrt(Dot(a, a));
}

static inline double Distance(Point a, Point b)
{
  return Norm(Subtract(a, b));
}

static inline double Angle(Point a, Point b)
{
  return atan2(Norm(Cross(a, b)), Dot(a, b));
}

/* The smallest box that holds the points, widened by a margin. */
Box BoxAround(const Point *points, int count, double margin);
Box BoxJoin(Box a, Box b);
bool BoxesMeet(const Box *a, const Box *b);
double BoxDistance(const Box *box, Point point);
double BoxMeasure(const Box *box, int dimension);
double BoxShortestSide(const Box *box, int dimension);

/* How far from a to b, between 0 and 1, the segment comes nearest to the point. */
double SegmentShare(Point a, Point b, Point point);
double SegmentDistance(Point a, Point b, Point point);
/* Cuts a segment in the plane down to the box. False if it misses the box. */
bool SegmentClip(const Box *box, Point ends[2]);

double PolylineLength(const Point *points, int count);

/* The normal whose length is the polygon's area. */
Point PolygonNormal(const Point *corners, int count);
/* The largest distance of a corner from the polygon's mean plane, over the polygon's size. */
double PolygonWarp(const Point *corners, int count);
void PolygonFlatten(Point *corners, int count);
bool PolygonCrossesItself(const Point *corners, int count);
/* Whether the point's foot on the polygon's plane is inside it. */
bool PolygonCovers(const Point *corners, int count, Point normal, Point point);

/* A shape is one point, a segment, or a planar polygon. */
double ShapeDistance(const Point *corners, int count, Point point);
/* The point of a polygon that is nearest to the given one. */
Point ShapeFoot(const Point *corners, int count, Point point);
