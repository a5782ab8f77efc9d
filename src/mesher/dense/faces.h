/* Fractures in 3D as they lie in a box, and the segments in which two of them cross. */
#pragma once
#include "mesher/geometry/geometry.h"

/* A planar polygon cut down to the box. It has no corners if nothing is left. If the box cuts it
   into pieces, sides without width join them along the wall. */
typedef struct {
  Points corners;
  Point normal; /* of length 1 */
  Box box;
} Face;

/* The walls 2 * axis + (0 for low, 1 for high) that a point lies on exactly, one bit each. */
unsigned BoxWalls(const Box *box, Point point);

/* Moves corners that are nearly on a wall onto it, where that keeps the polygon planar. */
void PolygonSnapToWalls(Point *corners, int count, const Box *box, double tolerance);

/* Replaces the face's corners. Sides no longer than shortest are left out. */
void FaceSet(Face *face, const Point *corners, int count, const Box *box, double shortest);

/* Side s runs from corner s to corner s + 1. */
static inline Point FaceCorner(const Face *face, int corner)
{
  return face->corners.items[corner == face->corners.count ? 0 : corner];
}

static inline unsigned FaceSideWalls(const Face *face, int side, const Box *box)
{
  return BoxWalls(box, FaceCorner(face, side)) & BoxWalls(box, FaceCorner(face, side + 1));
}

/* The signed distance from the face's plane. */
static inline double FaceHeight(const Face *face, Point point)
{
  return Dot(face->normal, Subtract(point, face->corners.items[0]));
}

static inline double FaceArea(const Face *face)
{
  return Norm(PolygonNormal(face->corners.items, face->corners.count));
}

static inline bool FaceCovers(const Face *face, Point point)
{
  return PolygonCovers(face->corners.items, face->corners.count, face->normal, point);
}

/* Whether all corners of a face are within the tolerance of another one's plane. */
bool FaceLiesIn(const Face *face, const Face *other, double tolerance);

typedef struct {
  Point ends[2];
} Crossing;

typedef LIST(Crossing) Crossings;

/* Appends the segments that the two faces share, and returns how many. */
int FacesCross(const Face *first, const Face *second, Crossings *crossings);

/* Where along the first of two segments in a face the second one crosses it, or -1. */
double SegmentsCross(const Point first[2], const Point second[2], Point normal);
