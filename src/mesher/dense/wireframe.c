#include "mesher/dense/wireframe.h"

#include "mesher/dense/faces.h"
#include "mesher/geometry/tree.h"

#define MAX_ROUNDS 30

/* A vertex that a wire must pass through, in all its sheets. wire is the first of these copies. */
typedef struct {
  int wire, vertex;
  double share;
} Stop;

typedef LIST(Stop) Stops;

void WireframeAdd(Wireframe *frame, Point from, Point to, int sheet, Hold hold)
{
  APPEND(frame->wires, (Wire){{frame->vertices.count, frame->vertices.count + 1}, sheet});
  APPEND(frame->vertices, (WireVertex){from, hold});
  APPEND(frame->vertices, (WireVertex){to, hold});
}

void WireframeDestroy(Wireframe *frame)
{
  free(frame->vertices.items);
  free(frame->wires.items);
  free(frame->normals.items);
}

Indices *WireframeBySheet(const Wireframe *frame)
{
  Indices *lists = Allocate(frame->normals.count, sizeof *lists);

  for (int w = 0; w < frame->wires.count; w++) APPEND(lists[frame->wires.items[w].sheet], w);
  return lists;
}

static int CompareWires(const void *first, const void *second)
{
  const Wire *a = first, *b = second;

  for (int end = 0; end < 2; end++)
    if (a->ends[end] != b->ends[end]) return COMPARE(a->ends[end], b->ends[end]);
  return COMPARE(a->sheet, b->sheet);
}

static void SortWires(Wireframe *frame)
{
  Wire *wires = frame->wires.items;
  int kept = 0;

  for (int w = 0; w < frame->wires.count; w++)
    if (wires[w].ends[0] > wires[w].ends[1])
      wires[w] = (Wire){{wires[w].ends[1], wires[w].ends[0]}, wires[w].sheet};
  SORT(frame->wires, CompareWires);
  for (int w = 0; w < frame->wires.count; w++)
    if (!kept || CompareWires(&wires[kept - 1], &wires[w])) wires[kept++] = wires[w];
  frame->wires.count = kept;
}

static int FirstCopy(const Wireframe *frame, int wire)
{
  while (wire && WiresCoincide(&frame->wires.items[wire - 1], &frame->wires.items[wire])) wire--;
  return wire;
}

static Tree VertexTree(const Wireframe *frame)
{
  Box *boxes = Allocate(frame->vertices.count, sizeof *boxes);

  for (int v = 0; v < frame->vertices.count; v++)
    boxes[v] = BoxAround(&frame->vertices.items[v].at, 1, 0);
  const Tree tree = TreeCreate(boxes, frame->vertices.count);

  free(boxes);
  return tree;
}

static void MergeVertices(Wireframe *frame, double tolerance)
{
  const int count = frame->vertices.count;
  const Tree tree = VertexTree(frame);
  WireVertex *before = frame->vertices.items;
  int *numbers = Allocate(count, sizeof *numbers); /* from 1 */
  Indices hits = {0};

  frame->vertices.items = NULL;
  frame->vertices.count = frame->vertices.capacity = 0;
  for (int hold = HELD_BY_WALL; hold >= HELD_NOT; hold--)
    for (int v = 0; v < count; v++) {
      if (numbers[v] || (int)before[v].hold != hold) continue;
      APPEND(frame->vertices, before[v]);
      TreeSearch(&tree, BoxAround(&before[v].at, 1, tolerance), &hits);
      for (int k = 0; k < hits.count; k++)
        if (!numbers[hits.items[k]] && Distance(before[v].at, before[hits.items[k]].at) < tolerance)
          numbers[hits.items[k]] = frame->vertices.count;
    }
  for (int w = 0; w < frame->wires.count; w++)
    for (int end = 0; end < 2; end++)
      frame->wires.items[w].ends[end] = numbers[frame->wires.items[w].ends[end]] - 1;
  SortWires(frame);
  free(hits.items);
  free(tree.items);
  free(numbers);
  free(before);
}

static int CompareStops(const void *first, const void *second)
{
  const Stop *a = first, *b = second;

  if (a->wire != b->wire) return COMPARE(a->wire, b->wire);
  return a->share != b->share ? COMPARE(b->share, a->share) : COMPARE(a->vertex, b->vertex);
}

/* Frees the stops, and returns whether there were any. */
static bool CutWires(Wireframe *frame, Stops *stops)
{
  const int count = frame->wires.count;

  /* From the far end backwards, so that the rest of each wire keeps its place in the list. */
  SORT(*stops, CompareStops);
  for (int s = 0, last = 0; s < stops->count; s++) {
    const Stop *stop = &stops->items[s];

    if (!s || stop[-1].wire != stop->wire) {
      last = stop->wire;
      while (last + 1 < count &&
             WiresCoincide(&frame->wires.items[last + 1], &frame->wires.items[stop->wire]))
        last++;
    }
    for (int w = stop->wire; w <= last; w++) {
      const Wire wire = frame->wires.items[w];

      APPEND(frame->wires, (Wire){{stop->vertex, wire.ends[1]}, wire.sheet});
      frame->wires.items[w].ends[1] = stop->vertex;
    }
  }
  free(stops->items);
  if (stops->count) SortWires(frame);
  return stops->count > 0;
}

/* Only a wire seen under an obtuse angle is cut: its parts are then shorter, so that this ends. */
static bool CutAtVertices(Wireframe *frame, double tolerance)
{
  const Tree tree = VertexTree(frame);
  Indices hits = {0};
  Stops stops = {0};

  for (int w = 0; w < frame->wires.count; w++) {
    const Point ends[2] = {WireEnd(frame, w, 0), WireEnd(frame, w, 1)};

    if (FirstCopy(frame, w) != w) continue;
    TreeSearch(&tree, BoxAround(ends, 2, tolerance), &hits);
    for (int k = 0; k < hits.count; k++) {
      const Point at = frame->vertices.items[hits.items[k]].at;

      if (Dot(Subtract(ends[0], at), Subtract(ends[1], at)) < 0 &&
          SegmentDistance(ends[0], ends[1], at) < tolerance)
        APPEND(stops, (Stop){w, hits.items[k], SegmentShare(ends[0], ends[1], at)});
    }
  }
  free(hits.items);
  free(tree.items);
  return CutWires(frame, &stops);
}

static void CrossWires(Wireframe *frame, int first, int second, Stops *stops)
{
  const Wire a = frame->wires.items[first], b = frame->wires.items[second];
  const Point ends[2][2] = {{WireEnd(frame, first, 0), WireEnd(frame, first, 1)},
                            {WireEnd(frame, second, 0), WireEnd(frame, second, 1)}};

  for (int k = 0; k < 4; k++)
    if (a.ends[k / 2] == b.ends[k % 2]) return;
  const double share = SegmentsCross(ends[0], ends[1], frame->normals.items[a.sheet]);

  if (share < 0) return;
  const Point at = Between(ends[0][0], ends[0][1], share);

  APPEND(*stops, (Stop){FirstCopy(frame, first), frame->vertices.count, share});
  APPEND(*stops, (Stop){FirstCopy(frame, second), frame->vertices.count,
                        SegmentShare(ends[1][0], ends[1][1], at)});
  APPEND(frame->vertices, (WireVertex){at, HELD_NOT});
}

static bool CutAtCrossings(Wireframe *frame, double tolerance)
{
  Indices *sheets = WireframeBySheet(frame), hits = {0};
  Stops stops = {0};

  for (int s = 0; s < frame->normals.count; s++) {
    const int *wires = sheets[s].items, count = sheets[s].count;
    Box *boxes = Allocate(count, sizeof *boxes);

    for (int k = 0; k < count; k++)
      boxes[k] = BoxAround((Point[]){WireEnd(frame, wires[k], 0), WireEnd(frame, wires[k], 1)}, 2,
                           2 * tolerance);
    const Tree tree = TreeCreate(boxes, count);

    for (int k = 0; k < count; k++) {
      TreeSearch(&tree, boxes[k], &hits);
      for (int h = 0; h < hits.count; h++)
        if (hits.items[h] > k) CrossWires(frame, wires[k], wires[hits.items[h]], &stops);
    }
    free(tree.items);
    free(boxes);
    free(sheets[s].items);
  }
  free(hits.items);
  free(sheets);
  return CutWires(frame, &stops);
}

bool WireframeWeld(Wireframe *frame, double tolerance)
{
  for (int round = 0; round < MAX_ROUNDS; round++) {
    MergeVertices(frame, tolerance);
    if (!CutAtVertices(frame, tolerance) && !CutAtCrossings(frame, tolerance)) return true;
    /* This ends the rare cycle of cuts that undo each other. */
    if (round >= MAX_ROUNDS / 3) tolerance *= 0.9;
  }
  return false;
}
