#include "adapt/remesh/edits.h"

#include <math.h>

#define FLAT 1e-7 /* a cell of this quality may be flat but for round-off */

static bool IsCell(const ShaleDraft *draft, const ShaleElement *element)
{
  return element->count > draft->dim;
}

/* Replaces each element of the shell of ab by its two halves that meet at the apex. An element that
   has the apex already gives none. */
static void Reconnect(ShaleDraft *draft, const ShaleIndexList *shell, int32_t a, int32_t b,
                      int32_t apex)
{
  for (int32_t i = 0; i < shell->count; i++) {
    const ShaleElement element = draft->elements[shell->items[i]];

    ShaleDraftRemove(draft, shell->items[i]);
    if (ShaleHasCorner(&element, apex)) continue;
    ShaleDraftAdd(draft, ShaleWithCorner(element, a, apex));
    ShaleDraftAdd(draft, ShaleWithCorner(element, b, apex));
  }
}

int32_t ShaleEditSplit(ShaleDraft *draft, int32_t a, int32_t b, double fraction)
{
  ShaleIndexList shell;
  const int freedom = ShaleDraftShell(draft, a, b, &shell);
  ShaleTensor size = {0};
  double x[3];
  int32_t middle;

  if (!freedom) return -1;
  (void)ShaleDraftEdge(draft, a, b, x);
  for (int d = 0; d < 3; d++) x[d] = draft->vertices[a].x[d] + fraction * x[d];
  if ((middle = ShaleDraftAddVertex(draft, x)) < 0) return -1;
  ShaleTensorAdd(&size, 1 - fraction, &draft->vertices[a].size);
  ShaleTensorAdd(&size, fraction, &draft->vertices[b].size);
  ShaleDraftSetSize(draft, middle, &size);
  draft->vertices[middle].freedom = freedom;
  Reconnect(draft, &shell, a, b, middle);
  return middle;
}

static double WorstOf(const ShaleDraft *draft, int32_t count, const int32_t elements[])
{
  double worst = 1;

  for (int32_t i = 0; i < count; i++) {
    const ShaleElement *element = &draft->elements[elements[i]];

    if (IsCell(draft, element) && element->quality < worst) worst = element->quality;
  }
  return worst;
}

/* The worst cell's quality once a is merged into b; 0 if it is no better than the bar, or if an
   edge would be too long. A very short edge is worth worse cells and longer edges. */
static double TryCollapse(ShaleDraft *draft, int32_t a, int32_t b, double length, double bar)
{
  const ShaleVertex *vertex = &draft->vertices[a];
  const double before = WorstOf(draft, vertex->degree, vertex->ball);
  const bool tiny = length < SHALE_SHORT_EDGE / 2;
  double worst = 1;
  ShaleIndexList around;

  bar = fmax(fmax(bar, FLAT), fmin((tiny ? 0.3 : 0.7) * before, draft->dim == 2 ? 0.4 : 0.25));
  if (!ShaleDraftNeighbours(draft, a, draft->dim, &around)) return 0;
  for (int32_t i = 0; i < around.count; i++) {
    const int32_t c = around.items[i];
    const double after = c == b ? 0 : ShaleDraftLength(draft, b, c);

    if (after > (tiny ? 1.3 : 1.05) * SHALE_LONG_EDGE &&
        after > 1.05 * ShaleDraftLength(draft, a, c))
      return 0;
  }
  for (int32_t i = 0; i < vertex->degree && worst > bar; i++) {
    const ShaleElement *element = &draft->elements[vertex->ball[i]];

    if (IsCell(draft, element) && !ShaleHasCorner(element, b))
      worst = fmin(worst, ShaleDraftQuality(draft, ShaleWithCorner(*element, a, b).corners));
  }
  return worst > bar ? worst : 0;
}

/* A vertex may only slide along an edge of the feature that it lies in. Where the mesh is still far
   too fine, it does not matter which end goes. */
bool ShaleEditCollapse(ShaleDraft *draft, int32_t a, int32_t b)
{
  ShaleIndexList shell;
  const int freedom = ShaleDraftShell(draft, a, b, &shell);
  double length, forth = 0, back = 0;
  int32_t gone, kept;

  if (!freedom) return false;
  length = ShaleDraftLength(draft, a, b);
  if (draft->vertices[a].freedom == freedom) forth = TryCollapse(draft, a, b, length, 0);
  if (draft->vertices[b].freedom == freedom && !(forth > 0 && length < SHALE_SHORT_EDGE / 4))
    back = TryCollapse(draft, b, a, length, forth);
  if (forth == 0 && back == 0) return false;
  gone = back > 0 ? b : a;
  kept = a + b - gone;
  while (draft->vertices[gone].degree) {
    const int32_t first = draft->vertices[gone].ball[0];
    const ShaleElement element = draft->elements[first];

    ShaleDraftRemove(draft, first);
    if (!ShaleHasCorner(&element, kept)) ShaleDraftAdd(draft, ShaleWithCorner(element, gone, kept));
  }
  return true;
}

/* The worst cell's quality after Reconnect, or anything up to the bar if it is no better. */
static double TrySwap(const ShaleDraft *draft, const ShaleIndexList *shell, int32_t a, int32_t b,
                      int32_t apex, double bar)
{
  double worst = 1;

  for (int32_t i = 0; i < shell->count && worst > bar; i++) {
    const ShaleElement *cell = &draft->elements[shell->items[i]];

    if (!IsCell(draft, cell) || ShaleHasCorner(cell, apex)) continue;
    worst = fmin(worst, ShaleDraftQuality(draft, ShaleWithCorner(*cell, a, apex).corners));
    if (worst > bar)
      worst = fmin(worst, ShaleDraftQuality(draft, ShaleWithCorner(*cell, b, apex).corners));
  }
  return worst;
}

/* The apex must lie in the edge's own feature. In 2D this is the flip of a diagonal. */
bool ShaleEditSwap(ShaleDraft *draft, int32_t a, int32_t b, double worst)
{
  ShaleIndexList shell;
  const int freedom = ShaleDraftShell(draft, a, b, &shell);
  int32_t best = -1;
  double bar;

  if (freedom < 2 || shell.count > 10 || WorstOf(draft, shell.count, shell.items) < worst)
    return false;
  bar = fmax(FLAT, 1.02 * worst);
  draft->vertices[a].mark = draft->vertices[b].mark = ++draft->mark;
  for (int32_t i = 0; i < shell.count && !(freedom == 2 && best >= 0); i++) {
    const ShaleElement *element = &draft->elements[shell.items[i]];

    for (int k = 0; element->count == freedom + 1 && k <= freedom; k++) {
      const int32_t apex = element->corners[k];
      double quality;

      if (draft->vertices[apex].mark == draft->mark) continue;
      draft->vertices[apex].mark = draft->mark;
      quality = TrySwap(draft, &shell, a, b, apex, bar);
      if (quality <= bar) continue;
      bar = quality;
      best = apex;
    }
  }
  if (best >= 0) Reconnect(draft, &shell, a, b, best);
  return best >= 0;
}

/* The size at a point among the vertex's cells. False if none holds it. */
static bool Interpolate(ShaleDraft *draft, int32_t v, const double x[3], ShaleTensor *size)
{
  const int32_t probe = ShaleDraftAddVertex(draft, x);
  bool found = false;

  for (int32_t i = 0; probe >= 0 && i < draft->vertices[v].degree && !found; i++) {
    const ShaleElement *cell = &draft->elements[draft->vertices[v].ball[i]];
    double weights[4], whole;
    int k = 0;

    if (!IsCell(draft, cell)) continue;
    whole = ShaleDraftDeterminant(draft, cell->corners);
    for (; k < cell->count; k++) {
      const ShaleElement part = ShaleWithCorner(*cell, cell->corners[k], probe);

      weights[k] = ShaleDraftDeterminant(draft, part.corners) / whole;
      if (!(weights[k] > -1e-4)) break;
    }
    found = k == cell->count;
    *size = (ShaleTensor){0};
    for (k = 0; found && k < cell->count; k++)
      ShaleTensorAdd(size, fmax(weights[k], 0), &draft->vertices[cell->corners[k]].size);
  }
  draft->vertex_count -= probe >= 0;
  return found;
}

/* Moves the vertex if the sum of 1 / quality over its cells falls. */
static bool TryMove(ShaleDraft *draft, int32_t v, const double x[3])
{
  float qualities[SHALE_LIST_ROOM];
  ShaleVertex before = draft->vertices[v], *vertex;
  double gain = 0;
  ShaleTensor size;

  if (before.degree > SHALE_LIST_ROOM || !Interpolate(draft, v, x, &size)) return false;
  vertex = &draft->vertices[v];
  for (int d = 0; d < 3; d++) vertex->x[d] = x[d];
  ShaleDraftSetSize(draft, v, &size);
  for (int32_t i = 0; i < before.degree && gain > -INFINITY; i++) {
    const ShaleElement *cell = &draft->elements[before.ball[i]];

    qualities[i] = IsCell(draft, cell) ? (float)ShaleDraftQuality(draft, cell->corners) : 0;
    if (IsCell(draft, cell))
      gain += qualities[i] > FLAT ? 1 / fmax(cell->quality, FLAT) - 1 / qualities[i] : -INFINITY;
  }
  if (!(gain > 0)) {
    *vertex = before;
    return false;
  }
  for (int32_t i = 0; i < before.degree; i++)
    draft->elements[before.ball[i]].quality = qualities[i];
  vertex->edited = draft->pass;
  return true;
}

/* Each edge within the vertex's feature pulls like a spring, by its length in the metric. */
bool ShaleEditSmooth(ShaleDraft *draft, int32_t vertex)
{
  const ShaleVertex centre = draft->vertices[vertex];
  double shift[3] = {0}, total = 0;
  ShaleIndexList around;

  if (!centre.freedom || !ShaleDraftNeighbours(draft, vertex, centre.freedom, &around) ||
      !around.count)
    return false;
  for (int32_t i = 0; i < around.count; i++) {
    double edge[3], weight;

    (void)ShaleDraftEdge(draft, vertex, around.items[i], edge);
    weight = ShaleDraftLength(draft, vertex, around.items[i]) /
             sqrt(ShaleTensorForm(&centre.metric, edge));
    for (int d = 0; d < 3; d++) shift[d] += weight * edge[d];
    total += weight;
  }
  for (int d = 0; d < 3; d++) shift[d] /= total;
  for (int attempt = 0; attempt < 2 && ShaleTensorForm(&centre.metric, shift) > 0.005; attempt++) {
    const double x[3] = {centre.x[0] + shift[0], centre.x[1] + shift[1], centre.x[2] + shift[2]};

    if (TryMove(draft, vertex, x)) return true;
    for (int d = 0; d < 3; d++) shift[d] *= 0.4;
  }
  return false;
}
