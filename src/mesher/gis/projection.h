/* Coordinate systems, through GDAL. A system is given as text: AUTHORITY:CODE, or WKT. */
#pragma once
#include "mesher/geometry/geometry.h"
#include "text/message.h"

/* What a system means for a map. */
typedef struct {
  char name[128], proj[400]; /* the second is its definition for PROJ */
  char *wkt;                 /* on one line; the caller frees it */
  bool geographic;
  double unit, z_unit; /* m; for degrees, about the length of one */
} SystemFacts;

/* Fails for a system that is unknown, or is no map's. */
bool SystemDescribe(const char *system, SystemFacts *facts, ShaleMessage *message);

/* A transverse Mercator in metres that is true to scale in the middle of a map. */
typedef struct {
  char *wkt;         /* the caller frees it */
  double distortion; /* of lengths there in the map's own system, as a fraction */
  bool outside;      /* the map is far from the area that its system is made for */
} LocalSystem;

bool SystemFindLocal(const char *system, const Point *points, int count, LocalSystem *local,
                     ShaleMessage *message);

/* Converts x and y. */
bool SystemConvert(const char *from, const char *to, Point *points, int count,
                   ShaleMessage *message);
