#include "mesher/geometry/outline.h"

#include <stdio.h>
#include <strings.h>

/* Corners closer than this, over the outline's diagonal, are one. Gmsh cannot resolve less. */
#define SAME_CORNER 1e-6

static Point Plan(Point point)
{
  point.x[2] = 0;
  return point;
}

int OutlineWall(Outline *outline, const char *name)
{
  WallLabel label;

  for (int wall = 0; wall < outline->walls.count; wall++)
    if (!strcasecmp(outline->walls.items[wall].text, name)) return wall;
  (void)snprintf(label.text, sizeof label.text, "%s", name);
  APPEND(outline->walls, label);
  return outline->walls.count - 1;
}

static Tree SideTree(const Sides *sides)
{
  Box *boxes = Allocate(sides->count, sizeof *boxes);

  for (int s = 0; s < sides->count; s++) boxes[s] = BoxAround(sides->items[s].ends, 2, 0);
  const Tree tree = TreeCreate(boxes, sides->count);

  free(boxes);
  return tree;
}

static bool FailAt(ShaleMessage *message, const char *fault, Point at)
{
  return ShaleFail(message, "the outline %s at (%.10g, %.10g)", fault, at.x[0], at.x[1]);
}

/* End e of side s has the number 2 s + e. Finds for each the one other end in its place. */
static bool PairEnds(const Sides *sides, double tolerance, int *partners, ShaleMessage *message)
{
  const Tree tree = SideTree(sides);
  Indices hits = {0};
  bool ok = true;

  for (int end = 0; ok && end < 2 * sides->count; end++) {
    const Point at = sides->items[end / 2].ends[end % 2];
    int found = 0;

    TreeSearch(&tree, BoxAround(&at, 1, tolerance), &hits);
    for (int k = 0; k < 2 * hits.count; k++) {
      const int other = 2 * hits.items[k / 2] + k % 2;

      if (other == end || Distance(at, sides->items[other / 2].ends[other % 2]) > tolerance)
        continue;
      partners[end] = other;
      found++;
    }
    ok = found == 1 || FailAt(message, found ? "branches or touches itself" : "is open", at);
  }
  free(tree.items);
  free(hits.items);
  return ok;
}

/* Walks round each ring, starting with the one that has the lowest x, which is the outer one. */
static void FormRings(Outline *outline, const Sides *loose, const int *partners)
{
  bool *done = Allocate(loose->count, sizeof *done);
  int lowest = 0;

  for (int s = 0; s < loose->count; s++)
    if (BoxAround(loose->items[s].ends, 2, 0).low.x[0] == outline->box.low.x[0]) lowest = s;
  for (int start = -1; start < loose->count; start++) {
    const int first = outline->sides.count;

    for (int end = 2 * (start < 0 ? lowest : start); !done[end / 2]; end = partners[end ^ 1]) {
      const Side *side = &loose->items[end / 2];
      const int next = partners[end ^ 1];
      const int wall = side->wall >= 0
                           ? side->wall
                           : OutlineWall(outline, outline->ring_count ? "holes" : "outline");

      done[end / 2] = true;
      APPEND(outline->sides, (Side){{side->ends[end % 2], loose->items[next / 2].ends[next % 2]},
                                    wall,
                                    outline->ring_count});
    }
    outline->ring_count += outline->sides.count > first;
  }
  free(done);
}

static double Turn(const Side *side, Point point)
{
  return Cross(Subtract(side->ends[1], side->ends[0]), Subtract(point, side->ends[0])).x[2];
}

static bool CheckApart(const Outline *outline, double tolerance, ShaleMessage *message)
{
  Indices hits = {0};
  bool ok = true;

  for (int s = 0; ok && s < outline->sides.count; s++) {
    const Side *side = &outline->sides.items[s];
    const Point corner = side->ends[0];

    TreeSearch(&outline->tree, BoxAround(side->ends, 2, tolerance), &hits);
    for (int k = 0; ok && k < hits.count; k++) {
      const Side *other = &outline->sides.items[hits.items[k]];
      const double from = Turn(other, corner), to = Turn(other, side->ends[1]);

      if (other == side || Distance(other->ends[1], corner) == 0) continue;
      if (OutlineDistance(outline, hits.items[k], corner) < tolerance)
        ok = FailAt(message, "touches itself", corner);
      else if (from * to < 0 && Turn(side, other->ends[0]) * Turn(side, other->ends[1]) < 0)
        ok = FailAt(message, "crosses itself", Between(corner, side->ends[1], from / (from - to)));
    }
  }
  free(hits.items);
  return ok;
}

/* By the sides that a ray towards +x crosses, leaving out those of one ring. */
static bool Encloses(const Outline *outline, Point point, int except_ring)
{
  const Box ray = {Plan(point), {{INFINITY, point.x[1], 0}}};
  Indices hits = {0};
  bool inside = false;

  TreeSearch(&outline->tree, ray, &hits);
  for (int k = 0; k < hits.count; k++) {
    const Side *side = &outline->sides.items[hits.items[k]];
    const bool rises = side->ends[1].x[1] > point.x[1];

    if (side->ring != except_ring && rises != (side->ends[0].x[1] > point.x[1]) &&
        rises == (Turn(side, ray.low) > 0))
      inside = !inside;
  }
  free(hits.items);
  return inside;
}

bool OutlineContains(const Outline *outline, Point point)
{
  return !outline->sides.count || Encloses(outline, point, -1);
}

/* Also checks that each hole lies in the polygon. */
static bool MeasureRings(Outline *outline, ShaleMessage *message)
{
  const Side *sides = outline->sides.items;

  for (int first = 0, s = 0; first < outline->sides.count; first = s) {
    const Point corner = sides[first].ends[0];
    double area = 0;

    for (; s < outline->sides.count && sides[s].ring == sides[first].ring; s++)
      area += Turn(&sides[s], corner) / 2;
    if (area == 0) return FailAt(message, "has a ring without area", corner);
    if (first && !Encloses(outline, corner, sides[first].ring))
      return FailAt(message, "must be one polygon, but has another", corner);
    outline->area += first ? -fabs(area) : fabs(area);
  }
  return true;
}

bool OutlineJoin(Outline *outline, const Sides *loose, ShaleMessage *message)
{
  int *partners = Allocate(2 * (size_t)loose->count, sizeof *partners);
  Sides kept = {0};

  outline->box = EMPTY_BOX;
  for (int s = 0; s < loose->count; s++)
    outline->box = BoxJoin(outline->box, BoxAround(loose->items[s].ends, 2, 0));
  const double tolerance = SAME_CORNER * Distance(outline->box.low, outline->box.high);

  outline->box = EMPTY_BOX;
  for (int s = 0; s < loose->count; s++) {
    if (Distance(loose->items[s].ends[0], loose->items[s].ends[1]) <= tolerance) continue;
    APPEND(kept, loose->items[s]);
    outline->box = BoxJoin(outline->box, BoxAround(loose->items[s].ends, 2, 0));
  }
  bool ok = kept.count >= 3 || ShaleFail(message, "the outline needs three corners or more");

  ok = ok && PairEnds(&kept, tolerance, partners, message);
  if (ok) {
    FormRings(outline, &kept, partners);
    outline->tree = SideTree(&outline->sides);
  }
  free(partners);
  free(kept.items);
  return ok && CheckApart(outline, tolerance, message) && MeasureRings(outline, message);
}

void OutlineMove(Outline *outline, Point shift)
{
  shift = Plan(shift);
  for (int s = 0; s < outline->sides.count; s++)
    for (int e = 0; e < 2; e++)
      outline->sides.items[s].ends[e] = Add(outline->sides.items[s].ends[e], 1, shift);
  outline->box = (Box){Add(outline->box.low, 1, shift), Add(outline->box.high, 1, shift)};
  free(outline->tree.items);
  outline->tree = SideTree(&outline->sides);
}

void OutlineDestroy(Outline *outline)
{
  free(outline->sides.items);
  free(outline->walls.items);
  free(outline->tree.items);
  *outline = (Outline){0};
}

double OutlineDistance(const Outline *outline, int side, Point point)
{
  const Point *ends = outline->sides.items[side].ends;

  return SegmentDistance(ends[0], ends[1], Plan(point));
}

int OutlineNearest(const Outline *outline, Point point, double reach, int except)
{
  const Point plan = Plan(point);
  Indices hits = {0};
  int nearest = -1;

  TreeSearch(&outline->tree, BoxAround(&plan, 1, reach), &hits);
  for (int k = 0; k < hits.count; k++) {
    const double distance = OutlineDistance(outline, hits.items[k], plan);

    if (hits.items[k] == except || distance >= reach) continue;
    reach = distance;
    nearest = hits.items[k];
  }
  free(hits.items);
  return nearest;
}

Point OutlineFoot(const Outline *outline, int side, Point point)
{
  const Point *ends = outline->sides.items[side].ends;
  const double share = SegmentShare(ends[0], ends[1], Plan(point));
  Point foot = share == 1 ? ends[1] : Between(ends[0], ends[1], share);

  foot.x[2] = point.x[2];
  return foot;
}
