#include "adapt/remesh/convert.h"

#include <math.h>

#define STRAIGHT 1e-6 /* the sine of an angle that counts as none */

/* Counts the elements with this many corners that include a face, and gives the first two. */
static int Around(const ShaleDraft *draft, const ShaleElement *face, int corners,
                  const ShaleElement *found[2])
{
  const ShaleVertex *vertex = &draft->vertices[face->corners[0]];
  const int32_t second = face->corners[face->count / 2], last = face->corners[face->count - 1];
  int count = 0;

  for (int32_t i = 0; i < vertex->degree; i++) {
    const ShaleElement *element = &draft->elements[vertex->ball[i]];

    if ((element->count == corners) + ShaleHasCorner(element, second) +
            ShaleHasCorner(element, last) <
        3)
      continue;
    if (count < 2) found[count] = element;
    count++;
  }
  return count;
}

static ShaleElement Opposite(const ShaleElement *element, int corner)
{
  ShaleElement face = {.count = element->count - 1, .region = SHALE_NO_REGION};

  for (int k = 0; k < face.count; k++) face.corners[k] = element->corners[k + (k >= corner)];
  return face;
}

bool ShaleDraftFromSerial(const ShaleSerialMesh *serial, double unit, ShaleDraft *draft)
{
  const int dim = serial->dim;
  const ShaleElement *found[2];

  *draft = (ShaleDraft){.dim = dim, .spare = -1};
  for (size_t v = 0; v < (size_t)serial->vertex_count && !draft->failed; v++) {
    const double *x = serial->coordinates + v * dim;

    (void)ShaleDraftAddVertex(draft,
                              (double[]){unit * x[0], unit * x[1], dim == 3 ? unit * x[2] : 0});
  }
  for (size_t c = 0; c < (size_t)serial->cell_count && !draft->failed; c++) {
    const int32_t *corners = serial->cells + c * (dim + 1);
    ShaleElement cell = {.count = dim + 1, .region = serial->cell_region[c]};

    for (int k = 0; k <= dim; k++) cell.corners[k] = corners[k];
    for (int k = 0; k <= dim; k++) {
      ShaleElement facet = Opposite(&cell, k);

      facet.region = serial->facet_region[c * (dim + 1) + k];
      if (facet.region != SHALE_NO_REGION && !Around(draft, &facet, dim, found))
        ShaleDraftAdd(draft, facet);
    }
    if (ShaleDraftDeterminant(draft, cell.corners) < 0) {
      cell.corners[0] = corners[1];
      cell.corners[1] = corners[0];
    }
    ShaleDraftAdd(draft, cell);
  }
  return !draft->failed;
}

/* The unit normal of a facet, or the direction of a ridge. */
static void Direction(const ShaleDraft *draft, const ShaleElement *element, double unit[3])
{
  double length;

  if (element->count == draft->dim) {
    ShaleDraftNormal(draft, element, unit);
    return;
  }
  length = ShaleDraftEdge(draft, element->corners[0], element->corners[1], unit);
  for (int d = 0; d < 3; d++) unit[d] /= length;
}

/* Whether the elements around a face are two of one kind, in one line or plane. */
static bool IsSeamless(const ShaleDraft *draft, const ShaleElement *face)
{
  const ShaleElement *pair[2];
  double u[3], v[3], sine = 0;

  if (Around(draft, face, face->count + 1, pair) != 2 || pair[0]->region != pair[1]->region ||
      pair[0]->zone != pair[1]->zone)
    return false;
  if (face->count == draft->dim) return true;
  Direction(draft, pair[0], u);
  Direction(draft, pair[1], v);
  for (int d = 0; d < 3; d++)
    sine += fabs(u[(d + 1) % 3] * v[(d + 2) % 3] - u[(d + 2) % 3] * v[(d + 1) % 3]);
  return sine < STRAIGHT;
}

/* From the cells down, a face that is not seamless is a feature itself. */
bool ShaleDraftFindFeatures(ShaleDraft *draft)
{
  const ShaleElement *found[2];

  for (int count = draft->dim + 1; count > 1; count--)
    for (int32_t e = 0; e < draft->element_count && !draft->failed; e++) {
      const ShaleElement element = draft->elements[e];

      for (int k = 0; element.count == count && k < count; k++) {
        const ShaleElement face = Opposite(&element, k);
        ShaleVertex *vertex = &draft->vertices[element.corners[k]];

        if (vertex->freedom > count - 1) vertex->freedom = count - 1;
        if (IsSeamless(draft, &face)) continue;
        if (face.count == 1) draft->vertices[face.corners[0]].freedom = 0;
        else if (!Around(draft, &face, face.count, found)) ShaleDraftAdd(draft, face);
      }
    }
  /* Two surfaces that touch in a point, or a ridge that touches a surface there. */
  for (int32_t v = 0; draft->dim == 3 && v < draft->vertex_count; v++) {
    ShaleVertex *vertex = &draft->vertices[v];
    ShaleIndexList around;
    double normal[3], edge[3];

    if (!vertex->freedom || !ShaleDraftNeighbours(draft, v, vertex->freedom, &around)) continue;
    for (int32_t i = 0; i < vertex->degree; i++) {
      const ShaleElement *facet = &draft->elements[vertex->ball[i]];

      if (facet->count == 3) ShaleDraftNormal(draft, facet, normal);
      for (int32_t k = 0; facet->count == 3 && k < around.count; k++) {
        const double length = ShaleDraftEdge(draft, v, around.items[k], edge);

        if (fabs(edge[0] * normal[0] + edge[1] * normal[1] + edge[2] * normal[2]) >
            100 * STRAIGHT * length)
          vertex->freedom = 0;
      }
    }
  }
  return !draft->failed;
}

bool ShaleDraftToSerial(const ShaleDraft *draft, double unit, ShaleSerialMesh *serial,
                        int32_t new_vertex[])
{
  const int dim = draft->dim;
  const ShaleElement *found[2];
  ShaleBounds bounds;
  size_t c = 0;

  *serial = (ShaleSerialMesh){
      .dim = dim, .vertex_count = draft->vertex_count, .cell_count = draft->cell_count};
  if (draft->failed || !ShaleSerialAllocate(serial)) return false;
  for (size_t v = 0; v < (size_t)draft->vertex_count; v++)
    for (int d = 0; d < dim; d++) serial->coordinates[v * dim + d] = draft->vertices[v].x[d] / unit;
  for (int32_t e = 0; e < draft->element_count; e++) {
    const ShaleElement *cell = &draft->elements[e];

    if (cell->count <= dim) continue;
    for (int k = 0; k <= dim; k++) {
      const ShaleElement facet = Opposite(cell, k);
      bool inner = false;

      for (int j = 0; j < dim; j++)
        inner = inner || draft->vertices[facet.corners[j]].freedom == dim;
      serial->cells[c * (dim + 1) + k] = cell->corners[k];
      serial->facet_region[c * (dim + 1) + k] =
          !inner && Around(draft, &facet, dim, found) ? found[0]->region : SHALE_NO_REGION;
    }
    serial->cell_region[c++] = cell->region;
  }
  bounds = ShaleSerialBounds(serial);
  return ShaleSerialSort(serial, &bounds, new_vertex, NULL);
}
