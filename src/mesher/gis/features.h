/* What GeoJSON, GIS layers and well-known text share: features with attributes, made of lines or of
   polygons in 3D. Each line or polygon is a fracture of its own. */
#pragma once
#include "mesher/read/names.h"

typedef struct {
  Reading *reading;
  bool found[ROLE_COUNT];
  NameList unused;
  /* Of the current feature: */
  Traits traits;
  int rank[ROLE_COUNT]; /* of the best attribute so far */
  char set[256];
  bool bad_aperture;
} Features;

void FeaturesNext(Features *features, long place);
/* The value is the number, or the text if that is NaN. An empty text stands for none. */
void FeaturesSetAttribute(Features *features, const char *name, Meaning meaning, const char *text,
                          double number);

/* Each adds the points appended since the last one. A feature without points is added as a line,
   so that the report names it. Ring 0 is a polygon's outline, and the others are its holes. */
bool FeaturesAddLine(Features *features, int count);
bool FeaturesAddRing(Features *features, int count, int ring, bool has_z);
/* Fails for points and the like. */
bool FeaturesRefuseType(const Features *features);

bool FeaturesFinish(const Features *features);
