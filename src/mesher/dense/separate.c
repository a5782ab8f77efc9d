/* Each fracture with a near miss tries random shifts, short ones first, and keeps the one with the
   least penalty. That changes its neighbours' misses, so the network is swept a few times. */
#include "mesher/dense/separate.h"

#include "mesher/random.h"

#define SWEEPS 3
#define TRIES 30
/* A miss may be a third of the longest shift, so that many shifts are clear of all misses. */
#define SHIFT_PER_MISS 3

typedef struct {
  Point shift;
  double growth; /* about the centre, as a fraction */
} Move;

static void Place(Scene *scene, int face, const Point *original, Move move)
{
  const Fracture *fracture = &scene->network->fractures.items[face];
  Point *corners = NetworkPoints(scene->network, fracture), centre = {{0}};

  for (int c = 0; c < fracture->count; c++)
    centre = Add(centre, 1.0 / fracture->count, original[c]);
  for (int c = 0; c < fracture->count; c++)
    corners[c] = Add(Add(original[c], 1, move.shift), move.growth, Subtract(original[c], centre));
  SceneUpdate(scene, face);
}

static Move DrawMove(double length, unsigned walls, uint64_t *state)
{
  Move move = {0};

  /* A corner that is on a wall stays on it. */
  for (int d = 0; d < 3; d++)
    if (!(walls & 3U << 2 * d)) move.shift.x[d] = RandomNormal(state);
  if (Norm(move.shift) > 0) move.shift = Scale(length / Norm(move.shift), move.shift);
  return move;
}

static void Improve(Scene *scene, int face, const Point *original, const Separation *settings,
                    Move *best, uint64_t *state)
{
  const int count = scene->network->fractures.items[face].count;
  const Box box = BoxAround(original, count, 0);
  const double size = Distance(box.low, box.high);
  const double reach = fmax(settings->least, fmin(settings->most, size / 200));
  Misses misses = SceneMisses(scene, face, reach / SHIFT_PER_MISS);
  unsigned walls = 0;

  for (int c = 0; c < count; c++) walls |= BoxWalls(&scene->box, original[c]);
  /* Exact contacts get more tries. One that ends on others at both ends must grow to cross them. */
  for (int k = 0; misses.penalty > 0; k++) {
    const bool in_contact = misses.nearest.distance < scene->tolerance;

    if (k >= (in_contact ? 10 * TRIES : TRIES)) break;
    const double length = reach * (k < TRIES ? 0.25 + 0.75 * k / TRIES : RandomUniform(state));
    Move move = DrawMove(length, walls, state);

    if (k >= TRIES && !walls) move.growth = 2 * (reach - length) / size;
    Place(scene, face, original, move);
    const Misses moved = SceneMisses(scene, face, misses.wanted);

    if (scene->faces[face].broken || !(moved.penalty < 0.9 * misses.penalty)) continue;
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

      if (scene->faces[f].corners.count && !fracture->staged && !fracture->auxiliary)
        Improve(scene, f, original + fracture->first, settings, &moves[f], &state);
    }
  *farthest = 0;
  for (int f = 0; f < count; f++) moved += Norm(moves[f].shift) + moves[f].growth > 0;
  for (int p = 0; p < network->points.count; p++)
    *farthest = fmax(*farthest, Distance(original[p], network->points.items[p]));
  free(original);
  free(moves);
  return moved;
}
