#include "mesher/gis/geojson.h"

#include "mesher/gis/features.h"

#include <jansson.h>
#include <stdio.h>
#include <string.h>

bool GeoJsonDetect(const char *text)
{
  return text[strspn(text, " \t\n")] == '{' || strstr(text, "\"coordinates\":");
}

static bool Refuse(const Features *features, const char *cause)
{
  return ReadingFail(features->reading, features->traits.place, "%s", cause);
}

static bool ReadPositions(const Features *features, const json_t *line, bool *has_z)
{
  *has_z = true;
  if (!json_is_array(line)) return Refuse(features, "a line must be a list of positions");
  for (size_t i = 0; i < json_array_size(line); i++) {
    const json_t *position = json_array_get(line, i);
    const json_t *x = json_array_get(position, 0), *y = json_array_get(position, 1),
                 *z = json_array_get(position, 2);

    if (!json_is_number(x) || !json_is_number(y))
      return Refuse(features, "a position must be a list of numbers, [x, y]");
    *has_z = *has_z && json_is_number(z);
    APPEND(features->reading->network->points,
           (Point){{json_number_value(x), json_number_value(y), json_number_value(z)}});
  }
  return true;
}

static bool ReadLine(Features *features, const json_t *line)
{
  bool has_z;

  return ReadPositions(features, line, &has_z) &&
         FeaturesAddLine(features, (int)json_array_size(line));
}

static bool ReadPolygon(Features *features, const json_t *rings)
{
  if (!json_is_array(rings)) return Refuse(features, "a polygon must be a list of rings");
  for (size_t r = 0; r < json_array_size(rings); r++) {
    const json_t *ring = json_array_get(rings, r);
    bool has_z;

    if (!ReadPositions(features, ring, &has_z) ||
        !FeaturesAddRing(features, (int)json_array_size(ring), (int)r, has_z))
      return false;
  }
  return true;
}

static void ReadProperties(Features *features, json_t *properties)
{
  for (void *at = json_object_iter(properties); at; at = json_object_iter_next(properties, at)) {
    const char *name = json_object_iter_key(at);
    const json_t *value = json_object_iter_value(at);
    const Meaning meaning = NameMeaning(name, features->reading->settings);
    const char *other = json_is_null(value) || meaning.role == ROLE_SET ? "" : "no number";

    FeaturesSetAttribute(features, name, meaning,
                         json_is_string(value) ? json_string_value(value) : other,
                         json_is_number(value) ? json_number_value(value) : NAN);
  }
}

static bool ReadEach(Features *features, const json_t *list,
                     bool (*read)(Features *, const json_t *))
{
  if (!json_is_array(list)) return Refuse(features, "a collection or a multi-line lacks its list");
  for (size_t i = 0; i < json_array_size(list); i++)
    if (!read(features, json_array_get(list, i))) return false;
  return true;
}

static bool ReadObject(Features *features, const json_t *object)
{
  const char *type = json_string_value(json_object_get(object, "type"));
  const json_t *coordinates = json_object_get(object, "coordinates");

  if (json_is_null(object)) return FeaturesAddLine(features, 0);
  if (!type && json_object_get(object, "geometryType"))
    return Refuse(features, "this is Esri's JSON; export it as GeoJSON or as a shapefile");
  if (!type) return Refuse(features, "an object has no \"type\", so this is not GeoJSON");
  if (!strcmp(type, "FeatureCollection"))
    return ReadEach(features, json_object_get(object, "features"), ReadObject);
  if (!strcmp(type, "Feature")) {
    FeaturesNext(features, features->traits.place + 1);
    ReadProperties(features, json_object_get(object, "properties"));
    return ReadObject(features, json_object_get(object, "geometry"));
  }
  if (!features->traits.place) FeaturesNext(features, 1);
  if (!strcmp(type, "GeometryCollection"))
    return ReadEach(features, json_object_get(object, "geometries"), ReadObject);
  if (!strcmp(type, "MultiLineString")) return ReadEach(features, coordinates, ReadLine);
  if (!strcmp(type, "MultiPolygon")) return ReadEach(features, coordinates, ReadPolygon);
  if (!strcmp(type, "Polygon")) return ReadPolygon(features, coordinates);
  if (strcmp(type, "LineString") != 0) return FeaturesRefuseType(features);
  return coordinates ? ReadLine(features, coordinates)
                     : Refuse(features, "a line has no coordinates");
}

/* The member "crs" of the format's first edition names a system, gives its EPSG code, or links to
   it. Of a link only the text counts. */
static void ReadSystem(Reading *reading, const json_t *root)
{
  const json_t *properties = json_object_get(json_object_get(root, "crs"), "properties");
  const char *name = json_string_value(json_object_get(properties, "name"));
  const json_t *code = json_object_get(properties, "code");
  char text[64];

  reading->crs_origin = CRS_OF_GEOJSON;
  if (!name) name = json_string_value(json_object_get(properties, "href"));
  if (!name) name = json_string_value(json_object_get(root, "crs"));
  if (json_is_string(code)) (void)snprintf(text, sizeof text, "EPSG:%s", json_string_value(code));
  else (void)snprintf(text, sizeof text, "EPSG:%.0f", json_number_value(code));
  if (name || code) reading->crs = CopyText(name ? name : text);
}

bool GeoJsonParse(Reading *reading, const char *text)
{
  Features features = {.reading = reading};
  json_error_t error;
  json_t *root = json_loads(text, JSON_DECODE_INT_AS_REAL, &error);

  if (!root) return ReadingFail(reading, error.line, "not JSON: %s", error.text);
  reading->layout = "GeoJSON";
  reading->place_name = "feature";
  FeaturesNext(&features, 0);
  ReadSystem(reading, root);
  const bool ok = ReadObject(&features, root) && FeaturesFinish(&features);

  json_decref(root);
  return ok;
}
