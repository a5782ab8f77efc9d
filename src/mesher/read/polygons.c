#include "mesher/read/polygons.h"

#include <float.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

/* Points looked at to find the rounding. */
#define SAMPLE_SIZE 2000
/* Coordinates with few digits may be rounded or exact. So a polygon's distance from its plane is
 * put down to rounding only if it is also small beside the polygon, or beside the whole network. */
#define MAX_ROUNDED_WARP 1e-2
#define MAX_NETWORK_WARP 2e-3

/* The powers of ten of the first and the last digit of a number that is not zero. */
static void FindDigits(double value, int *first, int *last)
{
  char text[32];
  int count = 15;

  (void)snprintf(text, sizeof text, "%.14e", fabs(value));
  while (count > 1 && text[count] == '0') count--;
  *first = (int)strtol(text + 17, NULL, 10);
  *last = *first - count + 1;
}

/* Files keep a fixed number of decimals, or of significant digits, and the numbers may have passed
   through single precision before. The step is the largest that any of these explains. */
static double RoundingStep(const Point *points, int count, int axis)
{
  int finest = INT_MAX, largest = INT_MIN, digits = 0;
  double off_single = 0, reach = 0;

  for (int i = 0; i < count; i += 1 + count / SAMPLE_SIZE) {
    const double value = points[i].x[axis];
    int first, last;

    if (value == 0) continue;
    FindDigits(value, &first, &last);
    if (last < finest) finest = last;
    if (first > largest) largest = first;
    if (first - last + 1 > digits) digits = first - last + 1;
    off_single = fmax(off_single, fabs(value - (float)value));
    reach = fmax(reach, fabs(value));
  }
  if (!digits) return 0;
  const double step = fmax(pow(10, finest), pow(10, largest - digits + 1));

  return step + (off_single <= 0.51 * step ? FLT_EPSILON * reach : 0);
}

void PolygonsMeasureRounding(Reading *reading)
{
  const Points *points = &reading->network->points;

  for (int d = 0; d < 3 && points->count > reading->first_point; d++)
    reading->rounding.x[d] =
        RoundingStep(points->items + reading->first_point, points->count - reading->first_point, d);
}

/* Drops each corner that is no farther than the distance from the one before it. */
static void DropCloseCorners(Point *corners, int *count, double distance)
{
  int kept = 0;

  for (int i = 0; i < *count; i++)
    if (!kept || Distance(corners[i], corners[kept - 1]) > distance) corners[kept++] = corners[i];
  while (kept > 1 && Distance(corners[0], corners[kept - 1]) <= distance) kept--;
  *count = kept;
}

/* Returns through misfit how far a corner moved, if only the rounding excuses that. */
static bool Flatten(const Reading *reading, Fracture *fracture, double extent, double *misfit)
{
  Point *corners = NetworkPoints(reading->network, fracture);

  DropCloseCorners(corners, &fracture->count, 0);
  if (fracture->count < 4) return true;
  if (fracture->count > MAX_CORNERS)
    return ReadingFail(reading, fracture->place,
                       "the polygon has more than %d corners; simplify it", MAX_CORNERS);
  const Box box = BoxAround(corners, fracture->count, 0);
  const Point normal = PolygonNormal(corners, fracture->count);
  const double size = Distance(box.low, box.high), warp = PolygonWarp(corners, fracture->count);
  const double small = fmax(MAX_ROUNDED_WARP * size, MAX_NETWORK_WARP * extent);
  double rounding = 0;

  /* A corner is up to half a step off the true plane, and the fitted plane as much again. */
  for (int d = 0; d < 3 && warp > 0; d++)
    rounding += reading->rounding.x[d] * fabs(normal.x[d]) / Norm(normal);
  if (warp > MAX_WARP && warp * size > fmin(rounding, small))
    return ReadingFail(reading, fracture->place,
                       "the polygon is not planar (a corner is %.2g %% of its size off the plane); "
                       "split it into triangles, or save it with more digits",
                       100 * warp);
  if (warp > MAX_WARP) *misfit = warp * size;
  if (warp > 1e-14) PolygonFlatten(corners, fracture->count);
  if (!PolygonCrossesItself(corners, fracture->count)) return true;
  /* Rounding can also swap corners that are close together. */
  DropCloseCorners(corners, &fracture->count, fmin(2 * Norm(reading->rounding), small));
  return !PolygonCrossesItself(corners, fracture->count) ||
         ReadingFail(reading, fracture->place,
                     "the polygon's sides cross; list its corners in order around it");
}

bool PolygonsFlatten(const Reading *reading)
{
  Network *network = reading->network;
  const Box box = BoxAround(network->points.items, network->points.count, 0);
  double largest = 0;
  int fitted = 0;

  for (int f = reading->first_fracture; f < network->fractures.count; f++) {
    double misfit = 0;

    if (!Flatten(reading, &network->fractures.items[f], Distance(box.low, box.high), &misfit))
      return false;
    fitted += misfit > 0;
    largest = fmax(largest, misfit);
  }
  if (fitted)
    READING_NOTE(reading,
                 "%d polygons are flat only within the file's rounding; their corners "
                 "moved by up to %.2g onto a fitted plane",
                 fitted, largest);
  return true;
}
