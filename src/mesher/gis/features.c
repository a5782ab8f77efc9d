#include "mesher/gis/features.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

void FeaturesNext(Features *features, long place)
{
  features->traits = NO_TRAITS(place);
  features->traits.set = features->set;
  features->set[0] = 0;
  features->bad_aperture = false;
  for (Role role = ROLE_NONE; role < ROLE_COUNT; role++) features->rank[role] = INT_MAX;
}

void FeaturesSetAttribute(Features *features, const char *name, Meaning meaning, const char *text,
                          double number)
{
  const Role role = meaning.role;
  const bool is_text = isnan(number) && !TextIsMissing(text);
  Measured measured = {number, meaning.unit};

  features->found[role] = true;
  if (role < ROLE_SET || role > ROLE_PERMEABILITY || meaning.rank >= features->rank[role]) {
    NameListAdd(&features->unused, name);
    return;
  }
  features->rank[role] = meaning.rank;
  if (role == ROLE_APERTURE) {
    features->bad_aperture = is_text && !MeasuredParse(text, SHALE_LENGTH, &measured);
    features->traits.aperture = measured;
  } else if (role == ROLE_PERMEABILITY) {
    if (is_text && !MeasuredParse(text, SHALE_PERMEABILITY, &measured)) measured.value = 0;
    features->traits.permeability = measured;
  } else if (isnan(number)) {
    (void)snprintf(features->set, sizeof features->set, "%s", text);
  } else {
    (void)snprintf(features->set, sizeof features->set, "%.15g", number);
  }
}

static bool AddShape(Features *features, int count, int dimension)
{
  Reading *reading = features->reading;
  Points *points = &reading->network->points;

  if (features->bad_aperture)
    return ReadingFail(reading, features->traits.place,
                       "the aperture is not a number; mend it, or give -aperture_column none");
  if (count && reading->network->dimension == 5 - dimension &&
      points->count - count > reading->first_point)
    return ReadingFail(reading, features->traits.place,
                       "the file has both lines and polygons; export one kind alone");
  if (count && !ReadingSetDimension(reading, dimension)) return false;
  for (int i = points->count - count; i < points->count && dimension == 2; i++)
    points->items[i].x[2] = 0;
  return ReadingAdd(reading, &features->traits);
}

bool FeaturesAddLine(Features *features, int count)
{
  return AddShape(features, count, 2);
}

bool FeaturesAddRing(Features *features, int count, int ring, bool has_z)
{
  const Reading *reading = features->reading;

  if (reading->settings->layout == LAYOUT_POLYLINES || reading->settings->outline || !count)
    return AddShape(features, count, 2);
  if (!has_z || reading->network->dimension == 2) return FeaturesRefuseType(features);
  if (ring)
    return ReadingFail(reading, features->traits.place,
                       "the polygon has a hole; split it into polygons without one");
  return AddShape(features, count, 3);
}

bool FeaturesRefuseType(const Features *features)
{
  return ReadingFail(features->reading, features->traits.place,
                     "only LineString and MultiLineString are traces, and only polygons with z are "
                     "fractures in 3D; export those alone, or give -layout polylines to take the "
                     "outlines of polygons as traces");
}

bool FeaturesFinish(const Features *features)
{
  const Reading *reading = features->reading;

  if (!reading->network->dimension) reading->network->dimension = 2;
  if (features->unused.text[0])
    READING_NOTE(reading, "attributes not used: %s", features->unused.text);
  for (const char *name = features->unused.text; *name; name += strspn(name, ", ")) {
    char one[128];

    (void)snprintf(one, sizeof one, "%.*s", (int)strcspn(name, ","), name);
    NameDoubtUnit(reading, one, features->found);
    name += strcspn(name, ",");
  }
  return !features->traits.place || NamesCheckFound(reading, features->found);
}
