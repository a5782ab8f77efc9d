#include "mesher/gis/crs.h"

#include "mesher/gis/projection.h"
#include "text/feet.h"

#include <string.h>
#include <strings.h>

/* A system that stretches lengths by more is replaced. UTM and State Plane stay far below this,
   and Web Mercator is above it even on the equator. */
#define MAX_DISTORTION 0.005
/* No reservoir is this wide, in m. */
#define WIDE_MAP 3e5

bool RefuseDegrees(const char *name, const char *evidence, ShaleMessage *message)
{
  return ShaleFail(message,
                   "%s: %s longitude and latitude, and a degree is not a length; name their "
                   "system, as in -crs EPSG:4326, to have the map projected",
                   name, evidence);
}

static bool FitsGlobe(const Box *box)
{
  return box->low.x[0] >= -180 && box->high.x[0] <= 360 && box->low.x[1] >= -90 &&
         box->high.x[1] <= 90;
}

static double PlanSize(const Box *box)
{
  return hypot(box->high.x[0] - box->low.x[0], box->high.x[1] - box->low.x[1]);
}

/* How many of its own sizes a box lies from the origin, in plan. */
static double Remoteness(const Box *box)
{
  const Point centre = Between(box->low, box->high, 0.5);

  return hypot(centre.x[0], centre.x[1]) / PlanSize(box);
}

bool LooksLikeDegrees(const Box *box)
{
  const Point centre = Between(box->low, box->high, 0.5);

  return box->low.x[0] >= -180 && box->high.x[0] <= 360 && fabs(centre.x[1]) <= 180 &&
         fmin(fabs(centre.x[0]), fabs(centre.x[1])) <= 90 && PlanSize(box) < 5 &&
         Norm(centre) > 5 && Remoteness(box) > 8;
}

static bool PlansMeet(Box a, const Box *b)
{
  a.low.x[2] = -INFINITY;
  a.high.x[2] = INFINITY;
  return BoxesMeet(&a, b);
}

bool CrsFollowMap(const Network *network, Point *points, int count, bool *converted,
                  ShaleMessage *message)
{
  const MapSystem *map = &network->map;
  const Box box = BoxAround(points, count, 0);

  /* A map in metres around the origin also covers its own place in degrees; then the size tells. */
  *converted = map->file && PlansMeet(box, &map->file_box) &&
               (!PlansMeet(box, &map->mesh_box) ||
                PlanSize(&box) < sqrt(PlanSize(&map->file_box) * PlanSize(&map->mesh_box)));
  return !*converted || SystemConvert(map->file, map->mesh, points, count, message);
}

/* The points of one file, and the system that they are in. */
typedef struct {
  Reading *reading;
  Point *points;
  int count;
  Box box;
  SystemFacts facts;
} Map;

static bool Project(const Map *map, const char *target, const char *option)
{
  Reading *reading = map->reading;
  MapSystem *system = &reading->network->map;
  SystemFacts to;
  ShaleMessage cause = {0};

  if (!SystemDescribe(target, &to, &cause))
    return ShaleFail(reading->message, "%s: %s", option, cause.text);
  if (!system->mesh) system->mesh = CopyText(to.wkt);
  free(to.wkt);
  if (to.geographic)
    return ShaleFail(reading->message, "%s: %s is in degrees; name a projected system", option,
                     to.name);
  if (reading->from_centres && (map->facts.geographic || !reading->settings->target_crs ||
                                fabs(map->facts.unit / to.unit - 1) > 1e-5))
    return ReadingFail(reading, 0,
                       "fractures given by their centres need coordinates that are "
                       "lengths, and those of %s are not; project the centres first",
                       map->facts.name);
  if (!SystemConvert(map->facts.wkt, system->mesh, map->points, map->count, &cause))
    return ReadingFail(reading, 0, "%s", cause.text);
  for (int i = 0; i < map->count; i++) map->points[i].x[2] *= map->facts.z_unit / to.unit;
  for (int d = 0; d < 3; d++)
    reading->rounding.x[d] *= (d < 2 ? map->facts.unit : map->facts.z_unit) / to.unit;
  for (int f = 0; f < reading->values.count && !map->facts.geographic; f++)
    if (reading->values.items[f].aperture.unit == 0 && map->facts.unit != to.unit)
      reading->values.items[f].aperture.unit = map->facts.unit;
  if (reading->settings->auxiliary) return true;
  system->file = CopyText(map->facts.wkt);
  system->file_box = map->box;
  system->mesh_box = BoxAround(map->points, map->count, 0);
  reading->network->length_unit = to.unit;
  READING_NOTE(reading, "projected from %s to %s (%s)", map->facts.name, to.name, to.proj);
  if (PlanSize(&system->mesh_box) * to.unit > WIDE_MAP)
    READING_WARN(reading, "crs_doubtful",
                 "the map is %.0f km across; if its numbers are not in %s, give -crs none",
                 PlanSize(&system->mesh_box) * to.unit / 1e3, map->facts.name);
  return true;
}

/* The numbers stay as they are. */
static bool Keep(const Map *map)
{
  Reading *reading = map->reading;
  const SystemFacts *facts = &map->facts;

  if (reading->converted_lengths && facts->unit != 1 && reading->network->length_unit == 0)
    return ReadingFail(reading, 0,
                       "some of its lengths have a unit of their own; give that of %s "
                       "with -length_unit %.10g",
                       facts->name, facts->unit);
  if (facts->unit != 1 && !ReadingSetUnit(reading, facts->unit)) return false;
  /* A header's "ft" is the system's foot. */
  if (!reading->settings->auxiliary)
    reading->network->length_unit *= ShaleFootFactor(reading->network->length_unit, facts->unit);
  for (int i = 0; i < map->count; i++) map->points[i].x[2] *= facts->z_unit / facts->unit;
  reading->rounding.x[2] *= facts->z_unit / facts->unit;
  reading->network->map.mesh = CopyText(facts->wkt);
  READING_NOTE(reading, "its coordinate system is %s, in units of %.10g m", facts->name,
               facts->unit);
  return true;
}

/* The user's wells are in this system, so it is kept even where it is a poor one. */
static bool CheckTarget(const Map *map)
{
  const Reading *reading = map->reading;
  LocalSystem local;

  if (!SystemFindLocal(reading->network->map.mesh, map->points, map->count, &local,
                       reading->message))
    return false;
  if (local.distortion > MAX_DISTORTION)
    READING_WARN(reading, "crs_distorts",
                 "-target_crs changes lengths here by %.2g %%, and the results with them; name a "
                 "system that is made for this place, such as its UTM zone",
                 100 * local.distortion);
  else if (local.outside)
    READING_WARN(reading, "crs_doubtful", "the map lies far outside the area that %s is made for",
                 "-target_crs");
  free(local.wkt);
  return true;
}

static bool KeepOrProject(const Map *map)
{
  Reading *reading = map->reading;
  const char *target = reading->settings->target_crs;
  LocalSystem local;

  if (reading->network->map.mesh) return Project(map, reading->network->map.mesh, "-auxiliary");
  if (reading->settings->auxiliary)
    return map->facts.geographic
               ? ReadingFail(reading, 0,
                             "it is in degrees, and the fractures have "
                             "no coordinate system; give theirs with -crs")
               : ReadingSetUnit(reading, map->facts.unit == 1 ? 0 : map->facts.unit);
  if (target) return Project(map, target, "-target_crs") && CheckTarget(map);
  if (!SystemFindLocal(map->facts.wkt, map->points, map->count, &local, reading->message))
    return false;
  if (local.outside)
    READING_WARN(reading, "crs_doubtful",
                 "its points lie far outside the area of %s; if they are in another system, "
                 "give -crs",
                 map->facts.name);
  const bool project =
      map->facts.geographic || (!local.outside && local.distortion > MAX_DISTORTION);
  const bool ok = project ? Project(map, local.wkt ? local.wkt : "", reading->name) : Keep(map);

  free(local.wkt);
  return ok;
}

/* Weighs the system against the numbers, and against a unit from the user or from a header. */
static bool ApplyKnown(const Map *map)
{
  const Reading *reading = map->reading;
  const SystemFacts *facts = &map->facts;
  const double unit = reading->settings->auxiliary ? 0 : reading->network->length_unit;
  const Box globe = {{{-360, -360, -INFINITY}}, {{360, 360, INFINITY}}};

  /* Programs label a drawing in local coordinates with their default system. */
  if (facts->geographic && !reading->settings->crs &&
      BoxDistance(&globe, map->box.low) + BoxDistance(&globe, map->box.high) > 0) {
    READING_WARN(reading, "crs_doubtful",
                 "its numbers cannot be degrees of %s, so they are taken as lengths; -crs "
                 "names their true system",
                 facts->name);
    return true;
  }
  if (unit > 0 && (facts->geographic || fabs(unit / facts->unit - 1) > 1e-5)) {
    if (reading->crs_origin != CRS_OF_GEOJSON || reading->settings->crs)
      return ReadingFail(reading, 0,
                         "%s is not in units of %g m; leave out -length_unit, or give "
                         "-crs none to ignore the system",
                         facts->name, unit);
    READING_WARN(reading, "crs_doubtful", "-length_unit overrules its coordinate system, %s",
                 facts->name);
    return true;
  }
  if (facts->geographic && !FitsGlobe(&map->box))
    return ReadingFail(reading, 0,
                       "its numbers are not longitude and latitude, in that order, as %s "
                       "needs; mend the columns, or give another -crs",
                       facts->name);
  return KeepOrProject(map);
}

/* Without GDAL, or for a name that it does not know. GeoJSON is then read as it stands, unless its
   system is a common one whose numbers are no lengths. */
static bool ApplyUnknown(const Map *map, const char *system, const char *cause)
{
  const Reading *reading = map->reading;
  const char *colon = strrchr(system, ':');
  const long code = colon ? strtol(colon + 1, NULL, 10) : 0;
  const bool degrees =
      (strstr(system, "CRS8") || (code >= 4000 && code < 5000)) && FitsGlobe(&map->box);

  if (reading->settings->crs) return ShaleFail(reading->message, "-crs: %s", cause);
  if (reading->settings->unit_given) return true;
  if (degrees || code == 3857 || code == 900913 || code == 102100)
    return ReadingFail(reading, 0, "%s must be projected, but %s",
                       degrees ? "longitude and latitude" : "Web Mercator", cause);
  READING_WARN(reading, "unit_guessed",
               "its coordinates are taken as metres, since %s; -length_unit gives another "
               "unit",
               cause);
  return true;
}

/* By its standard, GeoJSON without a system is in degrees. Yet many a script writes local
   coordinates into it, and those lie around the origin or beyond the globe. */
static bool GuessGeoJson(const Map *map, const char **system)
{
  const Reading *reading = map->reading;
  const double remoteness = Remoteness(&map->box);

  if (reading->settings->unit_given) return true;
  if (!FitsGlobe(&map->box)) {
    READING_NOTE(reading, "it names no coordinate system, so it is taken as metres; see %s",
                 "-crs");
  } else if (remoteness <= 3) {
    READING_WARN(reading, "unit_guessed",
                 "it names no coordinate system and lies near the origin, so it is taken as "
                 "metres, not degrees; confirm that with -length_unit m, or give -crs %s",
                 "EPSG:4326");
  } else if (remoteness <= 8) {
    return ReadingFail(reading, 0,
                       "it names no coordinate system, and could hold longitude and "
                       "latitude or lengths; give -crs EPSG:4326, or -length_unit m");
  } else {
    READING_NOTE(reading,
                 "it names no coordinate system, so it is taken as longitude and latitude; "
                 "%s overrules that",
                 "-length_unit m");
    *system = "OGC:CRS84";
  }
  return true;
}

bool CrsApply(Reading *reading)
{
  Network *network = reading->network;
  const ReadSettings *settings = reading->settings;
  const char *system = settings->crs ? settings->crs : reading->crs;
  Map map = {.reading = reading, .count = network->points.count - reading->first_point};
  ShaleMessage cause = {0};

  if (!map.count) return true;
  map.points = network->points.items + reading->first_point;
  map.box = BoxAround(map.points, map.count, 0);
  if (!system && settings->auxiliary) {
    bool converted;

    if (!CrsFollowMap(network, map.points, map.count, &converted, reading->message)) return false;
    if (converted) READING_NOTE(reading, "projected like the %s", "fractures");
    if (converted || reading->crs_origin != CRS_SOME_DEGREES) return true;
  }
  if (!system && reading->crs_origin == CRS_SOME_DEGREES)
    return RefuseDegrees(reading->name, "the columns are", reading->message);
  if (!system && reading->crs_origin == CRS_OF_GEOJSON && !GuessGeoJson(&map, &system))
    return false;
  if (!system || !strcasecmp(system, "none"))
    return !settings->target_crs || ReadingFail(reading, 0,
                                                "-target_crs needs the system that "
                                                "this file is in; give it with -crs");
  if (!SystemDescribe(system, &map.facts, &cause)) return ApplyUnknown(&map, system, cause.text);
  const bool ok = reading->crs_origin != CRS_SOME_DEGREES || map.facts.geographic
                      ? ApplyKnown(&map)
                      : RefuseDegrees(reading->name, "the columns are", reading->message);

  free(map.facts.wkt);
  return ok;
}
