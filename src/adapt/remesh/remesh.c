#include "adapt/remesh/remesh.h"
#include "adapt/remesh/edits.h"
#include "text/text.h"

#include <math.h>

enum { MOST_PASSES = 30 };

void ShaleRemeshListEdges(ShaleDraft *draft, int32_t since, ShaleEdges *edges)
{
  ShaleIndexList around;

  edges->count = 0;
  for (int32_t a = 0; a < draft->vertex_count && !draft->failed; a++) {
    if (draft->vertices[a].edited < since) continue;
    (void)ShaleDraftNeighbours(draft, a, draft->dim, &around);
    for (int32_t i = 0; i < around.count && !draft->failed; i++) {
      const int32_t b = around.items[i];

      if (b < a && draft->vertices[b].edited >= since) continue;
      if (ShaleReserve(&edges->items, &edges->room, edges->count, sizeof *edges->items))
        edges->items[edges->count++] = (ShaleEdge){a, b, ShaleDraftLength(draft, a, b)};
      else draft->failed = true;
    }
  }
}

void ShaleRemeshGrade(ShaleDraft *draft, const ShaleEdges *edges, double growth)
{
  ShaleVertex *v = draft->vertices;
  bool changed = true;

  /* A vertex's mark is the last sweep that lowered its size. */
  for (int32_t i = 0; i < draft->vertex_count; i++) v[i].mark = draft->mark;
  for (int sweep = 0; changed && sweep < 100; sweep++) {
    const int32_t last = draft->mark++;

    changed = false;
    for (size_t i = 0; i < 2 * edges->count; i++) {
      const ShaleEdge *edge = &edges->items[i < edges->count ? i : 2 * edges->count - 1 - i];
      const int32_t from = i < edges->count ? edge->a : edge->b, to = edge->a + edge->b - from;
      double along[3];
      ShaleTensor limit;

      if (v[from].mark < last) continue;
      limit = ShaleTensorIsotropic(draft->dim, growth * ShaleDraftEdge(draft, from, to, along));
      ShaleTensorAdd(&limit, 1, &v[from].size);
      if (!ShaleTensorLimit(draft->dim, &v[to].size, &limit)) continue;
      v[to].mark = draft->mark;
      changed = true;
    }
  }
  for (int32_t i = 0; i < draft->vertex_count; i++) ShaleDraftSetSize(draft, i, &v[i].size);
}

static int CompareLengths(const void *left, const void *right)
{
  const ShaleEdge *x = left, *y = right;

  if (x->length != y->length) return x->length < y->length ? -1 : 1;
  return x->a != y->a ? x->a - y->a : x->b - y->b;
}

/* The edges near recent edits that are too short or too long, shortest first. */
static void Select(ShaleDraft *draft, ShaleEdges *edges)
{
  size_t kept = 0;

  ShaleRemeshListEdges(draft, draft->pass - 1, edges);
  for (size_t i = 0; i < edges->count; i++)
    if (edges->items[i].length < SHALE_SHORT_EDGE || edges->items[i].length >= SHALE_LONG_EDGE)
      edges->items[kept++] = edges->items[i];
  edges->count = kept;
  if (kept) qsort(edges->items, kept, sizeof *edges->items, CompareLengths);
}

/* The size is linear along an edge, so its halves are equal in the metric where the size is the
   geometric mean of the ends'. */
static int32_t SplitLong(ShaleDraft *draft, double most_cells, const ShaleEdges *edges)
{
  int32_t count = 0;

  for (size_t i = edges->count;
       i-- > 0 && edges->items[i].length > 1 && !draft->failed && draft->cell_count < most_cells;) {
    const int32_t a = edges->items[i].a, b = edges->items[i].b;
    double along[3], ratio;

    (void)ShaleDraftEdge(draft, a, b, along);
    ratio = ShaleTensorForm(&draft->vertices[a].metric, along) /
            ShaleTensorForm(&draft->vertices[b].metric, along);
    count += ShaleEditSplit(draft, a, b, 1 / (1 + sqrt(sqrt(ratio)))) >= 0;
  }
  return count;
}

static int32_t CollapseShort(ShaleDraft *draft, const ShaleEdges *edges)
{
  int32_t count = 0;

  for (size_t i = 0; i < edges->count && edges->items[i].length < 1 && !draft->failed; i++)
    count += draft->vertices[edges->items[i].b].degree &&
             ShaleEditCollapse(draft, edges->items[i].a, edges->items[i].b);
  return count;
}

static void SwapAroundPoorCells(ShaleDraft *draft)
{
  const float poor = draft->dim == 2 ? 0.8F : 0.45F;

  for (int32_t e = 0; e < draft->element_count && !draft->failed; e++) {
    const ShaleElement cell = draft->elements[e];
    bool recent = false, swapped = false;

    if (cell.count <= draft->dim || cell.quality > poor) continue;
    for (int k = 0; k < cell.count; k++)
      recent = recent || draft->vertices[cell.corners[k]].edited >= draft->pass - 1;
    for (int j = 1; recent && j < cell.count; j++)
      for (int k = 0; k < j && !swapped; k++)
        swapped = ShaleEditSwap(draft, cell.corners[j], cell.corners[k], cell.quality);
  }
}

static void SmoothAll(ShaleDraft *draft)
{
  for (int32_t v = 0; v < draft->vertex_count && !draft->failed; v++)
    if (draft->vertices[v].degree && draft->vertices[v].edited >= draft->pass - 1)
      (void)ShaleEditSmooth(draft, v);
}

/* Renumbers the vertices without the removed ones. */
static void Compact(ShaleDraft *draft)
{
  int32_t count = 0;

  for (int32_t v = 0; v < draft->vertex_count; v++) {
    const ShaleVertex vertex = draft->vertices[v];

    if (!vertex.degree) {
      free(vertex.ball);
      continue;
    }
    for (int32_t i = 0; i < vertex.degree; i++)
      draft->elements[vertex.ball[i]] = ShaleWithCorner(draft->elements[vertex.ball[i]], v, count);
    draft->vertices[count++] = vertex;
  }
  draft->vertex_count = count;
}

/* Vertices move only once the mesh has about its final density, and edges are swapped only
   once it has stopped shrinking fast. Before that it would be wasted. */
void ShaleRemesh(ShaleDraft *draft, double most_cells)
{
  const int last_passes = draft->dim == 2 ? 4 : 2;
  ShaleEdges edges = {0};

  for (int32_t v = 0; v < draft->vertex_count; v++) draft->vertices[v].edited = draft->pass;
  for (ShaleElement *cell = draft->elements; cell < draft->elements + draft->element_count; cell++)
    if (cell->count > draft->dim) cell->quality = (float)ShaleDraftQuality(draft, cell->corners);
  for (int pass = 0, left = MOST_PASSES; left > 0 && !draft->failed; pass++, left--) {
    const int32_t before = draft->vertex_count;
    double edits;

    draft->pass++;
    Select(draft, &edges);
    edits = SplitLong(draft, most_cells, &edges);
    if (edits > 0.03 * before) Select(draft, &edges);
    edits += CollapseShort(draft, &edges);
    Compact(draft);
    edits /= draft->vertex_count;
    if (draft->vertex_count > 0.6 * before) SwapAroundPoorCells(draft);
    if (edits < 0.3 || left <= last_passes) SmoothAll(draft);
    if (edits < 0.05 + 0.015 * pass && left > last_passes + 1) left = last_passes + 1;
  }
  SwapAroundPoorCells(draft);
  free(edges.items);
}
