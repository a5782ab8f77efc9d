/* Each wire is two half-edges, 2 k and 2 k + 1, which run in opposite directions. Turning as far
   left as possible at each vertex closes them into cycles. A connected set of wires has one cycle
   around its outside, and one inside each of its cells. */
#include "mesher/dense/regions.h"

typedef struct {
  Point from; /* in the sheet's plane */
  int wire, next, cycle;
  bool traced;
} Half;

typedef struct {
  int first; /* a half-edge */
  double area;
  Box box;
  bool outside;
  int cell;   /* the cycle itself; for one around an outside, the cell that holds it, or -1 */
  int island; /* the next cycle that borders the same cell; 0 for none */
  Cover cover;
  int patch; /* for the first cell of a region */
} Cycle;

typedef struct {
  const Survey *survey;
  Point origin, axes[2];
  LIST(Half) halves;
  LIST(Cycle) cycles;
  int *parents; /* of the cells, which join into regions */
} Plan;

typedef struct {
  int vertex, half;
  double angle;
} Spoke;

typedef LIST(Spoke) Spokes;

static Point Project(const Plan *plan, Point point)
{
  const Point offset = Subtract(point, plan->origin);

  return (Point){{Dot(offset, plan->axes[0]), Dot(offset, plan->axes[1])}};
}

static Point End(const Plan *plan, int half, int end)
{
  return plan->halves.items[half ^ end].from;
}

/* The half-edge's share in the signed area of its cycle. */
static double Sweep(const Plan *plan, int half)
{
  return Cross(End(plan, half, 0), End(plan, half, 1)).x[2] / 2;
}

static int CompareVertices(const void *first, const void *second)
{
  return COMPARE(((const Spoke *)first)->vertex, ((const Spoke *)second)->vertex);
}

static int CompareSpokes(const void *first, const void *second)
{
  const Spoke *a = first, *b = second;

  return a->vertex != b->vertex ? COMPARE(a->vertex, b->vertex) : COMPARE(a->angle, b->angle);
}

static Spokes LinkHalves(Plan *plan, const Indices *wires)
{
  const Wireframe *frame = plan->survey->frame;
  Spokes spokes = {0};

  for (int k = 0; k < wires->count; k++) {
    const int wire = wires->items[k], *ends = frame->wires.items[wire].ends;

    for (int end = 0; end < 2 && ends[0] != ends[1]; end++) {
      const Point from = Project(plan, WireEnd(frame, wire, end));
      const Point along = Subtract(Project(plan, WireEnd(frame, wire, !end)), from);

      APPEND(spokes, (Spoke){ends[end], plan->halves.count, atan2(along.x[1], along.x[0])});
      APPEND(plan->halves, (Half){from, wire, .cycle = -1});
    }
  }
  SORT(spokes, CompareSpokes);
  for (int first = 0, s = 0; s < spokes.count; s++) {
    const bool last = s + 1 == spokes.count || spokes.items[s + 1].vertex != spokes.items[s].vertex;

    plan->halves.items[spokes.items[last ? first : s + 1].half ^ 1].next = spokes.items[s].half;
    if (last) first = s + 1;
  }
  return spokes;
}

static void FindCycles(Plan *plan)
{
  Half *halves = plan->halves.items;

  for (int first = 0; first < plan->halves.count; first++) {
    Cycle cycle = {first, .box = EMPTY_BOX, .cell = plan->cycles.count, .cover = {-1, -1}, -1};

    if (halves[first].cycle >= 0) continue;
    for (int h = first; halves[h].cycle < 0; h = halves[h].next) {
      halves[h].cycle = plan->cycles.count;
      cycle.area += Sweep(plan, h);
      cycle.box = BoxJoin(cycle.box, (Box){halves[h].from, halves[h].from});
    }
    APPEND(plan->cycles, cycle);
  }
}

/* How often a ray meets a cycle, apart from one wire. Lowers nearest to the first such place. */
static int CastRay(const Plan *plan, const Cycle *cycle, Point start, Point way, int except,
                   double *nearest)
{
  int hits = 0, h = cycle->first;

  do {
    const Point a = Subtract(End(plan, h, 0), start), b = Subtract(End(plan, h, 1), start);
    const double from = Cross(way, a).x[2], to = Cross(way, b).x[2];
    const double reach = (from > 0) != (to > 0) && plan->halves.items[h].wire != except
                             ? Dot(way, Between(a, b, from / (from - to)))
                             : 0;

    hits += reach > 0;
    if (reach > 0) *nearest = fmin(*nearest, reach);
    h = plan->halves.items[h].next;
  } while (h != cycle->first);
  return hits;
}

/* The smallest cell around a point, other than those of one connected set; -1 for none. */
static int FindCell(const Plan *plan, Point point, int *sets, int except)
{
  const Cycle *cycles = plan->cycles.items;
  int found = -1;

  for (int c = 0; c < plan->cycles.count; c++)
    if (!cycles[c].outside && (found < 0 || cycles[c].area < cycles[found].area) &&
        BoxDistance(&cycles[c].box, point) == 0 && (!sets || ShaleSetsRoot(sets, c) != except) &&
        CastRay(plan, &cycles[c], point, (Point){{1}}, -1, &(double){0}) % 2)
      found = c;
  return found;
}

static void PlaceIslands(Plan *plan)
{
  const int count = plan->cycles.count;
  Cycle *cycles = plan->cycles.items;
  int *sets = ClustersCreate(count), *outsides = ClustersCreate(count);

  for (int h = 0; h < plan->halves.count; h += 2)
    ShaleSetsJoin(sets, plan->halves.items[h].cycle, plan->halves.items[h + 1].cycle);
  for (int c = 0; c < count; c++) {
    int *outside = &outsides[ShaleSetsRoot(sets, c)];

    if (cycles[c].area < cycles[*outside].area) *outside = c;
  }
  for (int c = 0; c < count; c++) cycles[c].outside = outsides[ShaleSetsRoot(sets, c)] == c;
  for (int c = 0; c < count; c++) {
    if (!cycles[c].outside) continue;
    const int cell = FindCell(plan, End(plan, cycles[c].first, 0), sets, ShaleSetsRoot(sets, c));

    cycles[c].cell = cell;
    if (cell < 0) continue;
    cycles[c].island = cycles[cell].island;
    cycles[cell].island = c + 1;
  }
  free(outsides);
  free(sets);
}

/* Halfway across a cell, from the middle of its longest side. */
static Point InnerPoint(const Plan *plan, int cell)
{
  const Cycle *cycles = plan->cycles.items;
  int longest = cycles[cell].first, h = longest;
  double length = 0, width = INFINITY;

  do {
    if (Distance(End(plan, h, 0), End(plan, h, 1)) > length) longest = h;
    length = Distance(End(plan, longest, 0), End(plan, longest, 1));
    h = plan->halves.items[h].next;
  } while (h != cycles[cell].first);
  const Point a = End(plan, longest, 0), b = End(plan, longest, 1), middle = Between(a, b, 0.5);
  const Point left = Scale(1 / length, Cross((Point){{0, 0, 1}}, Subtract(b, a)));

  for (int c = cell; c >= 0; c = cycles[c].island - 1)
    CastRay(plan, &cycles[c], middle, left, plan->halves.items[longest].wire, &width);
  const Point inner = Add(middle, isfinite(width) ? width / 2 : 0, left);

  return Add(Add(plan->origin, inner.x[0], plan->axes[0]), inner.x[1], plan->axes[1]);
}

/* The patch that a cell belongs to, or -1. */
static int PatchOf(const Plan *plan, int cell)
{
  return cell < 0 ? -1 : plan->cycles.items[ShaleSetsRoot(plan->parents, cell)].patch;
}

static int CellLeftOf(const Plan *plan, int half)
{
  return plan->cycles.items[plan->halves.items[half].cycle].cell;
}

static void JoinCells(Plan *plan, Patches *patches)
{
  Cycle *cycles = plan->cycles.items;

  plan->parents = ClustersCreate(plan->cycles.count);
  for (int c = 0; c < plan->cycles.count; c++)
    if (!cycles[c].outside)
      cycles[c].cover = plan->survey->cover(plan->survey->context, InnerPoint(plan, c));
  for (int h = 0; h < plan->halves.count; h += 2) {
    const int a = CellLeftOf(plan, h), b = CellLeftOf(plan, h + 1);

    if (a >= 0 && b >= 0 && cycles[a].cover.source == cycles[b].cover.source &&
        cycles[a].cover.wall == cycles[b].cover.wall)
      ShaleSetsJoin(plan->parents, a, b);
  }
  for (int c = 0; c < plan->cycles.count; c++) {
    if (ShaleSetsRoot(plan->parents, c) != c ||
        (cycles[c].cover.source < 0 && cycles[c].cover.wall < 0))
      continue;
    cycles[c].patch = patches->count;
    APPEND(*patches, (Patch){.cover = cycles[c].cover});
  }
}

static bool IsInner(const Plan *plan, int half)
{
  return PatchOf(plan, CellLeftOf(plan, half)) == PatchOf(plan, CellLeftOf(plan, half ^ 1));
}

/* Follows a region's rim from a half-edge, and adds that loop to the patch if it is of the kind
 * asked for: a hole, whose signed area is negative, or the outer loop. */
static void TraceLoop(Plan *plan, int first, bool holes, Patch *patch)
{
  Half *halves = plan->halves.items;
  Indices loop = {0};
  double area = 0;

  for (int h = first; !loop.count || h != first;) {
    APPEND(loop, h);
    area += Sweep(plan, h);
    halves[h].traced = true;
    for (h = halves[h].next; IsInner(plan, h);) h = halves[h ^ 1].next;
  }
  if (holes == (area <= 0)) {
    for (int k = 0; k < loop.count; k++)
      APPEND(patch->rim,
             (loop.items[k] % 2 ? -1 : 1) * plan->survey->edges[halves[loop.items[k]].wire]);
    APPEND(patch->loop_sizes, loop.count);
    patch->area += area;
  }
  free(loop.items);
}

static void FillPatches(Plan *plan, Patch *patches)
{
  Half *halves = plan->halves.items;

  for (int holes = 0; holes < 2; holes++) {
    for (int h = 0; h < plan->halves.count; h++) halves[h].traced = false;
    for (int h = 0; h < plan->halves.count; h++) {
      const int patch = PatchOf(plan, CellLeftOf(plan, h));

      if (patch < 0 || halves[h].traced) continue;
      if (!IsInner(plan, h)) TraceLoop(plan, h, holes, &patches[patch]);
      else if (holes && h % 2) APPEND(patches[patch].edges, plan->survey->edges[halves[h].wire]);
    }
  }
}

void RegionsFind(const Survey *survey, const Indices *wires, Patches *patches)
{
  const Wireframe *frame = survey->frame;

  if (!wires->count) return;
  const Point normal = frame->normals.items[frame->wires.items[wires->items[0]].sheet];
  const Point across = Cross(normal, fabs(normal.x[0]) < 0.7 ? (Point){{1}} : (Point){{0, 1}});
  const Point axis = Scale(1 / Norm(across), across);
  Plan plan = {survey, WireEnd(frame, wires->items[0], 0), .axes = {axis, Cross(normal, axis)}};
  const Spokes spokes = LinkHalves(&plan, wires);

  FindCycles(&plan);
  PlaceIslands(&plan);
  JoinCells(&plan, patches);
  FillPatches(&plan, patches->items);
  for (int k = 0; k < wires->count && spokes.count; k++) {
    const int wire = wires->items[k];
    const Spoke key = {.vertex = frame->wires.items[wire].ends[0]};

    if (bsearch(&key, spokes.items, spokes.count, sizeof key, CompareVertices)) continue;
    const int patch =
        PatchOf(&plan, FindCell(&plan, Project(&plan, WireEnd(frame, wire, 0)), NULL, -1));

    if (patch >= 0) APPEND(patches->items[patch].vertices, key.vertex + 1);
  }
  free(spokes.items);
  free(plan.halves.items);
  free(plan.cycles.items);
  free(plan.parents);
}
