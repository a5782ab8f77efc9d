/* The pillars alone tell which column holds a point: cut at the point's depth, they bound a
   quadrilateral. ZCORN then streams past one surface at a time, and each point keeps its layer. */
#include "case/grid/pillars.h"

#include "case/grid/eclipse.h"

#include <stdint.h>
#include <stdlib.h>

/* A uniform lattice of bins over the plan, each with the columns that reach into it. */
typedef struct {
  size_t side;
  size_t *starts, *columns;
  size_t *nearest; /* for each bin, a nearest one that has columns */
} Bins;

/* A point's place across its column, from 0 to 1 along i and j, and its search for a layer. */
typedef struct {
  double u, v, top, nearest;
  size_t column;
} Probe;

typedef struct {
  const ShaleGrid *grid;
  const ShalePillars *pillars;
  ShaleGridPoints *points;
  Bins bins;
  Probe *probes;
} Search;

static void OnPillar(const double line[6], double depth, double point[2])
{
  const double share = fabs(line[5] - line[2]) > 1e-9 ? (depth - line[2]) / (line[5] - line[2]) : 0;

  for (int d = 0; d < 2; d++) point[d] = line[d] + share * (line[3 + d] - line[d]);
}

/* A column's corners at a depth, with i varying fastest. */
static void Section(const ShaleGrid *grid, const double *lines, size_t column, double depth,
                    double corners[4][2])
{
  const size_t nx = grid->cells[0], first = column % nx + (nx + 1) * (column / nx);

  for (size_t a = 0; a < 4; a++)
    OnPillar(lines + 6 * (first + a % 2 + a / 2 * (nx + 1)), depth, corners[a]);
}

/* The box around a column in plan. False for a column without area, as unused ones are written. */
static bool Footprint(const ShaleGrid *grid, const double *lines, size_t column, double low[2],
                      double high[2])
{
  double c[4][2];
  bool area = false;

  low[0] = low[1] = INFINITY;
  high[0] = high[1] = -INFINITY;
  for (int end = 0; end < 2; end++) {
    Section(grid, lines, column, grid->deck.depths[end], c);
    area |= (c[3][0] - c[0][0]) * (c[2][1] - c[1][1]) != (c[3][1] - c[0][1]) * (c[2][0] - c[1][0]);
    for (int a = 0; a < 8; a++) {
      low[a % 2] = fmin(low[a % 2], c[a / 2][a % 2]);
      high[a % 2] = fmax(high[a % 2], c[a / 2][a % 2]);
    }
  }
  return area && high[0] - low[0] + high[1] - low[1] < 1e15;
}

typedef struct {
  size_t count;
  double *values;
} Buffer;

static bool Fill(ShaleDeckNumbers *numbers, void *context)
{
  return ShaleDeckTake(numbers, ((Buffer *)context)->count, ((Buffer *)context)->values);
}

bool ShalePillarsRead(const ShaleGrid *grid, ShalePillars *pillars, ShaleMessage *message)
{
  const size_t *n = grid->cells;
  const double *depths = grid->deck.depths;
  Buffer buffer = {6 * (n[0] + 1) * (n[1] + 1), NULL};
  ShaleGridBounds *bounds = &pillars->bounds;
  double low[2], high[2], corners[4][2];

  *bounds = (ShaleGridBounds){.low = {INFINITY, INFINITY, depths[0]},
                              .high = {-INFINITY, -INFINITY, depths[1]},
                              .sized = {true, true, true},
                              .placed = {true, true, true},
                              .first = {0, 0, grid->deck.first_depth}};
  pillars->lines = buffer.values = calloc(buffer.count, sizeof(double));
  if (!buffer.values) return ShaleGridOutOfMemory(grid, message);
  if (!ShaleEclipseKeyword(grid, "COORD", Fill, &buffer, message)) return false;
  for (size_t column = 0; column < n[0] * n[1]; column++) {
    if (!Footprint(grid, pillars->lines, column, low, high)) continue;
    Section(grid, pillars->lines, column, (depths[0] + depths[1]) / 2, corners);
    for (int d = 0; d < 2; d++) {
      bounds->low[d] = fmin(bounds->low[d], low[d]);
      bounds->high[d] = fmax(bounds->high[d], high[d]);
      bounds->along_i[d] += corners[1][d] - corners[0][d];
    }
  }
  Section(grid, pillars->lines, 0, grid->deck.first_depth, corners);
  for (int a = 0; a < 8; a++) bounds->first[a % 2] += corners[a / 2][a % 2] / 4;
  return (bounds->low[0] < bounds->high[0] && depths[0] < depths[1]) ||
         ShaleFail(message, "%s: COORD and ZCORN enclose no volume", grid->source.path);
}

static size_t BinOf(const Search *search, int d, double position)
{
  const ShaleGridBounds *bounds = &search->pillars->bounds;
  const double side = (double)search->bins.side;

  return (size_t)fmin(
      fmax(side * (position - bounds->low[d]) / (bounds->high[d] - bounds->low[d]), 0), side - 1);
}

typedef enum { TOTAL, COUNT, ENTER } Sweep;

/* Visits the bins of each column, and returns how many there are in all. */
static size_t SweepColumns(Search *search, Sweep sweep)
{
  const ShaleGrid *grid = search->grid;
  Bins *bins = &search->bins;
  size_t total = 0;

  for (size_t column = 0; column < grid->cells[0] * grid->cells[1]; column++) {
    double low[2], high[2];
    size_t from[2], to[2];

    if (!Footprint(grid, search->pillars->lines, column, low, high)) continue;
    for (int d = 0; d < 2; d++) {
      from[d] = BinOf(search, d, low[d]);
      to[d] = BinOf(search, d, high[d]) + 1;
    }
    total += (to[0] - from[0]) * (to[1] - from[1]);
    for (size_t y = from[1]; sweep != TOTAL && y < to[1]; y++)
      for (size_t x = from[0]; x < to[0]; x++) {
        if (sweep == COUNT) bins->starts[x + bins->side * y]++;
        else bins->columns[--bins->starts[x + bins->side * y]] = column;
      }
  }
  return total;
}

/* Breadth first, from the bins that have columns. */
static void FindNearestBins(const Bins *bins, size_t *queue)
{
  const size_t side = bins->side;
  size_t count = 0;

  for (size_t b = 0; b < side * side; b++) {
    bins->nearest[b] = bins->starts[b] < bins->starts[b + 1] ? b : SIZE_MAX;
    if (bins->nearest[b] == b) queue[count++] = b;
  }
  for (size_t head = 0; head < count; head++) {
    const size_t b = queue[head], x = b % side, y = b / side;
    const size_t neighbours[] = {x ? b - 1 : b, x + 1 < side ? b + 1 : b, y ? b - side : b,
                                 y + 1 < side ? b + side : b};

    for (int a = 0; a < 4; a++)
      if (bins->nearest[neighbours[a]] == SIZE_MAX) {
        bins->nearest[neighbours[a]] = bins->nearest[b];
        queue[count++] = neighbours[a];
      }
  }
}

static bool FillBins(Search *search)
{
  const size_t columns = search->grid->cells[0] * search->grid->cells[1];
  Bins *bins = &search->bins;
  size_t total, count, *queue;

  /* Long or slanting columns reach into many bins, which are then made larger. */
  for (bins->side = 1 + (size_t)sqrt((double)columns) / 2;; bins->side = (bins->side + 1) / 2) {
    total = SweepColumns(search, TOTAL);
    if (total <= 8 * columns) break;
  }
  count = bins->side * bins->side;
  bins->starts = calloc(count + 1, sizeof(size_t));
  bins->nearest = calloc(count, sizeof(size_t));
  bins->columns = calloc(total + 1, sizeof(size_t));
  queue = calloc(count, sizeof *queue);
  if (bins->starts && bins->nearest && bins->columns && queue) {
    SweepColumns(search, COUNT);
    for (size_t b = 0; b < count; b++) bins->starts[b + 1] += bins->starts[b];
    SweepColumns(search, ENTER);
    FindNearestBins(bins, queue);
  } else total = 0;
  free(queue);
  return total > 0;
}

/* Inverts the bilinear map of a quadrilateral by Newton's method, keeping u and v from 0 to 1.
   Returns how far the point is from where they lead: 0 inside. */
static double Across(double corners[4][2], const double point[2], Probe *probe)
{
  double along_u[2], along_v[2], miss[2], u = 0.5, v = 0.5;

  for (int iteration = 0;; iteration++) {
    double determinant;

    for (int d = 0; d < 2; d++) {
      const double a = corners[1][d] - corners[0][d], b = corners[2][d] - corners[0][d];
      const double twist = corners[3][d] - corners[2][d] - a;

      along_u[d] = a + v * twist;
      along_v[d] = b + u * twist;
      miss[d] = point[d] - corners[0][d] - u * along_u[d] - v * b;
    }
    determinant = along_u[0] * along_v[1] - along_u[1] * along_v[0];
    *probe = (Probe){.u = u, .v = v, .nearest = INFINITY};
    if (miss[0] * miss[0] + miss[1] * miss[1] <= 1e-14 * fabs(determinant)) return 0;
    u = fmin(fmax(u + (miss[0] * along_v[1] - miss[1] * along_v[0]) / determinant, 0), 1);
    v = fmin(fmax(v + (miss[1] * along_u[0] - miss[0] * along_u[1]) / determinant, 0), 1);
    if (iteration == 12 || fabs(u - probe->u) + fabs(v - probe->v) < 1e-9)
      return hypot(miss[0], miss[1]);
  }
}

static void FindColumn(const Search *search, size_t p)
{
  const Bins *bins = &search->bins;
  const double *point = search->points->coordinates + 3 * p, *depths = search->grid->deck.depths;
  const size_t bin =
      bins->nearest[BinOf(search, 0, point[0]) + bins->side * BinOf(search, 1, point[1])];
  double nearest = INFINITY, corners[4][2];

  for (size_t e = bins->starts[bin]; e < bins->starts[bin + 1] && nearest > 0; e++) {
    Probe probe;
    double distance;

    Section(search->grid, search->pillars->lines, bins->columns[e],
            fmin(fmax(point[2], depths[0]), depths[1]), corners);
    distance = Across(corners, point, &probe);
    if (!(distance < nearest)) continue;
    nearest = distance;
    probe.column = bins->columns[e];
    search->probes[p] = probe;
  }
  search->points->outside[p] = nearest > 0;
  search->points->cells[p] = search->probes[p].column;
}

/* ZCORN lists the top and then the bottom of each layer. In each of these surfaces, the corners are
   a lattice of 2 nx by 2 ny. */
static bool FindLayers(ShaleDeckNumbers *numbers, void *context)
{
  const Search *search = context;
  const size_t nx = search->grid->cells[0], plan = nx * search->grid->cells[1];
  ShaleGridPoints *points = search->points;
  double *depths = calloc(4 * plan, sizeof *depths);
  bool ok = depths || ShaleGridOutOfMemory(search->grid, numbers->deck->message);

  for (size_t surface = 0; ok && surface < 2 * search->grid->cells[2]; surface++) {
    ok = ShaleDeckTake(numbers, 4 * plan, depths);
    for (size_t p = 0; ok && p < points->count; p++) {
      Probe *probe = &search->probes[p];
      const double *z;
      double depth, distance;

      if (probe->nearest == 0) continue;
      z = depths + 2 * (probe->column % nx) + 4 * nx * (probe->column / nx);
      depth = (1 - probe->v) * (z[0] + probe->u * (z[1] - z[0])) +
              probe->v * (z[2 * nx] + probe->u * (z[2 * nx + 1] - z[2 * nx]));
      if (surface % 2 == 0) probe->top = depth;
      distance = ShaleRangeDistance(points->coordinates[3 * p + 2], fmin(probe->top, depth),
                                    fmax(probe->top, depth));
      if (depth == probe->top || distance >= probe->nearest) continue;
      probe->nearest = distance;
      points->cells[p] = probe->column + surface / 2 * plan;
    }
  }
  for (size_t p = 0; p < points->count; p++) points->outside[p] |= search->probes[p].nearest > 0;
  free(depths);
  return ok;
}

bool ShalePillarsLocate(const ShaleGrid *grid, const ShalePillars *pillars, ShaleGridPoints *points,
                        ShaleMessage *message)
{
  Search search = {.grid = grid, .pillars = pillars, .points = points};
  bool ok;

  search.probes = calloc(points->count + 1, sizeof *search.probes);
  ok = (search.probes && FillBins(&search)) || ShaleGridOutOfMemory(grid, message);
  for (size_t p = 0; ok && p < points->count; p++) {
    FindColumn(&search, p);
    if (points->layer) points->cells[p] += (points->layer - 1) * grid->cells[0] * grid->cells[1];
  }
  free(search.bins.starts);
  free(search.bins.columns);
  free(search.bins.nearest);
  ok = ok && (points->layer || ShaleEclipseKeyword(grid, "ZCORN", FindLayers, &search, message));
  free(search.probes);
  return ok;
}
