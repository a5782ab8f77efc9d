/* With y_i the points as seen from the place that is asked for, the weights w_i >= 0, of sum 1,
   minimise

     |sum_i w_i y_i|^2 + LOCALITY sum_i w_i |y_i|^2.

   The first term picks the nearest place on the hull. Among the weights that give that place, the
   second picks those of its Delaunay simplex. So no triangulation is built, and none can
   degenerate. The method is Wolfe's: points enter and leave a small active set. */
#include "case/tables/scatter.h"

#include <math.h>
#include <stdbool.h>

/* Large enough that points within a few per cent of their spacing from a line count as on it. */
#define LOCALITY 1e-3

enum { MOST_ACTIVE = 6, MOST_ROUNDS = 100 };

typedef struct {
  int count;
  double offsets[MOST_ACTIVE][3], values[MOST_ACTIVE], weights[MOST_ACTIVE];
} Active;

static double Dot(const double a[3], const double b[3])
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static void FindMean(const Active *active, double mean[3])
{
  for (int d = 0; d < 3; d++) {
    mean[d] = 0;
    for (int a = 0; a < active->count; a++) mean[d] += active->weights[a] * active->offsets[a][d];
  }
}

/* The best weights of sum 1 and any sign. Adding a constant to the Gram matrix does not move them,
   and makes it definite unless the points are dependent; the small diagonal covers that case. */
static void Minimise(const Active *active, double locality, double weights[MOST_ACTIVE])
{
  const int n = active->count;
  double rows[MOST_ACTIVE][MOST_ACTIVE + 2], scale = 1e-300, sums[2] = {0};

  for (int a = 0; a < n; a++) scale = fmax(scale, Dot(active->offsets[a], active->offsets[a]));
  for (int a = 0; a < n; a++) {
    for (int b = 0; b < n; b++)
      rows[a][b] = Dot(active->offsets[a], active->offsets[b]) / scale + 1 + (a == b) * 1e-13;
    rows[a][n] = 1;
    rows[a][n + 1] = locality * Dot(active->offsets[a], active->offsets[a]) / (2 * scale);
  }
  for (int a = 0; a < n; a++)
    for (int b = 0; b < n; b++)
      for (int k = n + 1; b != a && k >= a; k--) rows[b][k] -= rows[b][a] / rows[a][a] * rows[a][k];
  for (int a = 0; a < n; a++)
    for (int k = 0; k < 2; k++) sums[k] += rows[a][n + k] / rows[a][a];
  for (int a = 0; a < n; a++)
    weights[a] = ((1 + sums[1]) / sums[0] * rows[a][n] - rows[a][n + 1]) / rows[a][a];
}

/* Moves towards the best weights, and drops each point whose weight reaches zero on the way. */
static void Settle(Active *active, double locality)
{
  for (int blocked = 0; blocked >= 0;) {
    double best[MOST_ACTIVE], step = 1;

    Minimise(active, locality, best);
    blocked = -1;
    for (int a = 0; a < active->count; a++)
      if (best[a] < 0 && active->weights[a] < step * (active->weights[a] - best[a])) {
        step = active->weights[a] / (active->weights[a] - best[a]);
        blocked = a;
      }
    for (int a = 0; a < active->count; a++)
      active->weights[a] += step * (best[a] - active->weights[a]);
    if (blocked < 0) break;
    active->count--;
    active->weights[blocked] = active->weights[active->count];
    active->values[blocked] = active->values[active->count];
    for (int d = 0; d < 3; d++) active->offsets[blocked][d] = active->offsets[active->count][d];
  }
}

/* Adds the point along whose weight the cost falls most; the first is the nearest. */
static bool Enter(size_t count, const ShaleScatterPoint points[], const double at[3],
                  Active *active)
{
  double mean[3], lowest = active->count ? 0 : INFINITY;
  bool found = false;

  FindMean(active, mean);
  for (int a = 0; a < active->count; a++)
    lowest += active->weights[a] * (2 * Dot(mean, active->offsets[a]) +
                                    LOCALITY * Dot(active->offsets[a], active->offsets[a]));
  lowest *= 1 - 1e-6;
  for (const ShaleScatterPoint *p = points; p < points + count; p++) {
    const double y[3] = {p->point[0] - at[0], p->point[1] - at[1], p->point[2] - at[2]};
    const double slope = 2 * Dot(mean, y) + LOCALITY * Dot(y, y);

    if (slope >= lowest) continue;
    lowest = slope;
    found = true;
    active->values[active->count] = p->value;
    for (int d = 0; d < 3; d++) active->offsets[active->count][d] = y[d];
  }
  if (found) active->weights[active->count++] = 0;
  return found;
}

double ShaleScatterValue(size_t count, const ShaleScatterPoint points[], const double at[3],
                         double *outside)
{
  Active active = {0};
  double mean[3], value = 0;

  for (int round = 0;
       round < MOST_ROUNDS && active.count < MOST_ACTIVE && Enter(count, points, at, &active);
       round++)
    Settle(&active, LOCALITY);
  /* The second term has chosen the simplex. Without it, a linear field comes out exactly. */
  Settle(&active, 0);
  FindMean(&active, mean);
  *outside = sqrt(Dot(mean, mean));
  for (int a = 0; a < active.count; a++) value += active.weights[a] * active.values[a];
  return value;
}
