#include "adapt/remesh/draft.h"
#include "text/text.h"

#include <math.h>
#include <string.h>

void ShaleDraftDestroy(ShaleDraft *draft)
{
  for (int32_t v = 0; v < draft->vertex_count; v++) free(draft->vertices[v].ball);
  free(draft->vertices);
  free(draft->elements);
  *draft = (ShaleDraft){.spare = -1};
}

int32_t ShaleDraftAddVertex(ShaleDraft *draft, const double x[3])
{
  const ShaleTensor unit = ShaleTensorIsotropic(draft->dim, 1);
  const ShaleVertex vertex = {.x = {x[0], x[1], x[2]},
                              .size = unit,
                              .metric = unit,
                              .freedom = draft->dim,
                              .edited = draft->pass};

  if (!ShaleReserve(&draft->vertices, &draft->vertex_room, draft->vertex_count, sizeof vertex)) {
    draft->failed = true;
    return -1;
  }
  draft->vertices[draft->vertex_count] = vertex;
  return draft->vertex_count++;
}

static bool MakeRoom(ShaleVertex *vertex)
{
  size_t room = (size_t)vertex->room;
  const bool ok = ShaleReserve(&vertex->ball, &room, (size_t)vertex->degree, sizeof *vertex->ball);

  vertex->room = (int32_t)room;
  return ok;
}

void ShaleDraftAdd(ShaleDraft *draft, ShaleElement element)
{
  int32_t place = draft->spare;
  bool ok = place >= 0 || ShaleReserve(&draft->elements, &draft->element_room, draft->element_count,
                                       sizeof element);

  for (int k = 0; ok && k < element.count; k++) ok = MakeRoom(&draft->vertices[element.corners[k]]);
  if (!ok) {
    draft->failed = true;
    return;
  }
  if (place >= 0) draft->spare = draft->elements[place].corners[0];
  else place = draft->element_count++;
  if (element.count > draft->dim) {
    element.quality = (float)ShaleDraftQuality(draft, element.corners);
    draft->cell_count++;
  }
  for (int k = element.count; k < 4; k++) element.corners[k] = -1;
  draft->elements[place] = element;
  for (int k = 0; k < element.count; k++) {
    ShaleVertex *vertex = &draft->vertices[element.corners[k]];

    vertex->ball[vertex->degree++] = place;
    vertex->edited = draft->pass;
  }
}

void ShaleDraftRemove(ShaleDraft *draft, int32_t element)
{
  ShaleElement *removed = &draft->elements[element];

  for (int k = 0; k < removed->count; k++) {
    ShaleVertex *vertex = &draft->vertices[removed->corners[k]];
    int32_t i = 0;

    while (vertex->ball[i] != element) i++;
    vertex->ball[i] = vertex->ball[--vertex->degree];
  }
  draft->cell_count -= removed->count > draft->dim;
  *removed = (ShaleElement){.corners = {draft->spare}};
  draft->spare = element;
}

void ShaleDraftSetSize(ShaleDraft *draft, int32_t vertex, const ShaleTensor *size)
{
  const ShaleTensor inverse = ShaleTensorInverse(draft->dim, size);

  draft->vertices[vertex].size = *size;
  draft->vertices[vertex].metric = ShaleTensorSquare(&inverse);
}

int ShaleDraftShell(const ShaleDraft *draft, int32_t a, int32_t b, ShaleIndexList *shell)
{
  const ShaleVertex *vertex = &draft->vertices[a];
  int32_t least = 4, count = 0;

  for (int32_t i = 0; i < vertex->degree; i++) {
    if (count == SHALE_LIST_ROOM) return shell->count = 0;
    shell->items[count] = vertex->ball[i];
    count += ShaleHasCorner(&draft->elements[vertex->ball[i]], b);
  }
  for (int32_t i = 0; i < count; i++)
    if (draft->elements[shell->items[i]].count < least)
      least = draft->elements[shell->items[i]].count;
  shell->count = count;
  return count ? least - 1 : 0;
}

bool ShaleDraftNeighbours(ShaleDraft *draft, int32_t vertex, int dimension,
                          ShaleIndexList *neighbours)
{
  ShaleVertex *v = draft->vertices;
  const int32_t mark = v[vertex].mark = ++draft->mark;
  int32_t count = 0, i = 0;

  for (; i < v[vertex].degree && count + dimension < SHALE_LIST_ROOM; i++) {
    const ShaleElement *element = &draft->elements[v[vertex].ball[i]];

    if (element->count != dimension + 1) continue;
    for (int k = 0; k <= dimension; k++) {
      const int32_t other = element->corners[k];

      neighbours->items[count] = other;
      count += v[other].mark != mark;
      v[other].mark = mark;
    }
  }
  neighbours->count = count;
  return i == v[vertex].degree;
}

static inline void Subtract(const double a[3], const double b[3], double difference[3])
{
  for (int d = 0; d < 3; d++) difference[d] = a[d] - b[d];
}

static inline void Cross(const double a[3], const double b[3], double product[3])
{
  product[0] = a[1] * b[2] - a[2] * b[1];
  product[1] = a[2] * b[0] - a[0] * b[2];
  product[2] = a[0] * b[1] - a[1] * b[0];
}

/* Also gives the edges from the first corner. */
static inline double Span(const ShaleDraft *draft, const int32_t corners[4], double e[3][3])
{
  const ShaleVertex *v = draft->vertices;
  double normal[3];

  Subtract(v[corners[1]].x, v[corners[0]].x, e[0]);
  Subtract(v[corners[2]].x, v[corners[0]].x, e[1]);
  Cross(e[0], e[1], normal);
  if (draft->dim == 2) return normal[2];
  Subtract(v[corners[3]].x, v[corners[0]].x, e[2]);
  return normal[0] * e[2][0] + normal[1] * e[2][1] + normal[2] * e[2][2];
}

double ShaleDraftDeterminant(const ShaleDraft *draft, const int32_t corners[4])
{
  double edges[3][3];

  return Span(draft, corners, edges);
}

/* The volume over the dim-th power of the edges' root mean square, both in the corners' mean
   metric. With e_k the edges from one corner, the squares of all edges sum to
   (dim + 1) sum_k |e_k|^2 - |sum_k e_k|^2. */
double ShaleDraftQuality(const ShaleDraft *draft, const int32_t corners[4])
{
  const int dim = draft->dim;
  double e[3][3] = {{0}}, sum[3], squares;
  const double determinant = Span(draft, corners, e);
  ShaleTensor metric;

  if (determinant <= 0) return 0;
  metric = draft->vertices[corners[0]].metric;
  for (int k = 1; k <= dim; k++) ShaleTensorAdd(&metric, 1, &draft->vertices[corners[k]].metric);
  for (int d = 0; d < 3; d++) sum[d] = e[0][d] + e[1][d] + e[2][d];
  squares = (dim + 1) * (ShaleTensorForm(&metric, e[0]) + ShaleTensorForm(&metric, e[1]) +
                         ShaleTensorForm(&metric, e[2])) -
            ShaleTensorForm(&metric, sum);
  return determinant / squares *
         sqrt(fmax(ShaleTensorDeterminant(dim, &metric), 0) * (dim == 2 ? 12 : 432 / squares));
}

double ShaleDraftEdge(const ShaleDraft *draft, int32_t a, int32_t b, double edge[3])
{
  Subtract(draft->vertices[b].x, draft->vertices[a].x, edge);
  return sqrt(edge[0] * edge[0] + edge[1] * edge[1] + edge[2] * edge[2]);
}

/* The size is linear along the edge. With the lengths l_a and l_b in its ends' metrics, the
   integral is l_a l_b ln(l_a / l_b) / (l_a - l_b). */
double ShaleDraftLength(const ShaleDraft *draft, int32_t a, int32_t b)
{
  const ShaleVertex *v = draft->vertices;
  double edge[3], first, second;

  Subtract(v[b].x, v[a].x, edge);
  first = sqrt(ShaleTensorForm(&v[a].metric, edge));
  second = sqrt(ShaleTensorForm(&v[b].metric, edge));
  if (first < 3 * second && second < 3 * first) /* within 0.1 %, without the logarithm */
    return 6 * first * second / (first + second + 4 * sqrt(first * second));
  return first * second * log(first / second) / (first - second);
}

void ShaleDraftNormal(const ShaleDraft *draft, const ShaleElement *facet, double normal[3])
{
  double e[2][3] = {{0}, {0, 0, 1}}, length;

  for (int k = 1; k < draft->dim; k++)
    (void)ShaleDraftEdge(draft, facet->corners[0], facet->corners[k], e[k - 1]);
  Cross(e[0], e[1], normal);
  length = sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
  for (int d = 0; d < 3; d++) normal[d] /= length;
}
