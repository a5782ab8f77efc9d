#include "mesher/dense/faces.h"

unsigned BoxWalls(const Box *box, Point point)
{
  unsigned walls = 0;

  for (int d = 0; d < 3; d++) {
    if (point.x[d] == box->low.x[d]) walls |= 1U << (2 * d);
    if (point.x[d] == box->high.x[d]) walls |= 2U << (2 * d);
  }
  return walls;
}

void PolygonSnapToWalls(Point *corners, int count, const Box *box, double tolerance)
{
  const Point normal = PolygonNormal(corners, count);

  for (int wall = 0; wall < 6; wall++) {
    const int d = wall / 2;
    const double level = wall % 2 ? box->high.x[d] : box->low.x[d];
    const Box around = BoxAround(corners, count, 0);
    const bool flat = fmax(around.high.x[d] - level, level - around.low.x[d]) < tolerance;
    Point way = {{0}};

    way.x[d] = 1;
    if (!flat) way = Add(way, -normal.x[d] / Dot(normal, normal), normal);
    for (int i = 0; i < count && way.x[d] > 1e-2; i++) {
      if (fabs(corners[i].x[d] - level) >= tolerance) continue;
      corners[i] = Add(corners[i], (level - corners[i].x[d]) / way.x[d], way);
      corners[i].x[d] = level;
    }
  }
}

/* One step of Sutherland and Hodgman's clipping. */
static void ClipAtWall(Face *face, const Box *box, int wall)
{
  const int d = wall / 2;
  const double level = wall % 2 ? box->high.x[d] : box->low.x[d], sign = wall % 2 ? 1 : -1;
  Points kept = {0};

  if (sign * ((wall % 2 ? face->box.high : face->box.low).x[d] - level) <= 0) return;
  for (int c = 0; c < face->corners.count; c++) {
    const Point a = FaceCorner(face, c), b = FaceCorner(face, c + 1);
    const double from = sign * (a.x[d] - level), to = sign * (b.x[d] - level);

    if (from <= 0) APPEND(kept, a);
    if (from * to >= 0) continue;
    APPEND(kept, Between(a, b, from / (from - to)));
    kept.items[kept.count - 1].x[d] = level;
  }
  free(face->corners.items);
  face->corners = kept;
}

void FaceSet(Face *face, const Point *corners, int count, const Box *box, double shortest)
{
  const Point normal = PolygonNormal(corners, count);

  face->corners.count = 0;
  face->normal = Scale(1 / Norm(normal), normal);
  face->box = BoxAround(corners, count, 0);
  for (int c = 0; c < count; c++)
    if (Distance(corners[c], corners[(c + 1) % count]) > shortest)
      APPEND(face->corners, corners[c]);
  for (int wall = 0; wall < 6; wall++) ClipAtWall(face, box, wall);
  /* A corner may have been just beyond a wall. */
  if (face->corners.count < 3 || FaceArea(face) <= shortest * shortest) face->corners.count = 0;
  face->box = BoxAround(face->corners.items, face->corners.count, 0);
}

bool FaceLiesIn(const Face *face, const Face *other, double tolerance)
{
  for (int c = 0; c < face->corners.count; c++)
    if (fabs(FaceHeight(other, FaceCorner(face, c))) >= tolerance) return false;
  return face->corners.count > 0;
}

/* A point where a side of one face passes through the plane of the other. */
typedef struct {
  Point at;
  double along; /* the line that the planes share */
  int face;
} Passage;

typedef LIST(Passage) Passages;

static int ComparePassages(const void *first, const void *second)
{
  return COMPARE(((const Passage *)first)->along, ((const Passage *)second)->along);
}

static bool FindPassages(const Face *const faces[2], int f, Passages *passages)
{
  const Point line = Cross(faces[0]->normal, faces[1]->normal);
  const int before = passages->count;
  double from = FaceHeight(faces[!f], FaceCorner(faces[f], 0));

  for (int s = 0; s < faces[f]->corners.count; s++) {
    const double to = FaceHeight(faces[!f], FaceCorner(faces[f], s + 1));

    if ((from > 0) != (to > 0)) {
      const Point at =
          Between(FaceCorner(faces[f], s), FaceCorner(faces[f], s + 1), from / (from - to));

      APPEND(*passages, (Passage){at, Dot(at, line), f});
    }
    from = to;
  }
  return passages->count > before;
}

int FacesCross(const Face *first, const Face *second, Crossings *crossings)
{
  const Face *const faces[2] = {first, second};
  const int before = crossings->count;
  Passages passages = {0};
  bool inside[2] = {false, false};

  if (!first->corners.count || !second->corners.count ||
      Norm(Cross(first->normal, second->normal)) < 1e-9)
    return 0;
  if (!FindPassages(faces, 0, &passages) || !FindPassages(faces, 1, &passages)) passages.count = 0;
  SORT(passages, ComparePassages);
  /* Along the line, each passage enters or leaves its face. */
  for (int p = 0; p + 2 < passages.count; p++) {
    const Passage *passage = &passages.items[p];

    inside[passage->face] = !inside[passage->face];
    if (inside[0] && inside[1]) APPEND(*crossings, (Crossing){{passage->at, passage[1].at}});
  }
  free(passages.items);
  return crossings->count - before;
}

double SegmentsCross(const Point first[2], const Point second[2], Point normal)
{
  const Point across[2] = {Cross(normal, Subtract(first[1], first[0])),
                           Cross(normal, Subtract(second[1], second[0]))};
  const double from = Dot(across[1], Subtract(first[0], second[0])),
               to = Dot(across[1], Subtract(first[1], second[0]));

  if (from * to >= 0 || Dot(across[0], Subtract(second[0], first[0])) *
                                Dot(across[0], Subtract(second[1], first[0])) >=
                            0)
    return -1;
  return from / (from - to);
}
