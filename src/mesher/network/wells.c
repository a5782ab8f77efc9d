#include "mesher/network/wells.h"

#include <string.h>

/* After "xyz:" a point has three values in 2D as well, as a survey's does. The simulator has its
   own message for a wrong number of values. */
static bool ReadWell(const Options *options, const char *text, int dimension, Points *ends)
{
  const bool survey = !strncmp(text, "xyz:", 4);
  const int width = survey ? 3 : dimension;
  Numbers values = {0};
  Point last = {{0}};
  bool ok = OptionNumbersIn(options, "-wells_at", text + (survey ? 4 : 0), &values) &&
            (values.count % width == 0 || OptionText(options, "-for_simulator") ||
             ShaleFail(options->message, "-wells_at needs %s for each point, and ; between wells",
                       width == 2 ? "x,y" : "x,y,z"));

  for (int i = 0; ok && values.count % width == 0 && i < values.count; i += width) {
    Point at = {{0}};

    memcpy(at.x, &values.items[i], dimension * sizeof *at.x);
    if (i || values.count == width) {
      APPEND(*ends, i ? last : at);
      APPEND(*ends, at);
    }
    last = at;
    if (Norm(at) > MAX_COORDINATE)
      ok = ShaleFail(options->message, "-wells_at reaches beyond %g", MAX_COORDINATE);
  }
  free(values.items);
  return ok;
}

/* The simulator repeats the option, since the system limits the length of one argument. */
bool WellsRead(const Options *options, int dimension, Points *ends)
{
  const bool all = OptionText(options, "-for_simulator");
  const char *last = OptionText(options, "-wells_at");
  bool ok = true;

  for (size_t i = 0; ok && dimension && i < options->arguments.count; i++) {
    const ShaleArgument *argument = &options->arguments.items[i];

    if (strcmp(argument->name, "-wells_at") != 0 || !(all || argument->value == last)) continue;
    char *text = CopyText(argument->value), *rest = NULL;

    for (char *well = strtok_r(text, ";", &rest); ok && well; well = strtok_r(NULL, ";", &rest))
      ok = ReadWell(options, well, dimension, ends);
    free(text);
  }
  return ok;
}

static bool IsPresent(const Network *network, int fracture)
{
  return NetworkIsFracture(network, fracture) &&
         NetworkMeasure(network, &network->fractures.items[fracture]) > 0;
}

static void CrossPolygons(const Network *network, const Point ends[2], double reach,
                          WellPoints *points)
{
  for (int f = 0; f < network->fractures.count; f++) {
    const Fracture *fracture = &network->fractures.items[f];
    const Point *corners = NetworkPoints(network, fracture);

    if (!IsPresent(network, f)) continue;
    const Point normal = PolygonNormal(corners, fracture->count);
    const double from = Dot(normal, Subtract(ends[0], corners[0])),
                 to = Dot(normal, Subtract(ends[1], corners[0]));
    const Point at = Between(ends[0], ends[1], fmax(0, fmin(1, from / (from - to))));

    if (ShapeDistance(corners, fracture->count, at) <= reach)
      APPEND(*points, (WellPoint){ShapeFoot(corners, fracture->count, at), f});
  }
}

static void PlacePoint(const Network *network, Point well, WellPoints *points)
{
  WellPoint nearest = {.fracture = -1};

  for (int f = 0; f < network->fractures.count; f++) {
    const Fracture *fracture = &network->fractures.items[f];

    if (!IsPresent(network, f)) continue;
    const Point foot = ShapeFoot(NetworkPoints(network, fracture), fracture->count, well);

    if (nearest.fracture < 0 || Distance(foot, well) < Distance(nearest.at, well))
      nearest = (WellPoint){foot, f};
  }
  if (nearest.fracture >= 0) APPEND(*points, nearest);
}

WellPoints WellsLocate(const Network *network, const Box *domain, double tolerance)
{
  WellPoints points = {0};
  int kept = 0;

  /* The network's wells are in the order of their stages. */
  for (int f = 0; f < network->fractures.count && points.count < network->wells.count; f++) {
    const WellPoint centre = {network->wells.items[points.count], f};

    if (network->fractures.items[f].staged) APPEND(points, centre);
  }
  for (int p = 0; p < network->well_paths.count; p += 2) {
    const Point *ends = &network->well_paths.items[p];

    if (Distance(ends[0], ends[1]) > 0) CrossPolygons(network, ends, tolerance, &points);
    else PlacePoint(network, ends[0], &points);
  }
  for (int p = 0; p < points.count; p++) {
    bool wanted = BoxDistance(domain, points.items[p].at) == 0;

    for (int q = 0; wanted && q < kept; q++)
      wanted = Distance(points.items[p].at, points.items[q].at) > tolerance;
    if (wanted) points.items[kept++] = points.items[p];
  }
  points.count = kept;
  return points;
}
