#include "mesher/read/add.h"

#include <string.h>

/* The checks on a polygon compare all pairs of its sides. */
#define MAX_CORNERS 2000

bool RefuseDegrees(const char *name, const char *evidence, ShaleMessage *message)
{
  return ShaleFail(message,
                   "%s: %s longitude and latitude, and a degree is not a length; project "
                   "the map to metres first, for example to its UTM zone with ogr2ogr -t_srs",
                   name, evidence);
}

static void DropRepeatedCorners(Points *points, int first)
{
  Point *corners = points->items + first;
  int kept = 0;

  for (int i = 0; i < points->count - first; i++)
    if (!kept || Distance(corners[i], corners[kept - 1]) > 0) corners[kept++] = corners[i];
  if (kept > 1 && Distance(corners[0], corners[kept - 1]) == 0) kept--;
  points->count = first + kept;
}

static bool CheckPolygon(Points *points, int first, ShaleMessage *message)
{
  DropRepeatedCorners(points, first);
  Point *corners = points->items + first;
  const int count = points->count - first;

  if (count > MAX_CORNERS)
    return ShaleFail(message, "the polygon has more than %d corners; simplify it", MAX_CORNERS);
  const double warp = PolygonWarp(corners, count);

  if (warp > MAX_WARP)
    return ShaleFail(message,
                     "the polygon is not planar (a corner is %.2g %% of its size off the "
                     "plane); split it into triangles",
                     100 * warp);
  if (warp > 1e-14) PolygonFlatten(corners, count);
  return !PolygonCrossesItself(corners, count) ||
         ShaleFail(message, "the polygon's sides cross; list its corners in order around it");
}

static bool CheckFracture(Network *network, const Fracture *fracture, ShaleMessage *message)
{
  for (int i = fracture->first; i < network->points.count; i++)
    for (int d = 0; d < 3; d++)
      if (!(fabs(network->points.items[i].x[d]) <= MAX_COORDINATE))
        return ShaleFail(message, "the coordinate %g is beyond %g; remove marks for missing data",
                         network->points.items[i].x[d], MAX_COORDINATE);
  if (!isnan(fracture->aperture) && !(fracture->aperture > 1e-30 && fracture->aperture < 1e30))
    return ShaleFail(message,
                     "the aperture %g is not a positive length; leave it empty for the "
                     "default, or give -aperture_column none",
                     fracture->aperture);
  return network->dimension == 2 || CheckPolygon(&network->points, fracture->first, message);
}

bool NetworkAddRead(Network *network, const char *name, Fracture fracture, const char *set,
                    double aperture_unit, ShaleMessage *message)
{
  ShaleMessage cause = {0};

  if (CheckFracture(network, &fracture, &cause) &&
      NetworkSet(network, fracture.auxiliary ? "" : set, &fracture.set, &cause)) {
    if (isnan(fracture.aperture)) fracture.aperture = 0;
    if (aperture_unit > 0)
      fracture.aperture *= aperture_unit / (network->length_unit > 0 ? network->length_unit : 1);
    if (NetworkAdd(network, fracture, &cause)) return true;
  }
  return ShaleFail(message,
                   strcmp(network->place_name, "line") ? "%s, feature %ld: %s" : "%s:%ld: %s", name,
                   fracture.place, cause.text);
}
