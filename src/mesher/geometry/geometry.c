#include "mesher/geometry/geometry.h"

Box BoxAround(const Point *points, int count, double margin)
{
  const Point reach = {{margin, margin, margin}};
  Box box = EMPTY_BOX;

  for (int i = 0; i < count; i++)
    box = BoxJoin(box, (Box){Subtract(points[i], reach), Add(points[i], 1, reach)});
  return box;
}

Box BoxJoin(Box a, Box b)
{
  for (int d = 0; d < 3; d++) {
    if (b.low.x[d] < a.low.x[d]) a.low.x[d] = b.low.x[d];
    if (b.high.x[d] > a.high.x[d]) a.high.x[d] = b.high.x[d];
  }
  return a;
}

bool BoxesMeet(const Box *a, const Box *b)
{
  for (int d = 0; d < 3; d++)
    if (a->low.x[d] > b->high.x[d] || b->low.x[d] > a->high.x[d]) return false;
  return true;
}

double BoxDistance(const Box *box, Point point)
{
  double sum = 0;

  for (int d = 0; d < 3; d++) {
    const double below = box->low.x[d] - point.x[d], above = point.x[d] - box->high.x[d];

    if (below > 0) sum += below * below;
    if (above > 0) sum += above * above;
  }
  return sqrt(sum);
}

double BoxMeasure(const Box *box, int dimension)
{
  const Point sides = Subtract(box->high, box->low);

  return sides.x[0] * sides.x[1] * (dimension == 3 ? sides.x[2] : 1);
}

double BoxShortestSide(const Box *box, int dimension)
{
  const Point sides = Subtract(box->high, box->low);

  return fmin(fmin(sides.x[0], sides.x[1]), dimension == 3 ? sides.x[2] : INFINITY);
}

double SegmentShare(Point a, Point b, Point point)
{
  const Point along = Subtract(b, a);
  const double reach = Dot(Subtract(point, a), along), square = Dot(along, along);

  if (reach <= 0) return 0;
  return reach >= square ? 1 : reach / square;
}

double SegmentDistance(Point a, Point b, Point point)
{
  return Distance(Between(a, b, SegmentShare(a, b, point)), point);
}

bool SegmentClip(const Box *box, Point ends[2])
{
  for (int wall = 0; wall < 4; wall++) {
    const int d = wall / 2;
    const double level = wall % 2 ? box->high.x[d] : box->low.x[d], sign = wall % 2 ? 1 : -1;
    const double beyond[2] = {sign * (ends[0].x[d] - level), sign * (ends[1].x[d] - level)};
    const int out = beyond[1] > 0;

    if (beyond[out] <= 0) continue;
    if (beyond[!out] >= 0) return false;
    ends[out] = Between(ends[!out], ends[out], beyond[!out] / (beyond[!out] - beyond[out]));
    ends[out].x[d] = level;
  }
  return true;
}

double PolylineLength(const Point *points, int count)
{
  double length = 0;

  for (int i = 1; i < count; i++) length += Distance(points[i - 1], points[i]);
  return length;
}

Point PolygonNormal(const Point *corners, int count)
{
  Point normal = {{0}};

  for (int i = 2; i < count; i++)
    normal = Add(normal, 0.5,
                 Cross(Subtract(corners[i - 1], corners[0]), Subtract(corners[i], corners[0])));
  return normal;
}

static Point PolygonCentre(const Point *corners, int count)
{
  Point offset = {{0}};

  for (int i = 1; i < count; i++) offset = Add(offset, 1, Subtract(corners[i], corners[0]));
  return Add(corners[0], 1.0 / count, offset);
}

double PolygonWarp(const Point *corners, int count)
{
  const Point normal = PolygonNormal(corners, count), centre = PolygonCentre(corners, count);
  const Box box = BoxAround(corners, count, 0);
  double height = 0;

  if (Norm(normal) == 0) return 0;
  for (int i = 0; i < count; i++)
    height = fmax(height, fabs(Dot(Subtract(corners[i], centre), normal)));
  return height / Norm(normal) / Distance(box.low, box.high);
}

void PolygonFlatten(Point *corners, int count)
{
  const Point normal = PolygonNormal(corners, count), centre = PolygonCentre(corners, count);

  for (int i = 0; i < count; i++)
    corners[i] =
        Add(corners[i], -Dot(Subtract(corners[i], centre), normal) / Dot(normal, normal), normal);
}

/* Whether c and d, in one plane with the line from a to b, are clearly on either side of it. */
static bool Straddles(Point a, Point b, Point c, Point d)
{
  const Point along = Subtract(b, a);
  const double noise = 1e-12 * Dot(along, along) * Dot(Subtract(d, c), Subtract(d, c));

  return Dot(Cross(along, Subtract(c, a)), Cross(along, Subtract(d, a))) < -noise;
}

bool PolygonCrossesItself(const Point *corners, int count)
{
  for (int i = 0; i < count; i++)
    for (int j = i + 2; j < count; j++) {
      const Point a = corners[i], b = corners[i + 1], c = corners[j], d = corners[(j + 1) % count];

      if (Straddles(a, b, c, d) && Straddles(c, d, a, b)) return true;
    }
  return false;
}

bool PolygonCovers(const Point *corners, int count, Point normal, Point point)
{
  const Point ray = Subtract(corners[1], corners[0]), across = Cross(normal, ray);
  bool inside = false;

  for (int i = 0; i < count; i++) {
    const Point a = Subtract(corners[i], point), b = Subtract(corners[(i + 1) % count], point);
    const double from = Dot(a, across), to = Dot(b, across);

    if ((from > 0) != (to > 0) && Dot(Between(a, b, from / (from - to)), ray) > 0) inside = !inside;
  }
  return inside;
}

double ShapeDistance(const Point *corners, int count, Point point)
{
  if (count < 3) return SegmentDistance(corners[0], corners[count - 1], point);
  const Point normal = PolygonNormal(corners, count);
  double distance = INFINITY;

  if (PolygonCovers(corners, count, normal, point))
    return fabs(Dot(Subtract(point, corners[0]), normal)) / Norm(normal);
  for (int i = 0; i < count; i++)
    distance = fmin(distance, SegmentDistance(corners[i], corners[(i + 1) % count], point));
  return distance;
}

Point ShapeFoot(const Point *corners, int count, Point point)
{
  const Point normal = PolygonNormal(corners, count);
  Point foot = corners[0];

  if (PolygonCovers(corners, count, normal, point))
    return Add(point, -Dot(Subtract(point, corners[0]), normal) / Dot(normal, normal), normal);
  for (int i = 0; i < count; i++) {
    const Point a = corners[i], b = corners[(i + 1) % count];
    const Point near = Between(a, b, SegmentShare(a, b, point));

    if (Distance(near, point) < Distance(foot, point)) foot = near;
  }
  return foot;
}
