/* Each fracture with a near miss tries random shifts, short ones first, and keeps the one with the
   least penalty. That changes its neighbours' misses, so the network is swept a few times. */
#include "mesher/dense/separate.h"

#include "base/random.h"

#define SWEEPS 3
#define TRIES 30
/* Gaps count as misses up to a third of the longest shift, so that a random shift can clear them.
 */
#define SHIFT_PER_MISS 3

/* A move may bring so much of a fracture's area into the box, or out of it. */
#define MAX_AREA_CHANGE 0.02

/* A corner x goes to x + shift + tilt (slope . (x - centre)), which keeps the polygon planar. */
typedef struct {
  Point shift, tilt, slope;
} Move;

static void Place(Scene *scene, int face, const Point *original, Move move)
{
  const Fracture *fracture = &scene->network->fractures.items[face];
  const Box box = BoxAround(original, fracture->count, 0);
  const Point centre = Between(box.low, box.high, 0.5);
  Point *corners = NetworkPoints(scene->network, fracture);

  for (int c = 0; c < fracture->count; c++)
    corners[c] = Add(Add(original[c], 1, move.shift),
                     Dot(move.slope, Subtract(original[c], centre)), move.tilt);
  SceneUpdate(scene, face);
}

/* A random vector that runs along the given walls. */
static Point Draw(double length, unsigned walls, uint64_t *state)
{
  Point way = {{0}};

  for (int d = 0; d < 3; d++)
    if (!(walls & 3U << 2 * d)) way.x[d] = ShaleNormal(state);
  return Norm(way) > 0 ? Scale(length / Norm(way), way) : way;
}

/* A corner that is on a wall stays on it. Some moves are level, and so keep the fractures of one
   bed within it. Only the late ones tilt. */
static Move DrawMove(int turn, double reach, double size, unsigned walls, uint64_t *state)
{
  const double share = turn < TRIES ? 0.25 + 0.75 * turn / TRIES : ShaleUniform(state);
  Move move = {0};

  if (turn % 3 == 0) walls |= 3U << 4;
  move.shift = Draw((turn >= TRIES && turn % 2 ? pow(share, 4) : share) * reach, walls, state);
  if (turn < TRIES) return move;
  move.tilt = Draw(reach - Norm(move.shift), walls, state);
  move.slope = Draw(2 / size, 0, state);
  return move;
}

static void Improve(Scene *scene, int face, const Point *original, const Separation *settings,
                    Move *best, uint64_t *state)
{
  const int count = scene->network->fractures.items[face].count;
  const Box box = BoxAround(original, count, 0);
  const double size = Distance(box.low, box.high);
  const double reach = fmax(settings->least, fmin(settings->most, size / 200));
  const double leeway = MAX_AREA_CHANGE * Norm(PolygonNormal(original, count));
  Misses misses = SceneMisses(scene, face, reach / SHIFT_PER_MISS);
  unsigned walls = 0;

  if (misses.penalty == 0) return;
  for (int c = 0; c < count; c++) walls |= BoxWalls(&scene->box, original[c]);
  Place(scene, face, original, (Move){0});
  const double area = FaceArea(&scene->faces[face]);

  for (int k = 0; misses.penalty > 0; k++) {
    const bool narrow = misses.nearest.distance < misses.wanted / 10;

    if (k >= (narrow ? 5 * TRIES : TRIES)) break;
    const Move move = DrawMove(k, reach, size, walls, state);

    Place(scene, face, original, move);
    if (fabs(FaceArea(&scene->faces[face]) - area) > leeway) continue;
    const Misses moved = SceneMisses(scene, face, misses.wanted);

    if (!(moved.penalty < 0.9 * misses.penalty)) continue;
    misses = moved;
    *best = move;
  }
  Place(scene, face, original, *best);
}

int SceneSeparate(Scene *scene, const Separation *settings, double *farthest)
{
  const Network *network = scene->network;
  const int count = network->fractures.count;
  Point *original = Allocate(network->points.count, sizeof *original);
  Move *moves = Allocate(count, sizeof *moves);
  uint64_t state = settings->seed;
  int moved = 0;

  for (int p = 0; p < network->points.count; p++) original[p] = network->points.items[p];
  for (int sweep = 0; sweep < SWEEPS; sweep++)
    for (int f = 0; f < count; f++) {
      const Fracture *fracture = &network->fractures.items[f];

      if (scene->faces[f].corners.count && !fracture->staged && !fracture->auxiliary &&
          (settings->also_abutting || !scene->abutting[f]))
        Improve(scene, f, original + fracture->first, settings, &moves[f], &state);
    }
  *farthest = 0;
  for (int f = 0; f < count; f++) moved += Norm(moves[f].shift) + Norm(moves[f].tilt) > 0;
  for (int p = 0; p < network->points.count; p++)
    *farthest = fmax(*farthest, Distance(original[p], network->points.items[p]));
  free(original);
  free(moves);
  return moved;
}
