/* GeoJSON: lines and multi-lines, alone or in features and collections. */
#include "mesher/read/geojson.h"

#include "mesher/read/names.h"

#include <jansson.h>
#include <stdio.h>
#include <string.h>

typedef struct {
  Network *network;
  const char *name;
  const ReadSettings *settings;
  ShaleMessage *message;
  bool found[ROLE_COUNT];
  /* Of the feature being read: */
  long feature;
  char set[256];
  double aperture, aperture_unit;
} Reader;

static bool Refuse(const Reader *reader, const char *cause)
{
  if (!reader->feature) return ShaleFail(reader->message, "%s: %s", reader->name, cause);
  return ShaleFail(reader->message, "%s, feature %ld: %s", reader->name, reader->feature, cause);
}

static bool ReadLine(Reader *reader, const json_t *line)
{
  const Fracture fracture = {.first = reader->network->points.count,
                             .aperture = reader->aperture,
                             .place = reader->feature,
                             .auxiliary = reader->settings->auxiliary};

  if (line && !json_is_array(line)) return Refuse(reader, "a line must be a list of positions");
  for (size_t i = 0; i < json_array_size(line); i++) {
    const json_t *x = json_array_get(json_array_get(line, i), 0);
    const json_t *y = json_array_get(json_array_get(line, i), 1);

    if (!json_is_number(x) || !json_is_number(y))
      return Refuse(reader, "a position must be a list of numbers, [x, y]");
    APPEND(reader->network->points, (Point){{json_number_value(x), json_number_value(y), 0}});
  }
  /* A feature without points counts as a trace without length, so that the report names it. */
  return NetworkAddRead(reader->network, reader->name, fracture, reader->set, reader->aperture_unit,
                        reader->message);
}

static bool ReadAperture(Reader *reader, const json_t *value, double unit)
{
  const char *text = json_string_value(value);

  reader->aperture_unit =
      reader->settings->aperture_unit > 0 ? reader->settings->aperture_unit : unit;
  if (isnan(reader->aperture_unit))
    return Refuse(reader, "the aperture's unit is not a known length; give -aperture_unit");
  if (json_is_number(value)) reader->aperture = json_number_value(value);
  else if (!json_is_null(value) && !(text && (!*text || ShaleTextNumber(text, &reader->aperture))))
    return Refuse(reader, "the aperture is not a number; mend it, or give -aperture_column none");
  return true;
}

static bool ReadProperties(Reader *reader, json_t *properties)
{
  const json_t *best[ROLE_COUNT] = {0};
  Meaning meanings[ROLE_COUNT] = {0};

  for (void *at = json_object_iter(properties); at; at = json_object_iter_next(properties, at)) {
    const Meaning meaning = NameMeaning(json_object_iter_key(at), reader->settings);

    reader->found[meaning.role] = true;
    if (best[meaning.role] && meaning.rank >= meanings[meaning.role].rank) continue;
    best[meaning.role] = json_object_iter_value(at);
    meanings[meaning.role] = meaning;
  }
  reader->set[0] = 0;
  reader->aperture = NAN;
  if (json_is_string(best[ROLE_SET]))
    (void)snprintf(reader->set, sizeof reader->set, "%s", json_string_value(best[ROLE_SET]));
  if (json_is_number(best[ROLE_SET]))
    (void)snprintf(reader->set, sizeof reader->set, "%.15g", json_number_value(best[ROLE_SET]));
  return !best[ROLE_APERTURE] ||
         ReadAperture(reader, best[ROLE_APERTURE], meanings[ROLE_APERTURE].unit);
}

static bool ReadObject(Reader *reader, const json_t *object);

static bool ReadEach(Reader *reader, const json_t *list, bool (*read)(Reader *, const json_t *))
{
  if (!json_is_array(list)) return Refuse(reader, "a collection or a multi-line lacks its list");
  for (size_t i = 0; i < json_array_size(list); i++)
    if (!read(reader, json_array_get(list, i))) return false;
  return true;
}

static bool ReadObject(Reader *reader, const json_t *object)
{
  const char *type = json_string_value(json_object_get(object, "type"));
  const json_t *coordinates = json_object_get(object, "coordinates");

  if (json_is_null(object)) return ReadLine(reader, NULL);
  if (!type) return Refuse(reader, "an object has no \"type\", so this is not GeoJSON");
  if (!strcmp(type, "FeatureCollection"))
    return ReadEach(reader, json_object_get(object, "features"), ReadObject);
  if (!strcmp(type, "Feature")) {
    reader->feature++;
    return ReadProperties(reader, json_object_get(object, "properties")) &&
           ReadObject(reader, json_object_get(object, "geometry"));
  }
  if (!reader->feature) reader->feature = 1;
  if (!strcmp(type, "GeometryCollection"))
    return ReadEach(reader, json_object_get(object, "geometries"), ReadObject);
  if (!strcmp(type, "MultiLineString")) return ReadEach(reader, coordinates, ReadLine);
  if (strcmp(type, "LineString") != 0)
    return Refuse(reader, "only LineString and MultiLineString are traces; export the lines alone");
  return coordinates ? ReadLine(reader, coordinates) : Refuse(reader, "a line has no coordinates");
}

/* EPSG keeps the codes from 4000 to 4999 mainly for geographic systems; a few projected ones
   among them are told by their large coordinates. */
static bool IsGeographic(const json_t *root, const Network *network)
{
  const json_t *properties = json_object_get(json_object_get(root, "crs"), "properties");
  const char *name = json_string_value(json_object_get(properties, "name"));
  const Box box = BoxAround(network->points.items, network->points.count, 0);

  if (!name || box.low.x[0] < -360 || box.high.x[0] > 360 || box.high.x[1] > 360) return false;
  const char *colon = strrchr(name, ':');
  const long code = colon ? strtol(colon + 1, NULL, 10) : 0;

  return strstr(name, "CRS84") || strstr(name, "CRS83") || (code >= 4000 && code < 5000);
}

bool NetworkParseGeoJson(Network *network, const char *name, const char *text,
                         const ReadSettings *settings, ShaleMessage *message)
{
  Reader reader = {network, name, settings, message, .aperture = NAN};
  json_error_t error;

  if (network->dimension == 3)
    return ShaleFail(message,
                     "%s: GeoJSON holds traces, but a 3D mesh needs polygons in a table; "
                     "give -domain four numbers for a 2D mesh",
                     name);
  json_t *root = json_loads(text, JSON_DECODE_INT_AS_REAL, &error);

  if (!root) return ShaleFail(message, "%s:%d: not JSON: %s", name, error.line, error.text);
  network->dimension = 2;
  network->layout = "GeoJSON";
  bool ok = ReadObject(&reader, root) &&
            (!reader.feature || NamesCheckFound(name, settings, reader.found, message));

  if (ok && !settings->unit_given && network->points.count && IsGeographic(root, network))
    ok = RefuseDegrees(name, "its \"crs\" says", message);
  json_decref(root);
  return ok;
}
